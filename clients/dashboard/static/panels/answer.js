// The top of a study: one sentence, its warnings, then who leads, how sure and how much longer.

import { hasNoRival } from "../study/designs.js";
import { headline, namesInWords } from "../study/headline.js";
import { asksForTheBest, estimateOf, isUnnamed, mainOutput, meanLabel } from "../study/question.js";
import { bar, fill, h, named } from "../ui/dom.js";
import * as format from "../ui/format.js";
import { designName, finishReason, stopRule, unit } from "../study/wording.js";

const PACE_WINDOW_MS = 120000;
const PACE_SHORTEST_MS = 5000;
const PACE_REVIEW_MS = 10000;
const PACE_FEWEST_CHANGES = 4;

/** Gives a function from the count observed to results a second lately, or 0 if unknown. */
function paceMeter() {
  /** @type {{at: number, observed: number}[]} */
  let changes = [];
  /** @param {number} observed */
  return (observed) => {
    const now = performance.now();
    if (changes.at(-1)?.observed !== observed) changes.push({ at: now, observed });
    changes = changes.filter(({ at }) => now - at < PACE_WINDOW_MS);
    if (changes.length < PACE_FEWEST_CHANGES || now - changes[0].at < PACE_SHORTEST_MS) return 0;
    return 1000 * (observed - changes[0].observed) / (now - changes[0].at);
  };
}

/** @param {Content} figure @param {...Content} lines */
function tileContent(figure, ...lines) {
  return [h("p", { class: "figure" }, figure),
    ...lines.map((line) => typeof line === "string" && line ? h("p", {}, line) : line)];
}

/**
 * A line for each output that the question turns on.
 * @param {Status} status
 * @param {Design} design
 */
function outputLines(status, design) {
  const constrained = status.constraints.map(({ output }) => output);
  const shown = status.outputs
    .filter((output) => output === mainOutput(status) || constrained.includes(output.name));
  return shown.map((output) => {
    const { mean, interval } = format.estimate(estimateOf(status, design, output.name));
    const range = interval === format.UNDEFINED ? "" : ` (${interval})`;
    return h("p", {}, named(`${meanLabel(status, output)}: ${mean}${range}`));
  });
}

/** @param {Status} status */
function whoLeads(status) {
  const { selected, best } = status;
  if (best === null) {
    const isAnswer = status.constraints.length > 0 && status.pcs !== null;
    return isAnswer ? tileContent("None", "No design's means meet the constraints.") :
      tileContent(format.UNDEFINED, "No design leads yet.");
  }
  if (selected.length > 1) {
    return tileContent(format.counted(selected.length, "design"),
      h("p", {}, "Best first: ", ...namesInWords(selected)));
  }
  const leader = status.designs.find(({ name }) => name === best);
  if (!leader) return tileContent(designName(best));
  const results = format.counted(leader.n, unit(status));
  if (!isUnnamed(status.outputs)) {
    return tileContent(designName(best), ...outputLines(status, leader),
      `From ${results}, with 95% credible intervals`);
  }
  const { mean, interval } = format.estimate(leader);
  return tileContent(designName(best),
    `${meanLabel(status, mainOutput(status))} ${mean} from ${results}`,
    leader.interval && `95% credible interval ${interval}`);
}

/**
 * Where pairing saves next to nothing, the daemon's warning says so.
 * @param {Status} status
 */
function pairingInWords({ pairing }) {
  const saving = pairing?.saving ?? 0;
  return saving >= 1.1 && `Differences are ${format.count(Number(saving.toPrecision(2)))} times ` +
    "less noisy than with separate seeds.";
}

/** @param {Status} status */
function howSure(status) {
  const { pcs, pcs_se, log10_pfs } = status;
  if (asksForTheBest(status) && hasNoRival(status)) {
    return tileContent(format.UNDEFINED, "Nothing is left to compare.");
  }
  if (pcs === null) {
    return tileContent(format.UNDEFINED,
      `Each design first gets ${format.counted(status.n0, unit(status))}.`);
  }
  const atMost = status.pcs_is_bound ? "at most " : "";
  return tileContent(format.pcs(status), "Probability of correct selection (PCS)",
    log10_pfs !== null && pcs >= 0.9 &&
      `Chance of a wrong pick: ${atMost}${format.tinyProbability(log10_pfs)}`,
    status.pcs_is_bound && "A lower bound: the true figure may be higher.",
    pairingInWords(status),
    !!pcs_se && `Monte Carlo error: ${format.points(pcs_se)} percentage points`);
}

/** @param {Status} status @param {number} left */
function stopEstimate(status, left) {
  const needed = status.estimated_samples_to_stop;
  const target = stopRule(status);
  if (needed === null) return target && `Stops early at ${target}.`;
  if (needed === 0) return `The stop holds: ${target}.`;
  const more = format.counted(Number(needed.toPrecision(2)), `more ${unit(status)}`);
  return `Estimate: about ${more} to reach ${target || "the stop"}` +
    `${needed > left ? ", beyond the budget" : ""}.`;
}

/** @param {Status} status */
function pendingInWords({ kind, state, pending, waiting }) {
  const held = pending - waiting;
  return [
    held > 0 && `${format.count(held)} ${kind === "trial" ? "awaited" : "in flight"}`,
    waiting > 0 && `${format.count(waiting)} waiting for a worker`,
    pending > 0 && state === "draining" && "nothing new is handed out",
  ].filter(Boolean).join("; ");
}

/** @param {Status} status @param {number} pace */
function howMuchLonger(status, pace) {
  const { observed, pending, budget } = status;
  const progress = bar(observed / budget, pending / budget);
  if (status.state === "finished") return tileContent("Finished", progress, finishReason(status));
  const left = Math.max(0, budget - observed);
  const toGo = Math.min(left, status.estimated_samples_to_stop || left);
  const more = format.counted(left, `more ${unit(status)}`);
  return tileContent(status.stop && left ? `At most ${more}` : more, progress,
    pendingInWords(status),
    status.paused && "Paused: nothing new is handed out.",
    stopEstimate(status, left),
    pace > 0 && !status.paused && `Roughly ${format.duration(toGo / pace)} at the recent pace.`);
}

/** @returns {Panel} */
export function answer() {
  const sentence = h("p", { class: "headline" });
  const warnings = h("ul", { class: "warnings", "aria-label": "Warnings" });
  const titles = ["Who leads", "How sure", "How much longer"];
  const bodies = titles.map(() => h("div"));
  const tiles = titles.map((title, i) =>
    h("section", { class: "tile", "aria-label": title }, h("h2", {}, title), bodies[i]));
  const paceAt = paceMeter();
  let review = 0;
  /**
   * No event says that results have stopped coming, so a time on show is reviewed.
   * @param {Status} status
   */
  function showRemainder(status) {
    const pace = paceAt(status.observed);
    fill(bodies[2], ...howMuchLonger(status, pace));
    clearTimeout(review);
    if (pace > 0) review = setTimeout(() => showRemainder(status), PACE_REVIEW_MS);
  }
  return {
    element: h("div", { class: "stack" }, sentence, warnings,
      h("div", { class: "tiles" }, ...tiles)),
    update(status) {
      fill(sentence, ...headline(status));
      fill(warnings, ...status.warnings.map((text) => h("li", { class: "callout" }, text)));
      fill(bodies[0], ...whoLeads(status));
      fill(bodies[1], ...howSure(status));
      showRemainder(status);
    },
  };
}
