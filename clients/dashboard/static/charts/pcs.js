// PCS over time. Height is -log10(1 - PCS): each step up is a tenth of the chance of error.

import { getAll, studyPath } from "../api.js";
import { counted, level, powerOfTen, probability, tinyProbability } from "../ui/format.js";
import { axis, plot, stroke, tooltip } from "./plot.js";
import { colour } from "../ui/theme.js";
import { coalesced } from "../timing.js";
import { unit } from "../study/wording.js";

const HISTORY_GROWTH = 1.02; // the daemon stores a point each time the count grows by this much
const HALF = Math.log10(2);

/** @param {number} nines */
function tickLabel(nines) {
  return nines <= 6 ? level(Number((1 - 10 ** -nines).toFixed(6))) : `1 − ${powerOfTen(-nines)}`;
}

/**
 * Whole powers of ten up to `top`, and 50% where there is room.
 * @param {number} top
 */
function tickValues(top) {
  const rough = Math.max(1, top / 6);
  const decade = 10 ** Math.floor(Math.log10(rough));
  const step = decade * ([1, 2, 5].find((factor) => factor * decade >= rough) ?? 10);
  const values = Array.from({ length: Math.ceil(top / step) + 1 }, (_, i) => i * step);
  return top <= 3 ? [0, HALF, ...values.slice(1)] : values;
}

/** @param {number} top */
function pcsAxis(top) {
  const values = tickValues(Math.max(1, top));
  return axis("", {
    min: 0,
    max: values.at(-1),
    afterBuildTicks(/** @type {ChartScale} */ scale) {
      scale.ticks = values.map((value) => ({ value }));
    },
  }, { callback: tickLabel, autoSkip: false });
}

/**
 * @param {HistoryPoint[]} history
 * @param {Status} status
 * @returns {import("./plot.js").Drawing | string}
 */
function draw(history, status) {
  const points = [...history.filter(({ observed }) => observed < status.observed), status]
    .filter(({ log10_pfs }) => log10_pfs !== null);
  if (!points.length) return "PCS needs two open designs or more, each with its first results.";
  const heights = points.map(({ log10_pfs }) => -Number(log10_pfs));
  const changed = points.map(({ best }, i) => i > 0 && best !== points[i - 1].best);
  const target = status.stop?.pcs ? -Math.log10(1 - status.stop.pcs) : 0;
  /** @type {import("./plot.js").Drawing["legend"]} */
  const legend = [["line", "PCS"]];
  if (changed.includes(true)) legend.push(["change", "New leader"]);
  if (target) legend.push(["stop", `Stop at ${level(Number(status.stop?.pcs))}`]);
  const dataset = {
    data: points.map(({ observed }, i) => ({ x: observed, y: heights[i] })),
    borderColor: colour("accent"),
    borderWidth: 2,
    backgroundColor: colour("accent-wash"),
    fill: "origin",
    pointStyle: changed.map((isNew) => isNew ? "triangle" : "circle"),
    pointRadius: changed.map((isNew, i) => isNew ? 5 : i === points.length - 1 ? 4 : 0),
    pointBackgroundColor: changed.map((isNew) => colour(isNew ? "contrast" : "accent")),
    pointBorderWidth: 0,
    clip: false,
  };
  const noun = status.kind === "trial" ? "Outcomes" : "Runs";
  const x = axis(`${noun} so far`, { min: 0 }, { precision: 0 });
  return {
    caption: "On a log scale in 1 − PCS.",
    legend,
    config: {
      type: "line",
      data: { datasets: [dataset] },
      options: {
        scales: { x, y: pcsAxis(Math.max(target, ...heights)) },
        interaction: { mode: "nearest", axis: "x", intersect: false },
        plugins: {
          tooltip: tooltip((i) => [`After ${counted(points[i].observed, unit(status))}`,
            `Leader: ${points[i].best ?? "none"}`, `PCS ${probability(points[i].pcs)}`,
            ...heights[i] >= 1 ? [`1 − PCS = ${tinyProbability(-heights[i])}`] : []]),
        },
      },
    },
    over(chart) {
      if (!target) return;
      const y = chart.scales.y.getPixelForValue(target);
      stroke(chart, [chart.chartArea.left, y], [chart.chartArea.right, y],
        { colour: colour("text"), width: 1, dash: [5, 4] });
    },
  };
}

/** @param {Page} page @param {HistoryPoint[]} [history] if already at hand @returns {Panel} */
export function pcsChart({ signal }, history = []) {
  const { element, show } = plot("PCS over time", signal);
  /** @type {Status} */
  let latest;
  const reload = coalesced(async () => {
    history = await getAll(studyPath(latest.name, "history"), "history");
    show(() => draw(history, latest));
  }, 1500, signal);
  return {
    element,
    update(status) {
      latest = status;
      show(() => draw(history, status));
      const stored = history.at(-1)?.observed ?? 0;
      if (status.observed > stored * HISTORY_GROWTH || status.observed < stored) reload();
    },
  };
}
