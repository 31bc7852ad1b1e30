// Showing one result, and asking a person for one, whether it has one output or several.

import { isUnnamed, outputLabel } from "./question.js";
import { parseNumber } from "../ui/format.js";
import { fieldRow, input, select } from "../ui/forms.js";

/** @typedef {{value: number | null, values?: Results | null}} Reported */

/** @param {Output[]} outputs @param {Reported} result @returns {Results} */
export function resultsOf(outputs, { value, values }) {
  return values ?? { [outputs[0].name]: value };
}

/** @param {Output} output @param {number} value */
function valueInWords({ type }, value) {
  if (type === "binary" && (value === 0 || value === 1)) return value ? "yes" : "no";
  return String(value);
}

/**
 * "12.5", or "relief 12.5, nausea no".
 * @param {Output[]} outputs
 * @param {Reported} result
 */
export function resultInWords(outputs, result) {
  const results = resultsOf(outputs, result);
  return outputs.flatMap((output) => {
    const value = results[output.name];
    if (typeof value !== "number") return [];
    return [`${outputs.length > 1 ? `${output.name} ` : ""}${valueInWords(output, value)}`];
  }).join(", ");
}

/** @param {Output} output */
function rangeHint({ low, high }) {
  if (typeof low === "number" && typeof high === "number") return `From ${low} to ${high}.`;
  if (typeof low === "number") return `At least ${low}.`;
  return typeof high === "number" ? `At most ${high}.` : "";
}

/**
 * A field for each output.
 * @param {ResultShape} shape
 * @param {string} plainLabel for an output without a name
 * @param {Results} [current] what the fields start with
 */
export function resultFields({ outputs, required }, plainLabel, current = {}) {
  return fieldRow(...outputs.map((output, i) => {
    const isRequired = outputs.length === 1 || required.includes(output.name);
    const name = outputLabel(isUnnamed(outputs) ? { ...output, name: plainLabel } : output);
    const label = isRequired ? name : `${name} (optional)`;
    const value = String(current[output.name] ?? "");
    if (output.type !== "binary") {
      return input(label, `output${i}`, { required: isRequired, value }, rangeHint(output));
    }
    return select(label, `output${i}`, { "": "Choose…", yes: "Yes (1)", no: "No (0)" },
      { required: isRequired, value: { 1: "yes", 0: "no" }[value] });
  }));
}

/**
 * What was entered in `resultFields`.
 * @param {ResultShape} shape
 * @param {import("../ui/forms.js").Values} values
 * @returns {{value: null, values: Results}} for the body of a request
 */
export function enteredResult({ outputs }, values) {
  const entered = outputs.flatMap(({ name, type }, i) => {
    const text = values(`output${i}`);
    if (!text) return [];
    return [[name, type === "binary" ? Number(text === "yes") : parseNumber(text)]];
  });
  return { value: null, values: Object.fromEntries(entered) };
}
