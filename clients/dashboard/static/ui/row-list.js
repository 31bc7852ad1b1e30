// A part of a form in which a person adds and removes rows of fields.

import { button, h } from "./dom.js";

/** @typedef {import("./forms.js").Values} Values */

/**
 * The rows' fields share their names, so each row is read by itself.
 * @param {string} noun what a row is, such as "output"
 * @param {() => Content[]} fields makes one row's fields
 * @returns {{element: HTMLElement, rows: () => Values[]}}
 */
export function rowList(noun, fields) {
  const list = h("div", { class: "rows" });
  const adder = button(`Add ${/^[aeiou]/.test(noun) ? "an" : "a"} ${noun}`, add, "small");

  /** Numbers the rows, so that a screen reader can tell their fields apart. */
  function renumber() {
    [...list.children].forEach((row, i) => {
      for (const control of row.querySelectorAll("input, select, button")) {
        const label = (control.closest("label") ?? control).firstChild?.textContent;
        control.setAttribute("aria-label", `${label}: ${noun} ${i + 1}`);
      }
    });
    list.dispatchEvent(new Event("input", { bubbles: true }));
  }

  /** @param {HTMLElement} row */
  function remove(row) {
    row.remove();
    adder.focus();
    renumber();
  }

  function add() {
    const row = h("div", { class: "row" }, ...fields());
    row.append(button("Remove", () => remove(row), "small quiet"));
    list.append(row);
    renumber();
    /** @type {HTMLElement | null} */ (row.querySelector("input, select"))?.focus();
  }

  /** @param {Element} row @returns {Values} */
  const valuesOf = (row) => (name) =>
    /** @type {HTMLInputElement} */ (row.querySelector(`[name="${name}"]`)).value.trim();

  return { element: h("div", {}, list, adder), rows: () => [...list.children].map(valuesOf) };
}
