// What the charts share: a card with a Chart.js canvas that follows the theme.

import { card, fill, h } from "../ui/dom.js";
import { shortened } from "../ui/format.js";
import { colour, theme } from "../ui/theme.js";

const LABEL_LENGTH = 18;

/**
 * @typedef {object} Drawing
 * @property {ChartConfig} config
 * @property {string} caption what the chart shows; also read out in its place
 * @property {[mark: string, meaning: string][]} legend each mark is a class in layout.css
 * @property {(chart: Chart) => void} [under] paints below the data
 * @property {(chart: Chart) => void} [over] paints above it
 */

/** @param {string} title @param {object} [options] @param {object} [ticks] */
export function axis(title, options = {}, ticks = {}) {
  return {
    type: "linear",
    title: { display: !!title, text: title, color: colour("muted") },
    grid: { color: colour("grid"), drawBorder: false, tickLength: 6, tickColor: "transparent" },
    ticks: { color: colour("muted"), maxTicksLimit: 7, maxRotation: 0, ...ticks },
    ...options,
  };
}

/**
 * The ends of an axis that holds these values, with a little room on each side.
 * @param {number[]} values
 */
export function paddedRange(values) {
  const [low, high] = [Math.min(...values), Math.max(...values)];
  const margin = (high - low) / 25;
  return margin > 0 ? { min: low - margin, max: high + margin } : {};
}

/**
 * An axis with one row a design.
 * @param {Design[]} designs
 * @param {string[]} selected
 */
export function designAxis(designs, selected) {
  return axis("", {
    type: "category",
    offset: true,
    labels: designs.map(({ name }) => name),
    grid: { display: false, drawBorder: false },
  }, {
    color: colour("text"),
    autoSkip: false,
    maxTicksLimit: designs.length,
    font: (/** @type {{index: number}} */ { index }) =>
      ({ weight: selected.includes(designs[index]?.name) ? "bold" : "normal" }),
    callback: (/** @type {number} */ i) =>
      shortened(designs[i].name.replace(/\s/g, " "), LABEL_LENGTH),
  });
}

/** @param {(index: number) => string[]} describe gives a point's title, then its lines */
export function tooltip(describe) {
  /** @typedef {{dataIndex: number}} Item */
  return {
    displayColors: false,
    callbacks: {
      title: (/** @type {Item[]} */ items) => items.length ? describe(items[0].dataIndex)[0] : "",
      label: (/** @type {Item} */ item) => describe(item.dataIndex).slice(1),
    },
  };
}

/**
 * @param {Chart} chart
 * @param {[x: number, y: number]} from
 * @param {[x: number, y: number]} to
 * @param {{colour: string, width: number, dash?: number[]}} pen
 */
export function stroke({ ctx }, from, to, pen) {
  ctx.save();
  ctx.strokeStyle = pen.colour;
  ctx.lineWidth = pen.width;
  ctx.setLineDash(pen.dash ?? []);
  ctx.beginPath();
  ctx.moveTo(...from);
  ctx.lineTo(...to);
  ctx.stroke();
  ctx.restore();
}

/** @param {ChartConfig} config @returns {ChartConfig} */
function withDefaults(config) {
  const options = {
    animation: false,
    maintainAspectRatio: false,
    devicePixelRatio: Math.max(2, devicePixelRatio), // sharp on paper too
    locale: "en-US",
    ...config.options,
    plugins: { legend: { display: false }, ...config.options.plugins },
  };
  return { ...config, options };
}

/**
 * @param {string} title
 * @param {AbortSignal} signal
 * @param {Content} [controls] shown above the chart
 * @returns {{element: HTMLElement, show: (draw: () => Drawing | string) => void}}
 *   `draw` runs again when the theme changes; a string from it says why there is no chart
 */
export function plot(title, signal, controls) {
  const canvas = h("canvas", { role: "img" });
  const frame = h("div", { class: "plot" }, canvas);
  const caption = h("p", { class: "note" });
  const legend = h("p", { class: "legend" });
  /** @type {Chart | null} */
  let chart = null;
  /** @type {Drawing} */
  let drawing;
  /** @type {() => Drawing | string} */
  let draw = () => "";
  const painter = {
    id: "painter",
    beforeDatasetsDraw: (/** @type {Chart} */ target) => drawing.under?.(target),
    afterDatasetsDraw: (/** @type {Chart} */ target) => drawing.over?.(target),
  };

  function render() {
    const result = draw();
    frame.hidden = legend.hidden = typeof result === "string";
    fill(caption, typeof result === "string" ? result : result.caption);
    if (typeof result === "string" || signal.aborted) return;
    drawing = result;
    canvas.setAttribute("aria-label", `${title}. ${drawing.caption}`);
    fill(legend, ...drawing.legend.map(([mark, meaning]) =>
      h("span", {}, h("i", { class: `mark ${mark}` }), meaning)));
    const config = withDefaults(drawing.config);
    if (chart) {
      Object.assign(chart, { data: config.data, options: config.options }).update();
    } else {
      Chart.defaults.font.family = getComputedStyle(document.body).fontFamily;
      chart = new Chart(canvas, { ...config, plugins: [painter] });
    }
  }

  theme.addEventListener("change", render, { signal });
  signal.addEventListener("abort", () => chart?.destroy());
  return {
    element: card(title, caption, controls, frame, legend),
    show(latest) {
      draw = latest;
      render();
    },
  };
}
