// Means with credible intervals: against the designs' parameter, or as a ranking of contenders.

import { getAll, studyPath } from "../api.js";
import { contenders, isComplete, numericParameter } from "../study/designs.js";
import { mainOutput, meanLabel, objectiveInWords } from "../study/question.js";
import { count, counted, estimate, params, probability } from "../ui/format.js";
import { axis, designAxis, paddedRange, plot, stroke, tooltip } from "./plot.js";
import { colour } from "../ui/theme.js";
import { coalesced } from "../timing.js";
import { selectedLabel, unit } from "../study/wording.js";

/** @typedef {import("./plot.js").Drawing} Drawing */

const RANKED = 12;
const LONGEST_CURVE = 999;
const CROWDED = 40;
const LOG_SCALE_RATIO = 200;

/**
 * Shape as well as colour tells these apart.
 * @param {Design} design
 * @param {Status} status
 */
function look(design, status) {
  if (status.selected.includes(design.name)) {
    return { shape: "rectRot", colour: colour("accent"), size: 7 };
  }
  if (design.state !== "open") return { shape: "crossRot", colour: colour("rival"), size: 6 };
  return { shape: "circle", colour: colour("rival"), size: 4 };
}

/** @param {Design[]} designs @param {Status} status */
function markers(designs, status) {
  const looks = designs.map((design) => look(design, status));
  const sizes = looks.map(({ size, shape }) =>
    shape === "circle" && designs.length > CROWDED ? 1.5 : size);
  return {
    pointStyle: looks.map(({ shape }) => shape),
    pointRadius: sizes,
    pointHoverRadius: sizes.map((size) => size + 1),
    pointBackgroundColor: looks.map((style) => style.colour),
    pointBorderColor: looks.map((style) => style.colour),
    pointBorderWidth: looks.map(({ shape }) => shape === "crossRot" ? 2 : 0),
    clip: false,
  };
}

/** @param {Design[]} designs @param {Status} status */
function meanAxis(designs, status) {
  const ends = designs.flatMap(({ interval, mean }) => interval ?? mean ?? []);
  return axis(meanLabel(status, mainOutput(status)), paddedRange(ends), { includeBounds: false });
}

/**
 * @param {Design[]} designs
 * @param {Status} status
 * @param {string} caption
 * @param {{dataset: object, scales: object, along: "x" | "y"}} layout `along` runs over designs
 * @param {(chart: Chart, index: number, mean: number) => [number, number]} pixel
 * @returns {Drawing}
 */
function drawing(designs, status, caption, { dataset, scales, along }, pixel) {
  /** @param {number} i */
  const describe = (i) => {
    const { mean, interval } = estimate(designs[i]);
    return [designs[i].name, params(designs[i].params), `Mean ${mean} (${interval})`,
      counted(designs[i].n, unit(status)),
      designs[i].p_best !== null && `Chance best ${probability(designs[i].p_best)}`,
    ].filter(Boolean).map(String);
  };
  /** @type {Drawing["legend"]} */
  const legend = [["leader", selectedLabel(status)], ["rival", "Others"],
    ["interval", "95% credible interval"]];
  if (designs.some(({ state }) => state !== "open")) legend.push(["closed", "Closed or set aside"]);
  return {
    caption,
    legend,
    config: {
      type: "line",
      data: { datasets: [{ ...markers(designs, status), ...dataset }] },
      options: {
        scales,
        indexAxis: along,
        interaction: { mode: "nearest", axis: along, intersect: false },
        plugins: { tooltip: tooltip(describe) },
      },
    },
    under: (chart) => designs.forEach((design, i) => {
      if (!design.interval) return;
      const pen = { colour: look(design, status).colour, width: designs.length > CROWDED ? 1 : 2 };
      stroke(chart, pixel(chart, i, design.interval[0]), pixel(chart, i, design.interval[1]), pen);
    }),
  };
}

/** @param {Design[]} all @param {string} parameter @param {Status} status */
function curve(all, parameter, status) {
  /** @param {Design} design */
  const at = (design) => Number(design.params?.[parameter]);
  const designs = [...all].sort((a, b) => at(a) - at(b));
  const [low, high] = [at(designs[0]), at(designs[designs.length - 1])];
  const logarithmic = low > 0 && high / low >= LOG_SCALE_RATIO && designs.length <= CROWDED;
  const margin = (high - low) / 25;
  const x = axis(logarithmic ? `${parameter} (log scale)` : parameter, {
    ...logarithmic ? { type: "logarithmic", min: low / 1.3, max: high * 1.3 } :
      { min: low - margin, max: high + margin },
    afterBuildTicks(/** @type {ChartScale} */ scale) {
      if (designs.length <= CROWDED) scale.ticks = designs.map((design) => ({ value: at(design) }));
    },
  }, { maxTicksLimit: 12, includeBounds: false, callback: (/** @type {number} */ v) =>
    String(Number(v.toPrecision(12))) });
  const dataset = {
    data: designs.map((design) => ({ x: at(design), y: design.mean })),
    borderColor: colour("faint"),
    borderWidth: 1.5,
    spanGaps: true,
  };
  return drawing(designs, status, `By ${parameter}; ${objectiveInWords(status)}.`,
    { dataset, scales: { x, y: meanAxis(designs, status) }, along: "x" },
    ({ scales }, i, mean) =>
      [scales.x.getPixelForValue(at(designs[i])), scales.y.getPixelForValue(mean)]);
}

/** @param {Status} status */
function ranking(status) {
  const designs = contenders(status, RANKED);
  // Without a PCS, the designs at hand are merely the first.
  const some = status.pcs === null ? designs.length : `The ${designs.length} likeliest`;
  const which = designs.length < status.design_count ?
    `${some} of ${count(status.design_count)} designs` : "Best first";
  const data = designs.map(({ name, mean }) => ({ x: mean, y: name }));
  const scales = { x: meanAxis(designs, status), y: designAxis(designs, status.selected) };
  return drawing(designs, status, `${which}; ${objectiveInWords(status)}.`,
    { dataset: { data, showLine: false }, scales, along: "y" },
    ({ scales: { x, y } }, i, mean) => [x.getPixelForValue(mean), y.getPixelForValue(i)]);
}

/** @param {Status} status @param {Design[]} all every design, or none if they are not at hand */
function draw(status, all) {
  if (!status.observed) return "Means appear with the first results.";
  const parameter = numericParameter(all);
  return parameter ? curve(all, parameter, status) : ranking(status);
}

/** @param {Page} page @returns {Panel} */
export function meansChart({ signal }) {
  const { element, show } = plot("Means", signal);
  /** @type {Status} */
  let latest;
  // An event holds only the contenders, and a curve needs every design.
  const showFetched = coalesced(async () => {
    const status = latest;
    const all = await getAll(studyPath(status.name, "designs"), "designs");
    show(() => draw(status, all));
  }, 1000, signal);
  return {
    element,
    update(status) {
      latest = status;
      if (isComplete(status) && status.design_count <= LONGEST_CURVE) {
        show(() => draw(status, status.designs));
      } else if (status.design_count <= LONGEST_CURVE && numericParameter(status.designs)) {
        showFetched();
      } else {
        show(() => draw(status, []));
      }
    },
  };
}
