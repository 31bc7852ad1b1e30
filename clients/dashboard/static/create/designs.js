// The new study's designs, and its control.

import { parseNumber, parsePercent } from "../ui/format.js";
import { h } from "../ui/dom.js";
import { fieldRow, input, labelled } from "../ui/forms.js";

/** @typedef {import("../ui/forms.js").Values} Values */

/**
 * A line is a name, or with a parameter "name = amount", or an amount that is its own name.
 * Two columns pasted from a spreadsheet have a tab in place of the sign.
 * @param {string} line
 * @param {string} parameter
 */
function designOf(line, parameter) {
  if (!parameter) return { name: line, params: null };
  const [, name = line, amount = line] = line.match(/^(.*\S)\s*[=\t]\s*(.*)$/) ?? [];
  try {
    return { name, params: { [parameter]: parseNumber(amount) } };
  } catch (error) {
    if (name !== line) throw error;
    throw new Error(`Give the ${parameter} of “${line}” after it, as in ${line} = 10.`);
  }
}

/** @param {Values} values */
function read(values) {
  const lines = values("designs").split("\n").map((line) => line.trim()).filter(Boolean);
  const control = values("control") || null;
  if (lines.length === 1 && /^\d+$/.test(lines[0])) return { designs: Number(lines[0]), control };
  const designs = lines.map((line) => designOf(line, values("parameter")));
  if (control && !designs.some(({ name }) => name === control)) {
    throw new Error(`The control, ${control}, is not one of the lines under Designs.`);
  }
  const hasFloor = control && values("kind") !== "simulation" && values("min_share");
  const floor = hasFloor ? parsePercent(values("min_share"), "share", 20) : null;
  return {
    designs: designs
      .map((design) => ({ ...design, min_share: design.name === control ? floor : null })),
    control,
  };
}

/** @returns {FormSection} */
export function designsSection() {
  const floor = input("Its least share (%)", "min_share", { value: "20", inputmode: "decimal" });
  floor.classList.add("for-trial");
  return {
    content: [
      labelled("Designs", h("textarea", { name: "designs", rows: 4, required: true }),
        "One name a line, or a single number for that many numbered designs. " +
        "With a parameter, give its amount too: placebo = 0."),
      fieldRow(
        input("Parameter (optional)", "parameter", {}, "What the amounts are, such as dose."),
        input("Control (optional)", "control", {}, "The design to compare the others with."),
        floor),
    ],
    read,
  };
}
