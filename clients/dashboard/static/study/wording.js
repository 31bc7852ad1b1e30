// How a study is put into words, on every page alike.

import { asksForTheBest, objectiveInWords } from "./question.js";
import { badge, named } from "../ui/dom.js";
import { counted, level } from "../ui/format.js";

export const RULES = Object.fromEntries(
  ["ocba-u", "ocba-u-plus", "ocba-k", "ei", "equal"].map((rule) => [rule, rule]));

const FINISHED = {
  budget: "The budget is spent.",
  pcs: "The target probability was reached.",
  confidence: "The confidence stop was met.",
  futility: "No design is likely to beat the control by the margin.",
  ended: "It was finished by hand.",
  no_open_designs: "No design is left open.",
};

/**
 * What one observation is called.
 * @param {StudySummary} study
 */
export function unit(study) {
  return study.kind === "trial" ? "outcome" : "run";
}

/** @param {StudySummary & {locked?: boolean}} study */
export function stateBadge({ state, locked, damaged }) {
  if (damaged) return badge("Damaged", "warning");
  const tone = state === "paused" ? "warning" : state === "finished" ? "plain" : "accent";
  return badge(state[0].toUpperCase() + state.slice(1) + (locked ? ", locked" : ""), tone);
}

/** @param {StudySummary} study */
export function finishReason(study) {
  return study.finish_reason ? FINISHED[study.finish_reason] : "";
}

/** @param {StudySummary} study */
export function goal(study) {
  return study.goal === "max" ? "higher is better" : "lower is better";
}

/** @param {Status} status */
export function description(status) {
  const kind = status.kind === "simulation" ? "Simulation" :
    status.blinded ? "Blinded trial" : "Trial";
  return [kind, counted(status.design_count, "design"), objectiveInWords(status),
    status.common_seeds && "common seeds"].filter(Boolean).join(" · ");
}

/** @param {Status} status */
export function stopRule({ stop }) {
  if (stop?.pcs) return `a PCS of ${level(stop.pcs)}`;
  if (!stop?.confidence) return "";
  return `${stop.proven ? "proven " : ""}${level(stop.confidence)} confidence`;
}

/**
 * A design named "67" would read as a figure.
 * @param {string} name
 */
export function designName(name) {
  return named(/^[\d.,-]+$/.test(name) ? `Design ${name}` : name);
}

/**
 * What a design in the answer is called.
 * @param {Status} status
 */
export function selectedLabel(status) {
  return asksForTheBest(status) ? "Leader" : "Selected";
}

/** @param {Me} me */
export function mayRun(me) {
  return me.role === "admin" || me.role === "analyst";
}
