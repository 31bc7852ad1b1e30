// The designs by their params: a filter, a heat map over two and a slice along one.
// The daemon sums the designs into cells, so the page costs the same however many there are.

import { get, isRefusal, messageOf, studyPath, withQuery } from "../api.js";
import { plot } from "../charts/plot.js";
import { isComplete } from "../study/designs.js";
import { coalesced } from "../timing.js";
import { h } from "../ui/dom.js";
import { fieldRow, select } from "../ui/forms.js";
import { comparison, paramChoices, paramFilter, paramText } from "./filter.js";
import { drawHeatMap, figureLabels } from "./heat.js";
import { drawSlice } from "./slice.js";

const REFRESH_MS = 2000;

/** @typedef {{status: () => Status, params: Param[], comparisons: () => string[]}} Source */
/** @typedef {import("../charts/plot.js").Drawing} Drawing */
/** @typedef {{element: HTMLElement, reload: () => Promise<void>}} MapChart */

/** @param {HTMLElement} controls @param {string} name */
function chosen(controls, name) {
  return /** @type {HTMLSelectElement} */ (controls.querySelector(`[name="${name}"]`)).value;
}

/**
 * A chart of the daemon's map, asked for again when a control changes.
 * @param {{title: string, controls: HTMLElement, signal: AbortSignal}} frame
 * @param {() => string} path
 * @param {(map: DesignMap) => Drawing | string} draw
 * @returns {MapChart}
 */
function mapChart({ title, controls, signal }, path, draw) {
  const { element, show } = plot(title, signal, controls);
  async function reload() {
    const asked = path();
    try {
      const map = await get(asked);
      if (asked === path()) show(() => draw(map));
    } catch (error) {
      if (!isRefusal(error)) throw error;
      if (asked === path()) show(() => messageOf(error));
    }
  }
  controls.addEventListener("change", coalesced(reload, 100, signal));
  return { element, reload };
}

/** @param {Source} source @param {AbortSignal} signal */
function heatMap({ status, params, comparisons }, signal) {
  const choices = paramChoices(params);
  const controls = fieldRow(
    select("Across", "x", choices, { value: params[0].name }),
    select("Up", "y", choices, { value: params[1].name }),
    select("Colour", "figure", figureLabels(status())));
  // Choosing the other axis's param swaps the two.
  let before = [params[0].name, params[1].name];
  controls.addEventListener("change", () => {
    const [across, up] = controls.querySelectorAll("select");
    if (across.value === up.value) [across.value, up.value] = [before[1], before[0]];
    before = [across.value, up.value];
  });
  const path = () => withQuery(studyPath(status().name, "map"),
    { x: chosen(controls, "x"), y: chosen(controls, "y"), where: comparisons().join() });
  const figure = () => /** @type {import("./heat.js").Figure} */ (chosen(controls, "figure"));
  return mapChart({ title: "Heat map", controls, signal }, path,
    (map) => drawHeatMap(status(), map, figure()));
}

/** @param {Source} source @param {AbortSignal} signal */
function slice({ status, params, comparisons }, signal) {
  const others = select("Other params", "others",
    { leader: "As the leader's", best: "At their best" });
  others.hidden = params.length < 2;
  const controls = fieldRow(select("Along", "x", paramChoices(params)), others);

  function throughTheLeader() {
    const leader = status().designs.find(({ name }) => name === status().best);
    const held = params.map(({ name }) => name)
      .filter((name) => name !== chosen(controls, "x") && leader?.params?.[name] !== undefined);
    return held.map((name) => comparison(name, "=", paramText(leader?.params?.[name])));
  }
  function path() {
    const held = chosen(controls, "others") === "leader" ? throughTheLeader() : [];
    return withQuery(studyPath(status().name, "map"),
      { x: chosen(controls, "x"), where: [...comparisons(), ...held].join() });
  }
  // Where one param follows from the others, holding those leaves the leader alone. The slice
  // then starts with the others at their best.
  let isFirstDrawing = true;
  /** @param {DesignMap} map */
  function draw(map) {
    if (isFirstDrawing && map.designs < 2 && params.length > 1) {
      /** @type {HTMLSelectElement} */ (others.querySelector("select")).value = "best";
      controls.dispatchEvent(new Event("change"));
    }
    if (status().best !== null) isFirstDrawing = false;
    return drawSlice(status(), map);
  }
  return mapChart({ title: "Slice", controls, signal }, path, draw);
}

/**
 * Stays empty unless the designs differ in two params, or in one with too many values for the
 * chart of means.
 * @param {Page} page
 * @param {Status} status
 * @param {(where: string) => void} filtered is told the filter whenever it changes
 * @returns {Panel}
 */
export function paramMap({ signal }, status, filtered) {
  const element = h("div", { class: "stack" });
  /** @type {MapChart[]} */
  let charts = [];
  let designsSeen = 0;
  let namesSeen = "";
  const reloadCharts = () => Promise.all(charts.map(({ reload }) => reload()));
  const reloadSoon = coalesced(reloadCharts, 100, signal);

  /** @param {Param[]} params */
  function build(params) {
    const filter = paramFilter(params, () => {
      filtered(filter.comparisons().join());
      reloadSoon();
    });
    const source = { status: () => status, params, comparisons: filter.comparisons };
    charts = [...params.length > 1 ? [heatMap(source, signal)] : [], slice(source, signal)];
    element.replaceChildren(filter.element,
      h("div", { class: "maps" }, ...charts.map((chart) => chart.element)));
    filtered("");
  }

  async function refresh() {
    if (status.design_count !== designsSeen) {
      const { design_count } = status;
      /** @type {{params: Param[]}} */
      const reply = await get(studyPath(status.name, "params"));
      const params = reply.params.filter(({ count }) => count > 1);
      const names = JSON.stringify(params.map(({ name }) => name));
      const isWorthAMap = params.length > (isComplete(status) ? 1 : 0);
      if (isWorthAMap && names !== namesSeen) {
        build(params);
        namesSeen = names;
      }
      designsSeen = design_count;
    }
    await reloadCharts();
  }

  const refreshSoon = coalesced(refresh, REFRESH_MS, signal);
  return {
    element,
    update(latest) {
      status = latest;
      if (status.designs.some(({ params }) => Object.keys(params ?? {}).length > 0)) refreshSoon();
    },
  };
}
