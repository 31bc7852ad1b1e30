// The new study's question: its outputs, what to optimise, its constraints and how many to select.

import { h, note } from "../ui/dom.js";
import { parseNumber, parsePercent } from "../ui/format.js";
import { checkbox, fieldRow, input, optionalNumber, select } from "../ui/forms.js";
import { rowList } from "../ui/row-list.js";

/** @typedef {import("../ui/forms.js").Values} Values */

const DECIMAL = { inputmode: "decimal" };
const BY_PARAMETER = "parameter:";

function outputFields() {
  return [
    input("Name", "output_name", { required: true }),
    select("Type", "type", { number: "Number", binary: "Yes or no" }),
    input("Unit", "unit"),
    input("Lowest", "low", DECIMAL),
    input("Highest", "high", DECIMAL),
  ];
}

/** @param {Values} row */
function outputOf(row) {
  return {
    name: row("output_name"),
    type: row("type"),
    unit: row("unit") || null,
    low: optionalNumber(row, "low"),
    high: optionalNumber(row, "high"),
  };
}

function constraintFields() {
  const closing = input("Close at (%)", "close_at", DECIMAL);
  closing.classList.add("for-trial");
  return [
    select("Output", "output", {}),
    select("Its mean must be", "side", { min: "at least", max: "at most" }),
    input("Bound", "bound", { ...DECIMAL, required: true }),
    select("Measured", "relative", { "": "by itself", control: "less the control's" }),
    input("Tolerance", "tolerance", { ...DECIMAL, placeholder: "0" }),
    closing,
  ];
}

/** @param {Values} row @param {Values} values of the whole form */
function constraintOf(row, values) {
  if (row("relative") && !values("control")) {
    throw new Error("A constraint is measured against the control. Name one under Control.");
  }
  const closes = values("kind") !== "simulation" && row("close_at");
  return {
    output: row("output"),
    [row("side")]: parseNumber(row("bound")),
    versus: row("relative") ? values("control") : null,
    tolerance: optionalNumber(row, "tolerance"),
    close_at: closes ? parsePercent(row("close_at"), "chance to close at", 95) : null,
  };
}

/**
 * Gives a list these options, keeping its choice by name, or by place if that was renamed.
 * @param {HTMLSelectElement} list
 * @param {[value: string, text: string][]} options
 */
function offer(list, options) {
  const { value: chosen, selectedIndex } = list;
  list.replaceChildren(...options.map(([value, text]) => h("option", { value }, text)));
  list.value = chosen;
  if (list.selectedIndex < 0) list.selectedIndex = options[selectedIndex] ? selectedIndex : 0;
}

/** @returns {FormSection} */
export function questionSection() {
  const outputs = rowList("output", outputFields);
  const constraints = rowList("constraint", constraintFields);
  const pairing = checkbox("Common seeds", "common_seeds",
    "Run every design on the same random numbers, which usually needs far fewer runs.");
  pairing.classList.add("for-simulation");
  const element = h("details", {}, h("summary", {}, "Outputs and constraints"),
    note("Without any outputs listed, each result is one number."), outputs.element,
    constraints.element,
    fieldRow(
      select("Objective", "objective", {}, {}, "What the goal applies to."),
      input("Designs to select", "top", { type: "number", min: 1, placeholder: "1" })),
    pairing);

  function offerOutputs() {
    const names = outputs.rows().map((row) => row("output_name"));
    /** @type {[string, string][]} */
    const options = (names.length ? names : ["value"]).map((name) => [name, name]);
    for (const list of element.querySelectorAll("select")) {
      if (list.name === "output") offer(list, options);
      if (list.name === "objective") offer(list, [...options, [BY_PARAMETER, "the parameter"]]);
    }
  }

  /** @param {Values} values */
  function objectiveOf(values) {
    if (values("objective") !== BY_PARAMETER) return values("objective");
    if (values("parameter")) return { param: values("parameter") };
    throw new Error("The objective is the parameter. Name it under Parameter.");
  }

  // Choosing in a list is an input too, and must not rebuild that list.
  element.addEventListener("input", ({ target }) => {
    if (!(target instanceof HTMLSelectElement)) offerOutputs();
  });
  offerOutputs();
  return {
    content: [element],
    read: (values) => ({
      outputs: outputs.rows().length ? outputs.rows().map(outputOf) : null,
      objective: objectiveOf(values),
      constraints: constraints.rows().length ?
        constraints.rows().map((row) => constraintOf(row, values)) : null,
      top: optionalNumber(values, "top"),
      common_seeds: values("kind") === "simulation" && values("common_seeds") ? true : null,
    }),
  };
}
