// Labelled fields, forms that show the daemon's refusals, and dialogs.

import { ApiError, messageOf } from "../api.js";
import { button, byId, h } from "./dom.js";
import { parseNumber } from "./format.js";

/** @typedef {import("./dom.js").Props} Props */
/** @typedef {(name: string) => string} Values gives a field's trimmed text, or "" */
/**
 * @typedef {object} Form
 * @property {Content[]} content
 * @property {string} action the label of the submit button
 * @property {(values: Values) => Promise<unknown>} submit
 * @property {boolean} [danger] whether the action cannot be undone
 */

/** @param {string} label @param {HTMLElement} control @param {string} [hint] */
export function labelled(label, control, hint) {
  return h("label", { class: "field" }, h("span", {}, label), control,
    hint && h("small", {}, hint));
}

/** @param {string} label @param {string} name @param {Props} [props] @param {string} [hint] */
export function input(label, name, props = {}, hint) {
  const plain = { autocomplete: "off", autocapitalize: "off", spellcheck: "false" };
  return labelled(label, h("input", { name, ...plain, ...props }), hint);
}

/**
 * @param {string} label
 * @param {string} name
 * @param {Record<string, string>} options by value
 * @param {Props} [props] `value` chooses an option
 * @param {string} [hint]
 */
export function select(label, name, options, props = {}, hint) {
  const { value: chosen, ...attributes } = props;
  const choices = Object.entries(options)
    .map(([value, text]) => h("option", { value, selected: value === chosen }, text));
  return labelled(label, h("select", { name, ...attributes }, ...choices), hint);
}

/**
 * Its value is "on" if ticked, and otherwise "".
 * @param {string} label
 * @param {string} name
 * @param {string} [hint]
 */
export function checkbox(label, name, hint) {
  return h("label", { class: "field tick" }, h("span", {}, label),
    h("input", { type: "checkbox", name }), hint && h("small", {}, hint));
}

/** @param {boolean} required */
export function reasonField(required) {
  return labelled(required ? "Reason" : "Reason (optional)",
    h("textarea", { name: "reason", rows: 2, required }), "Kept in the audit trail.");
}

/** @param {...Content} fields */
export function fieldRow(...fields) {
  return h("div", { class: "fields" }, ...fields);
}

/** @param {...Content} content */
export function warning(...content) {
  return h("p", { class: "callout" }, ...content);
}

/**
 * A field's number, or null if it is empty, which the daemon takes as absent.
 * @param {Values} values
 * @param {string} name
 */
export function optionalNumber(values, name) {
  return values(name) ? parseNumber(values(name)) : null;
}

/** @param {HTMLFormElement} element @param {unknown} error */
function pointAt(element, error) {
  const name = error instanceof ApiError && error.pointer?.split("/")[1];
  const control = name && element.elements.namedItem(name);
  if (!(control instanceof HTMLElement)) return;
  control.setAttribute("aria-invalid", "true");
  control.closest("details")?.setAttribute("open", "");
  control.focus();
}

/** @param {Form} spec @param {...Content} otherButtons */
export function form({ content, action, submit, danger }, ...otherButtons) {
  const problem = h("p", { class: "problem", role: "alert" });
  const element = h("form", { method: "dialog" }, ...content, problem,
    h("div", { class: "buttons" },
      h("button", { type: "submit", class: danger ? "danger" : "primary" }, action),
      ...otherButtons));
  element.addEventListener("submit", async (event) => {
    event.preventDefault();
    if (element.hasAttribute("aria-busy")) return;
    element.setAttribute("aria-busy", "true");
    problem.replaceChildren();
    for (const control of element.elements) control.removeAttribute("aria-invalid");
    const data = new FormData(element);
    try {
      await submit((name) => String(data.get(name) ?? "").trim());
    } catch (error) {
      problem.textContent = messageOf(error);
      pointAt(element, error);
    }
    element.removeAttribute("aria-busy");
  });
  return element;
}

/** After a click in a dialog, Chromium gives a field its focus back but not its caret. */
function restoreCaret() {
  const field = document.activeElement;
  if (!(field instanceof HTMLInputElement)) return;
  field.blur();
  field.focus({ preventScroll: true });
}

/**
 * A modal dialog that removes itself when closed. Focus then returns to what opened it.
 * @param {string} title
 * @param {(close: () => void) => Content[]} build
 */
export function dialog(title, build) {
  const element = h("dialog", { "aria-label": title });
  element.addEventListener("close", () => element.remove());
  const close = () => {
    element.close();
    restoreCaret();
  };
  element.append(h("div", {}, h("h2", {}, title), ...build(close)));
  byId("page").append(element);
  element.showModal();
  return element;
}

/**
 * A form in a dialog, which closes once `submit` has succeeded.
 * @param {string} title
 * @param {Form} spec
 */
export function formDialog(title, spec) {
  return dialog(title, (close) => [
    form({ ...spec, submit: (values) => spec.submit(values).then(close) }, button("Cancel", close)),
  ]);
}

/** @param {string} title @param {...Content} content */
export function messageDialog(title, ...content) {
  return dialog(title, (close) => [
    ...content, h("div", { class: "buttons" }, button("Close", close)),
  ]);
}
