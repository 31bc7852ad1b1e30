// How a study is put into words, on every page alike.

import { hasNoRival } from "../study/designs.js";
import { badge, h, named } from "./dom.js";
import { count, counted, level, probability } from "./format.js";

export const RULES = Object.fromEntries(
  ["ocba-u", "ocba-u-plus", "ocba-k", "ei", "equal"].map((rule) => [rule, rule]));

const FINISHED = {
  budget: "The budget is spent.",
  pcs: "The target probability was reached.",
  confidence: "The confidence stop was met.",
  no_open_designs: "No design is left open.",
};

/**
 * What one observation is called.
 * @param {StudySummary} study
 */
export function unit(study) {
  return study.kind === "trial" ? "outcome" : "run";
}

/** @param {StudySummary} study */
export function stateBadge({ state }) {
  const tone = state === "paused" ? "warning" : state === "finished" ? "plain" : "accent";
  return badge(state[0].toUpperCase() + state.slice(1), tone);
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
  return `${kind} · ${counted(status.design_count, "design")} · ${goal(status)}`;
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

/** @param {Status} status @returns {Content[]} */
function verdict(status) {
  const { best, pcs, pcs_se, indifference, observed } = status;
  if (best === null) return [observed ? "No leader yet" : "No results yet"];
  const leader = h("strong", {}, designName(best));
  if (hasNoRival(status)) return [leader, " is the only design left"];
  if (pcs === null) return [leader, " leads, but it is too early to say how surely"];
  const claim = indifference > 0 ? `is within ${indifference} of the best` : "is best";
  const exact = probability(pcs).replace(">", "over ").replace("<", "under ");
  const chance = pcs_se && /^\d/.test(exact) ? `about ${exact}` : exact;
  return [pcs < 0.5 && "No clear winner: ", leader, ` ${claim} with probability `,
    h("strong", {}, chance)];
}

/**
 * The one sentence for a reader who reads no further.
 * @param {Status} status
 */
export function headline(status) {
  const used = `${count(status.observed)} of ${counted(status.budget, unit(status))}`;
  return [...verdict(status), "; ",
    h("span", {}, `${used} ${status.kind === "trial" ? "are in" : "used"}.`)];
}

/** @param {Me} me */
export function mayRun(me) {
  return me.role === "admin" || me.role === "analyst";
}
