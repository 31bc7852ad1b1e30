// The top of a study: one sentence, its warnings, then who leads, how sure and how much longer.

import { hasNoRival } from "../study/designs.js";
import { bar, fill, h } from "../ui/dom.js";
import * as format from "../ui/format.js";
import { designName, finishReason, headline, stopRule, unit } from "../ui/wording.js";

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

/** @param {Status} status */
function whoLeads(status) {
  const leader = status.designs.find(({ name }) => name === status.best);
  if (status.best === null) return tileContent(format.UNDEFINED, "No design leads yet.");
  if (!leader) return tileContent(designName(status.best));
  const { mean, interval } = format.estimate(leader);
  return tileContent(designName(leader.name),
    `Mean ${mean} from ${format.counted(leader.n, unit(status))}`,
    leader.interval && `95% credible interval ${interval}`);
}

/** @param {Status} status */
function howSure(status) {
  const { pcs, pcs_se, log10_pfs } = status;
  if (hasNoRival(status)) return tileContent(format.UNDEFINED, "Nothing is left to compare.");
  if (pcs === null) {
    return tileContent(format.UNDEFINED,
      `Each design first gets ${format.counted(status.n0, unit(status))}.`);
  }
  return tileContent(format.probability(pcs), "Probability of correct selection (PCS)",
    log10_pfs !== null && pcs >= 0.9 &&
      `Chance of a wrong pick: ${format.tinyProbability(log10_pfs)}`,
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

/** @param {Status} status @param {number} pace */
function howMuchLonger(status, pace) {
  const { observed, pending, budget } = status;
  const progress = bar(observed / budget, pending / budget);
  if (status.state === "finished") return tileContent("Finished", progress, finishReason(status));
  const left = Math.max(0, budget - observed);
  const toGo = Math.min(left, status.estimated_samples_to_stop || left);
  const waiting = status.kind === "trial" ? "awaited" : "in flight";
  const more = format.counted(left, `more ${unit(status)}`);
  return tileContent(status.stop && left ? `At most ${more}` : more, progress,
    pending > 0 && `${format.count(pending)} ${waiting}` +
      `${status.state === "draining" ? "; nothing new is handed out" : ""}`,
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
