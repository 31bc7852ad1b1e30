// A heat map over two params, with the leader marked.

import { tooltip } from "../charts/plot.js";
import { mainOutput, meanLabel } from "../study/question.js";
import { unit } from "../study/wording.js";
import { count, number, share } from "../ui/format.js";
import { colour } from "../ui/theme.js";
import { describeCell, isProbablyInfeasible, placesAxis } from "./axes.js";

/** @typedef {"mean" | "n" | "p_feasible"} Figure */
/** @typedef {{stepOf: (value: number) => number, labels: string[]}} Scale */

// theme.css has the colours heat-0 (faintest) to heat-5.
const STEPS = 6;

/** @param {Status} status @returns {Partial<Record<Figure, string>>} */
export function figureLabels(status) {
  return {
    mean: meanLabel(status, mainOutput(status)),
    n: status.kind === "trial" ? "Outcomes" : "Runs spent",
    ...status.constraints.length > 0 && { p_feasible: "Chance feasible" },
  };
}

/**
 * A scale whose steps change at these values, which rise.
 * @param {number[]} cuts
 * @param {(value: number) => string} format
 * @param {boolean} lowIsStrong
 * @returns {Scale}
 */
function scaleOf(cuts, format, lowIsStrong) {
  const bands = cuts.length + 1;
  /** @param {number} band */
  const stepOfBand = (band) => {
    const strength = lowIsStrong ? bands - 1 - band : band;
    return bands === 1 ? STEPS - 1 : Math.round(strength * (STEPS - 1) / (bands - 1));
  };
  const labels = Array(STEPS).fill("");
  labels[stepOfBand(0)] = cuts.length ? `under ${format(cuts[0])}` : "all alike";
  cuts.forEach((cut, i) => {
    labels[stepOfBand(i + 1)] = `from ${format(cut)}`;
  });
  return { labels, stepOf: (value) => stepOfBand(cuts.filter((cut) => value >= cut).length) };
}

/**
 * Values that cut the cells into these shares, without repeats.
 * @param {number[]} values
 * @param {number[]} shares rising, each under 1
 */
function quantiles(values, shares) {
  const sorted = [...values].sort((a, b) => a - b);
  const cuts = shares.map((part) => sorted[Math.floor(part * sorted.length)]);
  return [...new Set(cuts)].filter((cut) => cut > sorted[0]);
}

/**
 * Means go by rank, in narrower bands towards the best, so that neither a long tail nor the poor
 * majority uses up the colours. Counts go by ratio, since the rule spends most on a few designs.
 * @param {Status} status
 * @param {Figure} figure
 * @param {number[]} values
 */
function scaleFor({ goal }, figure, values) {
  if (figure === "p_feasible") return scaleOf([0.05, 0.25, 0.5, 0.75, 0.95], share, false);
  if (figure === "n") {
    const [least, most] = [Math.max(1, Math.min(...values)), Math.max(1, ...values)];
    const cuts = [1, 2, 3, 4, 5].map((i) => Math.round(least * (most / least) ** (i / STEPS)));
    return scaleOf([...new Set(cuts)].filter((cut) => cut > Math.min(...values)), count, false);
  }
  const bestShares = [0.05, 0.15, 0.3, 0.5, 0.75];
  const shares = goal === "min" ? bestShares : bestShares.map((part) => 1 - part).reverse();
  const cuts = quantiles(values, shares);
  const closest = Math.min(...cuts.slice(1).map((cut, i) => cut - cuts[i]));
  const resolution = Number.isFinite(closest) ? closest / 3 : 0;
  return scaleOf(cuts, (cut) => number(cut, resolution), goal === "min");
}

/** @param {Chart} chart @param {{x: number, y: number}} cell */
function boxOf({ scales }, { x, y }) {
  const [left, right] = [x - 0.5, x + 0.5].map((at) => Math.round(scales.x.getPixelForValue(at)));
  const [top, bottom] = [y + 0.5, y - 0.5].map((at) => Math.round(scales.y.getPixelForValue(at)));
  return { left, right, top, bottom };
}

/** @param {Chart} chart @param {{x: number, y: number}} leader */
function paintLeader({ ctx, scales }, leader) {
  const [x, y] = [scales.x.getPixelForValue(leader.x), scales.y.getPixelForValue(leader.y)];
  const radius = 7;
  ctx.save();
  ctx.beginPath();
  ctx.moveTo(x, y - radius);
  ctx.lineTo(x + radius, y);
  ctx.lineTo(x, y + radius);
  ctx.lineTo(x - radius, y);
  ctx.closePath();
  ctx.fillStyle = colour("contrast");
  ctx.strokeStyle = colour("surface");
  ctx.lineWidth = 2;
  ctx.fill();
  ctx.stroke();
  ctx.restore();
}

/** @param {Status} status @param {DesignMap} map @param {Figure} figure */
function captionOf(status, { cells }, figure) {
  if (cells.every(({ designs }) => designs === 1)) return "Each cell is a design.";
  if (figure === "n") return `Each cell sums the ${unit(status)}s of its designs.`;
  const which = status.constraints.length ? " that meets the constraints, if any does" : "";
  return `Each cell shows its best design${which}.`;
}

/**
 * @param {Status} status
 * @param {DesignMap} map
 * @param {Figure} figure
 * @returns {import("../charts/plot.js").Drawing | string}
 */
export function drawHeatMap(status, map, figure) {
  const cells = map.cells.filter((cell) => cell[figure] !== null);
  if (!map.cells.length) return "No design passes the filter.";
  if (!cells.length || !map.y) return "The map fills in as results come.";
  // A good mean that breaks a constraint must neither look good nor set the scale.
  const hasFeasible = !cells.every(isProbablyInfeasible);
  /** @param {MapCell} cell */
  const isExcluded = (cell) => figure === "mean" && hasFeasible && isProbablyInfeasible(cell);
  const scale = scaleFor(status, figure,
    cells.filter((cell) => !isExcluded(cell)).map((cell) => Number(cell[figure])));
  /** @type {import("../charts/plot.js").Drawing["legend"]} */
  const legend = [];
  scale.labels.forEach((label, step) => label && legend.unshift([`heat heat-${step}`, label]));
  if (cells.some(isExcluded)) legend.push(["heat infeasible", "Probably infeasible"]);
  if (map.leader) legend.push(["map-leader", "Leader"]);
  return {
    caption: captionOf(status, map, figure),
    legend,
    config: {
      type: "scatter",
      // The points are not drawn. They are what the pointer finds.
      data: { datasets: [{ data: cells, pointRadius: 0, pointHoverRadius: 0 }] },
      options: {
        scales: { x: placesAxis(map.x), y: placesAxis(map.y) },
        interaction: { mode: "nearest", intersect: false },
        plugins: { tooltip: tooltip((i) => describeCell(status, map, cells[i])) },
      },
    },
    under(chart) {
      const colours = scale.labels.map((_, step) => colour(`heat-${step}`));
      const excludedColour = colour("infeasible");
      for (const cell of cells) {
        const { left, right, top, bottom } = boxOf(chart, cell);
        const step = scale.stepOf(Number(cell[figure]));
        chart.ctx.fillStyle = isExcluded(cell) ? excludedColour : colours[step];
        chart.ctx.fillRect(left, top, right - left, bottom - top);
      }
      if (map.leader) paintLeader(chart, map.leader);
    },
  };
}
