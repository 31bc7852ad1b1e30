// Choosing designs by their params, for the map and the table of designs alike.

import { h } from "../ui/dom.js";
import { input, select } from "../ui/forms.js";
import { rowList } from "../ui/row-list.js";

const COMPARISONS = { "=": "is", "!=": "is not", ">=": "is at least", "<=": "is at most" };

/** @param {unknown} value */
export function paramText(value) {
  return typeof value === "string" ? value : JSON.stringify(value);
}

/**
 * One comparison as the daemon's `where` takes it.
 * @param {string} name
 * @param {string} sign
 * @param {string} value
 */
export function comparison(name, sign, value) {
  /** @param {string} text */
  const escaped = (text) => text.replace(/[\\,<>=!]/g, "\\$&");
  return `${escaped(name)}${sign}${escaped(value)}`;
}

/** @param {Param[]} params */
export function paramChoices(params) {
  return Object.fromEntries(params.map(({ name }) => [name, name]));
}

/**
 * @param {Param[]} params
 * @param {() => void} changed
 * @returns {{element: HTMLElement, comparisons: () => string[]}}
 */
export function paramFilter(params, changed) {
  const list = rowList("filter", () => [
    select("Param", "param", paramChoices(params)),
    select("Comparison", "sign", COMPARISONS),
    input("Value", "value"),
  ]);
  const comparisons = () => list.rows().filter((row) => row("value"))
    .map((row) => comparison(row("param"), row("sign"), row("value")));
  let applied = "";
  function apply() {
    if (applied === comparisons().join()) return;
    applied = comparisons().join();
    changed();
  }
  return { element: h("div", { oninput: apply }, list.element), comparisons };
}
