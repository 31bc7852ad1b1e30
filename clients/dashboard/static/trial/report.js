// The parts of the printed report that only a trial has.

import { entryColumns } from "../panels/audit.js";
import { card, facts, h, named, note } from "../ui/dom.js";
import { count, number, probability, share, time, UNDEFINED } from "../ui/format.js";
import { staticTable } from "../ui/table.js";
import { conduct } from "./progress.js";

/** @template Row @typedef {import("../ui/table.js").Column<Row>} Column */

/** @type {Record<string, string>} */
const DECISIONS = {
  continue: "continue",
  pcs: "stop, as the PCS reached its level",
  confidence: "stop, as the confidence was reached",
  futility: "stop for futility",
  no_open_designs: "stop, as no design was left open",
};

/**
 * @param {string} title
 * @param {string} first the heading of the groups' names
 * @param {EnrolmentGroup[]} groups
 * @param {Design[]} designs to count each group's subjects by
 */
function enrolmentTable(title, first, groups, designs) {
  /** @type {(name: string, of: (group: EnrolmentGroup) => number) => Column<EnrolmentGroup>} */
  const figure = (name, of) => ({ title: name, style: "number", cell: (row) => count(of(row)) });
  return staticTable(title, [
    { title: first,
      cell: ({ factor, name }) => named(factor ? `${factor}: ${name}` : name ?? "No site") },
    figure("Enrolled", ({ enrolled }) => enrolled),
    figure("Outcomes", ({ observed }) => observed),
    figure("Awaited", ({ pending }) => pending),
    figure("Missing", ({ missing }) => missing),
    figure("Void", (group) => group.void),
    ...designs.map(({ name }, i) => figure(name, (group) => group.designs[i])),
  ], groups);
}

/** @param {TrialReport} report */
function enrolmentCard({ enrolment, status }) {
  const { total, by_design, by_site, by_stratum } = enrolment;
  return card("Enrolment",
    status.trial && facts(conduct(status, status.trial)),
    enrolmentTable("Enrolment by design", "Design", [...by_design, { ...total, name: "All" }], []),
    by_site.length > 0 && enrolmentTable("Enrolment by site", "Site", by_site, status.designs),
    by_stratum.length > 0 &&
      enrolmentTable("Enrolment by stratum", "Stratum", by_stratum, status.designs));
}

/** @param {ReportEntry} entry @param {Status} status */
function look({ at, detail }, { control, futility }) {
  /** @type {Column<Record<string, any>>[]} */
  const versusControl = [
    { title: "Less control", style: "number", cell: (row) => number(row.difference ?? null) },
    { title: "Chance better", style: "number", cell: (row) => probability(row.p_better ?? null) },
  ];
  if (futility) {
    versusControl.push({ title: "By the margin", style: "number",
      cell: (row) => probability(row.p_better_by_margin ?? null) });
  }
  return h("div", { class: "look" },
    h("h3", {}, `Look ${detail.look}, at ${count(detail.observed)} outcomes: ` +
      `${DECISIONS[detail.decision] ?? detail.decision}`),
    note(`${time(at)} · selected: `, named(detail.best ?? "none"),
      ` · PCS ${probability(detail.pcs ?? null)}`),
    staticTable(`Look ${detail.look}`, [
      { title: "Design", cell: ({ name }) => named(name) },
      { title: "Outcomes", style: "number", cell: ({ n }) => count(n) },
      { title: "Mean", style: "number", cell: ({ mean }) => number(mean ?? null) },
      ...control ? versusControl : [],
      { title: "Chance of assignment", style: "number",
        cell: (row) => share(row.probability ?? null) },
    ], detail.designs));
}

/** @param {TrialReport} report */
function looksCard({ looks, status }) {
  if (!status.looks) return null;
  return card("Looks", !looks.length && note("None has been taken yet."),
    ...looks.map((entry) => look(entry, status)));
}

/** @param {TrialReport} report */
function missingCard({ missing }) {
  return card("Missing outcomes", staticTable("Missing outcomes", [
    { title: "Subject", cell: ({ subject }) => named(subject) },
    { title: "Site", cell: ({ site }) => named(site ?? UNDEFINED) },
    { title: "Design", cell: ({ design }) => named(design) },
    { title: "Why", cell: ({ reason }) => named(reason) },
  ], missing));
}

/** @param {string} title @param {ReportEntry[]} entries @param {Content} [remark] */
function entriesCard(title, entries, remark) {
  const columns = entryColumns((/** @type {ReportEntry} */ { detail }) => detail);
  return card(title, remark, staticTable(title, columns, entries));
}

/** @param {TrialReport} report */
function unblindingsCard({ unblindings, outcomes_after_unblinding: flagged, status }) {
  if (!status.blinded) return null;
  return entriesCard("Unblindings", unblindings, flagged.length > 0 &&
    h("p", { class: "callout" }, "These subjects' outcomes were entered or changed after their " +
      "unblinding: ", named(flagged.join(", "))));
}

/** @param {TrialReport} report */
function trailCard({ head, status }) {
  return card("Audit trail",
    note(`It has ${count(head.entries)} entries. This hash of the last one vouches for them all; `,
      h("code", {}, `ocba audit verify ${status.name}`), " recomputes it, and every assignment."),
    h("code", { class: "hash" }, head.hash));
}

/** @param {TrialReport} report @returns {Content[]} */
export function trialCards(report) {
  const cutShort = report.truncated && h("p", { class: "callout" },
    "Some of the lists below are too long to be whole here. The audit trail has every entry.");
  return [cutShort, enrolmentCard(report), looksCard(report), missingCard(report),
    unblindingsCard(report), entriesCard("Corrections", report.corrections),
    entriesCard("Changes and stops", report.changes), trailCard(report)];
}
