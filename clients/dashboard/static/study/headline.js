// The one sentence that answers a study's question, for a reader who reads no further.

import { h, named } from "../ui/dom.js";
import { count, counted, probability } from "../ui/format.js";
import { designName, unit } from "./wording.js";
import { hasNoRival } from "./designs.js";
import { asksForTheBest, objectiveParam, requirement } from "./question.js";

const MOST_NAMED = 4;
const MOST_SPELLED_OUT = 2;

/**
 * "a, b and c", or the first few and a count of the rest.
 * @param {string[]} names
 * @param {number} [total] how many there are, if `names` holds only the first
 * @returns {Content[]}
 */
export function namesInWords(names, total = names.length) {
  const shown = total > MOST_NAMED ? names.slice(0, MOST_NAMED - 1) : names;
  /** @type {Content[]} */
  const parts = shown.map((name) => h("strong", {}, designName(name)));
  if (shown.length < total) parts.push(`${count(total - shown.length)} more`);
  return parts.flatMap((part, i) => [i > 0 && (i < parts.length - 1 ? ", " : " and "), part]);
}

/**
 * The PCS, with a word for each way in which the figure is not exact.
 * @param {StudySummary & {pcs_se?: number | null}} study
 */
function pcsInWords({ pcs, pcs_se, pcs_is_bound }) {
  const figure = probability(pcs);
  if (figure.startsWith(">")) return figure.replace(">", "over ");
  if (figure.startsWith("<")) return figure.replace("<", "under ");
  if (pcs_is_bound) return `at least ${figure}`;
  return pcs_se ? `about ${figure}` : figure;
}

/**
 * The PCS allows a design within a tolerance to be called either way. Without these words, the
 * sentence would claim more than its probability stands for.
 * @param {Constraint[]} constraints
 */
function leeway(constraints) {
  if (!constraints.some(({ tolerance }) => tolerance > 0)) return "";
  return ` (to within ${constraints.length > 1 ? "their tolerances" : constraints[0].tolerance})`;
}

/**
 * What one design must do, to follow "that".
 * @param {Status} status
 */
function requirements(status) {
  const { constraints } = status;
  if (constraints.length > MOST_SPELLED_OUT) {
    return `meets all ${constraints.length} constraints${leeway(constraints)}`;
  }
  return named(constraints.map((one) => requirement(status, one) + leeway([one])).join(" and "));
}

/** @param {Status} status @returns {Content[]} */
function claimOfOne(status) {
  const { constraints, indifference, goal, top } = status;
  const param = objectiveParam(status);
  const within = indifference > 0 ? `within ${indifference} of ` : "";
  if (!constraints.length) return [within ? ` is ${within}the best` : " is best"];
  if (top > 1) return [" is the only design that ", requirements(status)];
  const rank = param ? [goal === "min" ? "lowest " : "highest ", named(param)] : ["best design"];
  return [` is ${within}the `, ...rank, " that ", requirements(status)];
}

/** @param {Status} status @returns {Content[]} */
function claimOfSeveral({ selected, top, constraints, indifference }) {
  const which = selected.length < top ? "only" : "best";
  const meeting = ` that meet the constraint${constraints.length > 1 ? "s" : ""}` +
    leeway(constraints);
  return [` are the ${which} ${count(selected.length)}`, constraints.length > 0 && meeting,
    which === "best" && indifference > 0 && `, to within ${indifference}`];
}

/** @param {Status} status @returns {Content[]} */
function claim(status) {
  const { selected } = status;
  if (!selected.length) return [h("strong", {}, "No design"), " ", requirements(status)];
  return [...namesInWords(selected),
    ...selected.length === 1 ? claimOfOne(status) : claimOfSeveral(status)];
}

/** @param {Status} status @returns {Content[]} */
function verdict(status) {
  const { selected, pcs, observed } = status;
  if (!observed) return ["No results yet"];
  if (!selected.length && (pcs === null || !status.constraints.length)) return ["No leader yet"];
  if (asksForTheBest(status) && hasNoRival(status)) {
    return [...namesInWords(selected), " is the only design left"];
  }
  if (pcs === null) {
    return [...namesInWords(selected), selected.length > 1 ? " lead" : " leads",
      ", but it is too early to say how surely"];
  }
  const doubt = asksForTheBest(status) ? "No clear winner: " : "Not settled: ";
  // A lower bound near 0 says nothing of the probability itself.
  if (status.pcs_is_bound && pcs < 0.001) {
    return [doubt, ...claim(status), " on the results so far"];
  }
  return [pcs < 0.5 && doubt, ...claim(status), asksForTheBest(status) ? "" : ",",
    " with probability ", h("strong", {}, pcsInWords(status))];
}

/** @param {Status} status @returns {Content[]} */
export function headline(status) {
  const used = `${count(status.observed)} of ${counted(status.budget, unit(status))}`;
  return [...verdict(status), "; ",
    h("span", {}, `${used} ${status.kind === "trial" ? "are in" : "used"}.`)];
}
