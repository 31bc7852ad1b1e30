// Each design's actual share of the results, against its optimal share at today's estimates.

import { bestFirst, contenders, isComplete, numericParameter, sorted } from "../study/designs.js";
import { asksForTheBest } from "../study/question.js";
import { counted, share } from "../ui/format.js";
import { axis, designAxis, plot, stroke, tooltip } from "./plot.js";
import { colour } from "../ui/theme.js";
import { unit } from "../study/wording.js";

const ROWS = 12;
const TARGET_MARK_PX = 9;

/**
 * The same designs, in the same order, as the chart of means.
 * @param {Status} status
 */
function chosen(status) {
  if (!isComplete(status) || status.design_count > ROWS) return contenders(status, ROWS);
  const parameter = numericParameter(status.designs);
  if (!parameter) return sorted(status.designs, bestFirst(status));
  return [...status.designs]
    .sort((a, b) => Number(a.params?.[parameter]) - Number(b.params?.[parameter]));
}

/** @param {Status} status */
function whyNoTarget(status) {
  if (!asksForTheBest(status) || status.common_seeds) return "Where the results were spent.";
  return status.pcs === null ? "There is no target yet." :
    "There is no target while the lead is tied.";
}

/** @param {Status} status @returns {import("./plot.js").Drawing | string} */
function draw(status) {
  if (!status.observed) return "Shares appear with the first results.";
  const designs = chosen(status);
  const rest = 1 - designs.reduce((sum, design) => sum + (design.share ?? 0), 0);
  const others = status.design_count - designs.length;
  const dataset = {
    data: designs.map((design) => ({ x: 100 * (design.share ?? 0), y: design.name })),
    backgroundColor: designs
      .map(({ name }) => colour(status.selected.includes(name) ? "accent" : "faint")),
    borderRadius: 2,
    maxBarThickness: 12,
  };
  const x = axis(`Share of ${unit(status)}s`,
    { min: 0, suggestedMax: Math.max(...designs.map((d) => 102 * (d.target_share ?? 0))) },
    { callback: (/** @type {number} */ percent) => `${Number(percent.toPrecision(6))}%` });
  const targeted = designs.some(({ target_share }) => target_share !== null);
  const target = targeted ? "The target is the optimal split at today's estimates." :
    whyNoTarget(status);
  return {
    caption: others ? `${target} Another ${counted(others, "design")} got ${share(rest)}.` : target,
    legend: targeted ? [["actual", "Actual"], ["target", "Target"]] : [["actual", "Actual"]],
    config: {
      type: "bar",
      data: { datasets: [dataset] },
      options: {
        indexAxis: "y",
        scales: { x, y: designAxis(designs, status.selected) },
        interaction: { mode: "nearest", axis: "y", intersect: false },
        plugins: {
          tooltip: tooltip((i) => [designs[i].name, `Actual ${share(designs[i].share)}`,
            `Target ${share(designs[i].target_share)}`]),
        },
      },
    },
    over: (chart) => designs.forEach(({ target_share }, i) => {
      if (target_share === null) return;
      const at = chart.scales.x.getPixelForValue(100 * target_share);
      const row = chart.scales.y.getPixelForValue(i);
      stroke(chart, [at, row - TARGET_MARK_PX], [at, row + TARGET_MARK_PX],
        { colour: colour("contrast"), width: 3 });
    }),
  };
}

/** @param {Page} page @returns {Panel} */
export function sharesChart({ signal }) {
  const { element, show } = plot("Actual and target shares", signal);
  return { element, update: (status) => show(() => draw(status)) };
}
