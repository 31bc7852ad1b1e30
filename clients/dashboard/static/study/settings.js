// A study's settings in words, as a report lists them.

import { count, counted, level, params, time } from "../ui/format.js";
import { isUnnamed, objectiveInWords, outputLabel, requirement } from "./question.js";
import { stopRule } from "./wording.js";

/** @param {Status} status @param {Constraint} constraint */
function constraintInWords(status, constraint) {
  const { tolerance, close_at } = constraint;
  return requirement(status, constraint) + (tolerance ? `, to within ${tolerance}` : "") +
    (close_at ? ` (closed once ${level(close_at)} likely not to)` : "");
}

/** @param {Output} output */
function outputInWords(output) {
  return outputLabel(output) + (output.type === "binary" ? " (yes or no)" : "");
}

/** @param {Status} status */
function questionSettings(status) {
  const { outputs, constraints, top, control } = status;
  return {
    ...!isUnnamed(outputs) && { Outputs: outputs.map(outputInWords).join(", ") },
    Goal: objectiveInWords(status),
    ...constraints.length > 0 && {
      "A design qualifies if it": constraints.map((one) => constraintInWords(status, one))
        .join("; "),
    },
    ...top > 1 && { "Designs to select": count(top) },
    ...control !== null && { Control: control },
  };
}

/** @param {Status} status */
function trialSettings({ blinded, strata, looks, futility, outcome_days, designs }) {
  const factors = Object.entries(strata ?? {})
    .map(([name, levels]) => levels.length ? `${name} (${levels.join(", ")})` : name);
  const floors = designs.filter(({ min_share }) => min_share)
    .map(({ name, min_share }) => `${name} ${level(Number(min_share))}`);
  return {
    "Blinded": blinded ? "yes" : "no",
    "Least shares": floors.join(", ") || "none",
    "Strata": factors.join("; ") || "none",
    "Looks": looks ? `at ${looks.join(", ")} outcomes` : "after every outcome",
    "Futility": futility ? `each design's chance of beating the control by ${futility.margin} ` +
      `is under ${level(futility.probability)}` : "no stop",
    "Outcome due after": counted(Number(outcome_days), "day"),
  };
}

/** @param {Status} status */
function priorInWords({ prior, correlated_prior }) {
  if (correlated_prior) return "correlated";
  /** @type {Params} */
  const figures = { ...prior };
  const isDefault = !prior || (figures.lambda === 0 && figures.a === 0.5 && figures.b === 0);
  return isDefault ? "default" : params(figures);
}

/** @param {Status} status @returns {Record<string, string>} */
export function settingsInWords(status) {
  const simulationSettings = {
    Seed: String(status.seed) + (status.common_seeds ? ", common to all designs" : ""),
    Failures: count(status.failures),
  };
  return {
    ...questionSettings(status),
    "Budget": count(status.budget),
    "Rule": status.rule,
    "Stop": stopRule(status) || "at the budget",
    "Indifference": String(status.indifference),
    "First results a design": count(status.n0),
    "Prior": priorInWords(status),
    ...status.kind === "trial" ? trialSettings(status) : simulationSettings,
    "Created": time(status.created_at),
  };
}
