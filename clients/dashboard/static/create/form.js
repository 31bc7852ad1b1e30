// The form that creates a study.

import { requireAddressable, send } from "../api.js";
import { h } from "../ui/dom.js";
import { parseNumber } from "../ui/format.js";
import { fieldRow, formDialog, input, labelled, select } from "../ui/forms.js";
import { RULES } from "../ui/wording.js";

/** @typedef {import("../ui/forms.js").Values} Values */

function fields() {
  const trialFields = fieldRow(
    input("Control (optional)", "control", {}, "One of the designs."),
    input("Its least share (%)", "min_share", { value: "20", inputmode: "decimal" }),
    input("Outcome due after (days)", "outcome_days", { inputmode: "decimal", placeholder: "30" }));
  trialFields.hidden = true;
  /** @param {Event} event */
  const onchange = ({ target }) => {
    trialFields.hidden = /** @type {HTMLSelectElement} */ (target).value === "simulation";
  };
  return [
    fieldRow(
      input("Name", "name", { required: true, maxlength: 64 }, "Letters, digits, . _ and -"),
      select("Kind", "kind",
        { simulation: "Simulation", trial: "Trial", blinded: "Blinded trial" }, { onchange })),
    fieldRow(
      select("Goal", "goal", { "": "Choose…", max: "Higher is better", min: "Lower is better" },
        { required: true }),
      input("Budget", "budget", { type: "number", min: 1, required: true }, "Results in all.")),
    labelled("Designs", h("textarea", { name: "designs", rows: 4, required: true }),
      "One name a line, or a single number for that many numbered designs."),
    input("Parameter (optional)", "parameter", {},
      "If the lines are amounts of one thing, such as dose, name it to plot means against it."),
    trialFields,
    fieldRow(
      select("Stop early", "stop", {
        "": "No: spend the budget",
        confidence: "At a confidence",
        proven: "At a proven confidence",
        pcs: "At a PCS",
      }),
      input("Level (%)", "level", { value: "95", inputmode: "decimal" }, "For an early stop.")),
    h("details", {}, h("summary", {}, "Rule"), fieldRow(
      select("Rule", "rule", { "": "Default", ...RULES }),
      input("First results a design", "n0", { type: "number", min: 2, placeholder: "3" }),
      input("Indifference", "indifference", { inputmode: "decimal", placeholder: "0" }))),
  ];
}

/** @param {Values} values */
function isTrial(values) {
  return values("kind") !== "simulation";
}

/** @param {string} text @param {string} what @param {number} example */
function fraction(text, what, example) {
  const percent = parseNumber(text.replace(/%$/, ""));
  if (percent <= 1 || percent >= 100) {
    throw new Error(`Give the ${what} in percent, such as ${example}.`);
  }
  return Number((percent / 100).toPrecision(15));
}

/** @param {Values} values */
function designsOf(values) {
  const names = values("designs").split("\n").map((line) => line.trim()).filter(Boolean);
  const parameter = values("parameter");
  const control = isTrial(values) && values("control");
  if (control && !names.includes(control)) {
    throw new Error(`The control, ${control}, is not one of the lines under Designs.`);
  }
  if (names.length === 1 && /^\d+$/.test(names[0])) return Number(names[0]);
  return names.map((name) => ({
    name,
    params: parameter ? { [parameter]: parseNumber(name) } : null,
    min_share: name === control ? fraction(values("min_share"), "share", 20) : null,
  }));
}

/** @param {Values} values */
function stopOf(values) {
  if (!values("stop")) return null;
  const level = fraction(values("level"), "level", 95);
  return values("stop") === "proven" ? { confidence: level, proven: true } :
    { [values("stop")]: level };
}

/**
 * The daemon takes null as absent.
 * @param {Values} values
 */
function studyOf(values) {
  /** @param {string} name */
  const optionalNumber = (name) => values(name) ? parseNumber(values(name)) : null;
  return {
    name: values("name"),
    kind: isTrial(values) ? "trial" : "simulation",
    blinded: values("kind") === "blinded" || null,
    outcome_days: isTrial(values) ? optionalNumber("outcome_days") : null,
    goal: values("goal"),
    budget: Number(values("budget")),
    designs: designsOf(values),
    stop: stopOf(values),
    rule: values("rule") || null,
    n0: optionalNumber("n0"),
    indifference: optionalNumber("indifference"),
  };
}

export function createStudy() {
  formDialog("New study", {
    content: fields(),
    action: "Create",
    async submit(values) {
      requireAddressable(values("name"));
      const { name } = await send("POST", "v1/studies", studyOf(values));
      location.hash = `#/studies/${name}`;
    },
  }).classList.add("wide");
}
