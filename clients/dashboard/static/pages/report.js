// A study as it stands at one moment, laid out for paper.

import { get, getAll, studyPath, withQuery } from "../api.js";
import { constraintChart } from "../charts/constraint.js";
import { meansChart } from "../charts/means.js";
import { pcsChart } from "../charts/pcs.js";
import { sharesChart } from "../charts/shares.js";
import { answer } from "../panels/answer.js";
import { controlComparison } from "../panels/control.js";
import { designColumns } from "../panels/designs-table.js";
import { doubt } from "../panels/doubt.js";
import { contenders, isComplete, numericParameter } from "../study/designs.js";
import { settingsInWords } from "../study/settings.js";
import { description, mayRun, stateBadge } from "../study/wording.js";
import { trialCards } from "../trial/report.js";
import { button, card, facts, h, heading, note } from "../ui/dom.js";
import { count, time } from "../ui/format.js";
import { staticTable } from "../ui/table.js";

const LISTED = 50;

/**
 * A status holds the first 1,000 designs, which may leave out the leader.
 * @param {Status} status
 * @returns {Promise<Status>}
 */
async function withContenders(status) {
  if (isComplete(status)) return status;
  const { designs } = await get(withQuery(studyPath(status.name, "designs"),
    { sort: "rank", limit: LISTED }));
  return { ...status, designs };
}

/**
 * A trial's report carries its own status, so that every figure on paper is of one moment.
 * @param {Me} me
 * @param {string} study
 * @returns {Promise<{status: Status, trial: TrialReport | null}>}
 */
async function fetchReport(me, study) {
  /** @type {Status} */
  const status = await get(studyPath(study));
  const hasTrialReport = status.kind === "trial" && mayRun(me);
  const trial = hasTrialReport ? await get(studyPath(study, "report")) : null;
  return { status: await withContenders(trial?.status ?? status), trial };
}

/** @param {Status} status */
function designsCard(status) {
  const columns = designColumns(() => status).filter(({ title }) => title !== "Pending");
  const keepsOrder = status.design_count <= LISTED && numericParameter(status.designs) !== null;
  return card("Designs",
    status.design_count > LISTED &&
      note(`The ${LISTED} likeliest of ${count(status.design_count)}.`),
    staticTable("Designs", columns, keepsOrder ? status.designs : contenders(status, LISTED)));
}

/** @param {Status} status */
function readingCard({ kind }) {
  return card("How to read this", note(
    "PCS is the posterior probability that the answer at the top is right, taking numbers as " +
    "normally distributed and outputs as independent. It is a belief under that model, not a " +
    "guaranteed error rate. Designs were sampled adaptively, so their means are biased estimates.",
    kind === "trial" && " No chance given here is a p-value: the trial's type I error comes " +
      "from simulating its design."));
}

/** @param {HTMLElement} root @param {Page} page @param {string} study */
export async function reportPage(root, page, study) {
  const [{ status, trial }, history] = await Promise.all(
    [fetchReport(page.me, study), getAll(studyPath(study, "history"), "history")]);
  if (page.signal.aborted) return;
  const top = [answer(), doubt(), ...status.control ? [controlComparison()] : []];
  const charts = [meansChart(page), pcsChart(page, history), sharesChart(page),
    ...status.constraints.map((constraint) => constraintChart(page, status, constraint))];
  const zone = Intl.DateTimeFormat().resolvedOptions().timeZone;
  const settings = { ...settingsInWords(status), Software: `ocbad ${page.me.version}` };
  root.classList.add("report");
  root.append(...h("div", {},
    h("div", {},
      heading(study, stateBadge(status), h("div", { class: "buttons toolbar" },
        h("a", { class: "button", href: `#/studies/${study}` }, "Back to the study"),
        button("Print", () => print(), "primary"))),
      note(`${description(status)} · as of ${time(new Date())} ${zone}`)),
    ...top.map(({ element }) => element),
    h("div", { class: "charts" }, ...charts.map(({ element }) => element)),
    designsCard(status),
    card(status.kind === "trial" ? "Design of the trial" : "Settings", facts(settings)),
    ...trial ? trialCards(trial) : [],
    readingCard(status)).children);
  [...top, ...charts].forEach((panel) => panel.update(status));
}
