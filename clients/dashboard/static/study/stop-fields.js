// The fields that set when a study stops early, in a new study or a running one.

import { parsePercent } from "../ui/format.js";
import { fieldRow, input, optionalNumber, select } from "../ui/forms.js";

/** @typedef {import("../ui/forms.js").Values} Values */

const STOPS = {
  "": "No: spend the budget",
  "confidence": "At a confidence",
  "proven": "At a proven confidence",
  "pcs": "At a PCS",
};

/** @param {number} fraction */
function percent(fraction) {
  return String(Number((100 * fraction).toPrecision(15)));
}

/** @param {Status["stop"]} stop */
function kindOf(stop) {
  if (!stop) return "";
  if (stop.pcs) return "pcs";
  return stop.proven ? "proven" : "confidence";
}

/** @param {Status["stop"]} stop what the fields start with */
export function stopFields(stop) {
  const value = percent(stop?.pcs ?? stop?.confidence ?? 0.95);
  return fieldRow(select("Stop early", "stop", STOPS, { value: kindOf(stop) }),
    input("Level (%)", "level", { value, inputmode: "decimal" }, "For an early stop."));
}

/** @param {Values} values */
export function stopOf(values) {
  if (!values("stop")) return null;
  const level = parsePercent(values("level"), "level", 95);
  if (values("stop") === "proven") return { confidence: level, proven: true };
  return { [values("stop")]: level };
}

/** @param {Status["futility"]} futility what the fields start with */
export function futilityFields(futility) {
  return fieldRow(
    input("Futility margin", "futility_margin", { inputmode: "decimal", value: futility?.margin },
      "By how much a design should beat the control."),
    input("Futility chance (%)", "futility_chance",
      { inputmode: "decimal", value: futility && percent(futility.probability) },
      "The trial ends when every design's chance of that is lower."));
}

/** @param {Values} values */
export function futilityOf(values) {
  if (!values("futility_chance") && !values("futility_margin")) return null;
  if (!values("futility_chance")) throw new Error("Give the futility chance too, such as 10.");
  return {
    margin: optionalNumber(values, "futility_margin") ?? 0,
    probability: parsePercent(values("futility_chance"), "futility chance", 10),
  };
}
