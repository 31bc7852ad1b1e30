// A study as it stands at one moment, laid out for paper.

import { get, getAll, studyPath } from "../api.js";
import { designColumns } from "../panels/designs-table.js";
import { contenders, isComplete } from "../study/designs.js";
import { button, card, h, heading, note } from "../ui/dom.js";
import { count, params, time } from "../ui/format.js";
import { meansChart } from "../charts/means.js";
import { pcsChart } from "../charts/pcs.js";
import { sharesChart } from "../charts/shares.js";
import { answer } from "../panels/answer.js";
import { table } from "../ui/table.js";
import { description, stateBadge, stopRule } from "../ui/wording.js";

const LISTED = 50;

/**
 * A status holds the first 1,000 designs, which may leave out the leader.
 * @param {string} study
 */
async function statusWithContenders(study) {
  /** @type {Status} */
  const status = await get(studyPath(study));
  if (isComplete(status)) return status;
  const { designs } = await get(`${studyPath(study, "designs")}?sort=-p_best&limit=${LISTED}`);
  return { ...status, designs };
}

/** @param {Status} status */
function designsCard(status) {
  const columns = designColumns(() => status).filter(({ title }) => title !== "Pending");
  const view = table({ label: "Designs", columns, key: ({ name }) => name, empty: "" });
  view.show(contenders(status, LISTED));
  return card("Designs", status.design_count > LISTED &&
    note(`The ${LISTED} likeliest of ${count(status.design_count)}.`), view.element);
}

/** @param {Me} me @param {Status} status */
function settingsCard(me, status) {
  const settings = {
    Rule: status.rule,
    Stop: stopRule(status) || "at the budget",
    Indifference: String(status.indifference),
    "First results a design": count(status.n0),
    Prior: status.correlated_prior ? "correlated" : params({ ...status.prior }) || "default",
    ...status.kind === "simulation" &&
      { Seed: String(status.seed), Failures: count(status.failures) },
    Created: time(status.created_at),
    Software: `ocbad ${me.version}`,
  };
  return card("Settings", h("dl", {}, ...Object.entries(settings)
    .map(([name, value]) => h("div", {}, h("dt", {}, name), h("dd", {}, value)))));
}

/** @param {Status} status */
function readingCard({ kind }) {
  return card("How to read this", note(
    "PCS is the posterior probability that the leader has the best true mean, taking results " +
    "as normally distributed. It is a belief under that model, not a guaranteed error rate. " +
    "Designs were sampled adaptively, so their means are biased estimates.",
    kind === "trial" && " This report is no test of efficacy and says nothing of toxicity."));
}

/** @param {HTMLElement} root @param {Page} page @param {string} study */
export async function reportPage(root, page, study) {
  const [status, history] = await Promise.all(
    [statusWithContenders(study), getAll(studyPath(study, "history"), "history")]);
  if (page.signal.aborted) return;
  const panels = [answer(), meansChart(page), pcsChart(page, history), sharesChart(page)];
  const [top, ...charts] = panels.map(({ element }) => element);
  const zone = Intl.DateTimeFormat().resolvedOptions().timeZone;
  root.classList.add("report");
  root.append(
    h("div", {},
      heading(study, stateBadge(status), h("div", { class: "buttons toolbar" },
        h("a", { class: "button", href: `#/studies/${study}` }, "Back to the study"),
        button("Print", () => print(), "primary"))),
      note(`${description(status)} · as of ${time(new Date())} ${zone}`)),
    top, h("div", { class: "charts" }, ...charts),
    designsCard(status), settingsCard(page.me, status), readingCard(status));
  panels.forEach((panel) => panel.update(status));
}
