// The objective against a constrained output, with the bound drawn in.

import { get, studyPath, withQuery } from "../api.js";
import { isComplete } from "../study/designs.js";
import {
  boundsOf, estimateOf, meanLabel, mainOutput, objectiveParam, outputNamed, requirement,
} from "../study/question.js";
import { coalesced } from "../timing.js";
import { h } from "../ui/dom.js";
import { count, estimate, probability } from "../ui/format.js";
import { colour } from "../ui/theme.js";
import { axis, paddedRange, plot, stroke, tooltip } from "./plot.js";

const MOST_DRAWN = 2000;
const CROWDED = 40;
const REFETCH_MS = 2000;

/**
 * @typedef {object} Point
 * @property {Design} design
 * @property {number} x
 * @property {Interval | null} across the interval of x
 * @property {number} y
 * @property {Interval | null} up the interval of y
 */

/**
 * @param {Status} status
 * @param {Design[]} designs
 * @param {Constraint} constraint
 * @returns {Point[]}
 */
function pointsOf(status, designs, constraint) {
  const param = objectiveParam(status);
  return designs.flatMap((design) => {
    const constrained = estimateOf(status, design, constraint.output);
    const x = param ? design.params?.[param] : design.mean;
    if (typeof x !== "number" || constrained.mean === null) return [];
    return [{
      design, x, across: param ? null : design.interval, y: constrained.mean,
      up: constrained.interval,
    }];
  });
}

/**
 * Among many designs, a few hopeless ones would squeeze the rest against one edge. So those far
 * beyond the middle half, on the bad side of the selected ones, are left off.
 * @param {Status} status
 * @param {Point[]} points
 */
function withoutFarTail({ goal, selected }, points) {
  if (points.length <= CROWDED) return [...points];
  /** @param {Point} point */
  const badness = ({ x }) => goal === "min" ? x : -x;
  const ranked = points.map(badness).sort((a, b) => a - b);
  const [low, high] = [0.25, 0.75].map((part) => ranked[Math.floor(part * ranked.length)]);
  const ofSelected = points.filter(({ design }) => selected.includes(design.name)).map(badness);
  const fence = Math.max(high, ...ofSelected) + 3 * (high - low);
  return points.filter((point) => badness(point) <= fence);
}

/**
 * The bounds on the output's own scale. One that is relative to a control moves with its mean.
 * @param {Status} status
 * @param {Design[]} designs
 * @param {Constraint} constraint
 */
function absoluteBounds(status, designs, constraint) {
  const control = designs.find(({ name }) => name === constraint.versus);
  const origin = control ? estimateOf(status, control, constraint.output).mean : null;
  if (constraint.versus && origin === null) return [];
  return boundsOf(constraint).map(({ side, value }) => ({ side, value: value + (origin ?? 0) }));
}

/** @param {Status} status @param {Design} design @param {boolean} crowded */
function look(status, design, crowded) {
  if (status.selected.includes(design.name)) return { shape: "rectRot", tone: "accent", size: 7 };
  const size = crowded ? 2 : 4;
  if (design.state !== "open") return { shape: "crossRot", tone: "rival", size: size + 2 };
  return { shape: "circle", tone: "rival", size };
}

/** @param {Chart} chart @param {{side: "min" | "max", value: number}} bound */
function paintBound(chart, { side, value }) {
  const { left, right, top, bottom } = chart.chartArea;
  const y = chart.scales.y.getPixelForValue(value);
  chart.ctx.fillStyle = colour("warning-wash");
  if (side === "min") chart.ctx.fillRect(left, y, right - left, bottom - y);
  else chart.ctx.fillRect(left, top, right - left, y - top);
  stroke(chart, [left, y], [right, y], { colour: colour("text"), width: 1, dash: [5, 4] });
}

/** @param {Chart} chart @param {Point} point @param {string} tone */
function paintIntervals(chart, { x, across, y, up }, tone) {
  /** @param {number} atX @param {number} atY @returns {[number, number]} */
  const pixel = (atX, atY) =>
    [chart.scales.x.getPixelForValue(atX), chart.scales.y.getPixelForValue(atY)];
  const pen = { colour: colour(tone), width: 1.5 };
  if (across) stroke(chart, pixel(across[0], y), pixel(across[1], y), pen);
  if (up) stroke(chart, pixel(x, up[0]), pixel(x, up[1]), pen);
}

/**
 * @param {Status} status
 * @param {Design[]} designs
 * @param {Constraint} constraint
 * @returns {import("./plot.js").Drawing | string}
 */
function draw(status, designs, constraint) {
  /** @param {Point} point */
  const isSelected = ({ design }) => status.selected.includes(design.name);
  // The selected designs are drawn last, on top.
  const all = pointsOf(status, designs, constraint);
  const points = withoutFarTail(status, all)
    .sort((a, b) => Number(isSelected(a)) - Number(isSelected(b)));
  if (!points.length) return "Designs appear with their first results.";
  const crowded = points.length > CROWDED;
  const withIntervals = crowded ? points.filter(isSelected) : points;
  const bounds = absoluteBounds(status, designs, constraint);
  const looks = points.map(({ design }) => look(status, design, crowded));
  const tones = looks.map(({ tone }) => colour(tone));
  const xTitle = objectiveParam(status) ?? meanLabel(status, mainOutput(status));
  const yTitle = meanLabel(status, outputNamed(status, constraint.output));
  const xs = [...points.map(({ x }) => x), ...withIntervals.flatMap(({ across }) => across ?? [])];
  const ys = [...points.map(({ y }) => y), ...withIntervals.flatMap(({ up }) => up ?? []),
    ...bounds.map(({ value }) => value)];
  /** @param {number} i */
  const describe = (i) => {
    const { design, x, across, y, up } = points[i];
    return [design.name, `${xTitle}: ${estimate({ mean: x, interval: across }).mean}`,
      `${yTitle}: ${estimate({ mean: y, interval: up }).mean}`,
      `Chance feasible ${probability(design.p_feasible ?? null)}`];
  };
  const some = designs.length < status.design_count || points.length < all.length ?
    ` The closest ${count(points.length)} of ${count(status.design_count)} designs.` : "";
  return {
    caption: `Wanted: a design that ${requirement(status, constraint)}.${some}`,
    legend: [["leader", "Selected"], ["rival", "Others"], ["interval", "95% credible interval"],
      ["stop", "Bound"], ["excluded", "Breaks it"]],
    config: {
      type: "scatter",
      data: {
        datasets: [{
          data: points.map(({ x, y }) => ({ x, y })),
          pointStyle: looks.map(({ shape }) => shape),
          pointRadius: looks.map(({ size }) => size),
          pointBackgroundColor: tones,
          pointBorderColor: tones,
        }],
      },
      options: {
        scales: {
          x: axis(xTitle, paddedRange(xs), { includeBounds: false }),
          y: axis(yTitle, paddedRange(ys), { includeBounds: false }),
        },
        interaction: { mode: "nearest", intersect: false },
        plugins: { tooltip: tooltip(describe) },
      },
    },
    under(chart) {
      bounds.forEach((bound) => paintBound(chart, bound));
      withIntervals.forEach((point) =>
        paintIntervals(chart, point, isSelected(point) ? "accent" : "faint"));
    },
  };
}

/**
 * The best-sampled designs, which are the ones that the answer turns on, and those in the status.
 * @param {Status} status
 * @returns {Promise<Design[]>}
 */
async function fetchDesigns(status) {
  const path = withQuery(studyPath(status.name, "designs"), { sort: "-n", limit: MOST_DRAWN });
  const all = [...(await get(path)).designs, ...status.designs];
  return [...new Map(all.map((design) => [design.name, design])).values()];
}

/**
 * @param {Page} page
 * @param {Status} status
 * @param {Constraint} [only] the constraint to draw; without it, the reader chooses
 * @returns {Panel}
 */
export function constraintChart({ signal }, status, only) {
  const constraints = only ? [only] : status.constraints;
  const choice = h("select", { "aria-label": "Constraint" },
    ...constraints.map((constraint) => h("option", {}, requirement(status, constraint))));
  const { element, show } = plot("Constraint", signal, constraints.length > 1 && choice);
  /** @type {Design[]} */
  let designs = [];
  const redraw = () => show(() => draw(status, designs, constraints[choice.selectedIndex]));
  choice.addEventListener("change", redraw);
  const refetch = coalesced(async () => {
    designs = await fetchDesigns(status);
    redraw();
  }, REFETCH_MS, signal);
  return {
    element,
    update(latest) {
      status = latest;
      if (isComplete(status)) {
        designs = status.designs;
        redraw();
      } else {
        refetch();
      }
    },
  };
}
