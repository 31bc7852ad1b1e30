// The means along one param.

import { axis, paddedRange, stroke, tooltip } from "../charts/plot.js";
import { mainOutput, meanLabel } from "../study/question.js";
import { colour } from "../ui/theme.js";
import { describeCell, isProbablyInfeasible, placesAxis } from "./axes.js";

/** @param {DesignMap} map @param {MapCell} cell */
function look({ leader }, cell) {
  if (cell.design === leader?.design) return { shape: "rectRot", tone: "accent", size: 7 };
  if (isProbablyInfeasible(cell)) return { shape: "crossRot", tone: "rival", size: 6 };
  return { shape: "circle", tone: "rival", size: 3 };
}

/**
 * @param {Status} status
 * @param {DesignMap} map with one axis
 * @returns {import("../charts/plot.js").Drawing | string}
 */
export function drawSlice(status, map) {
  const cells = map.cells.filter(({ mean }) => mean !== null).sort((a, b) => a.x - b.x);
  if (!map.cells.length) return "No design passes the filter.";
  if (!cells.length) return "The slice fills in as results come.";
  const looks = cells.map((cell) => look(map, cell));
  const tones = looks.map(({ tone }) => colour(tone));
  const ends = cells.flatMap(({ interval, mean }) => interval ?? Number(mean));
  /** @type {import("../charts/plot.js").Drawing["legend"]} */
  const legend = [["leader", "Leader"], ["interval", "95% credible interval"]];
  if (cells.some(isProbablyInfeasible)) legend.push(["closed", "Probably infeasible"]);
  return {
    caption: cells.some(({ designs }) => designs > 1) ?
      "Each point is the best of several designs, so its mean flatters." :
      "Each point is a design.",
    legend,
    config: {
      type: "line",
      data: {
        datasets: [{
          data: cells.map(({ x, mean }) => ({ x, y: mean })),
          borderColor: colour("faint"),
          borderWidth: 1.5,
          pointStyle: looks.map(({ shape }) => shape),
          pointRadius: looks.map(({ size }) => size),
          pointBackgroundColor: tones,
          pointBorderColor: tones,
          pointBorderWidth: looks.map(({ shape }) => shape === "crossRot" ? 2 : 0),
          clip: false,
        }],
      },
      options: {
        scales: {
          x: placesAxis(map.x),
          y: axis(meanLabel(status, mainOutput(status)), paddedRange(ends),
            { includeBounds: false }),
        },
        interaction: { mode: "nearest", axis: "x", intersect: false },
        plugins: { tooltip: tooltip((i) => describeCell(status, map, cells[i])) },
      },
    },
    under: (chart) => cells.forEach(({ x, interval }, i) => {
      if (!interval) return;
      const at = chart.scales.x.getPixelForValue(x);
      const [low, high] = interval.map((end) => chart.scales.y.getPixelForValue(end));
      stroke(chart, [at, low], [at, high], { colour: tones[i], width: 1 });
    }),
  };
}
