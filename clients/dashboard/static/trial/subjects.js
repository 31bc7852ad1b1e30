// Enrolling and following subjects: a site's whole page, and a tab for the analyst.

import { get, studyPath } from "../api.js";
import { badge, button, card, h, named, note } from "../ui/dom.js";
import { params, time, UNDEFINED } from "../ui/format.js";
import { fieldRow, form, input } from "../ui/forms.js";
import { attempt } from "../ui/notices.js";
import { correct, makeVoid } from "../panels/observations.js";
import { assignment, enrol, enterOutcome, markMissing, unblind } from "./subject-actions.js";
import { pagedTable } from "../ui/table.js";
import { coalesced } from "../timing.js";

/** @typedef {import("../ui/table.js").Action<Subject>} Action */
/** @typedef {import("../ui/table.js").Column<Subject>} Column */
/** @typedef {{study: string, blinded: boolean, analyst: boolean}} Desk */

const STATES = { pending: "Awaited", observed: "Recorded", missing: "Missing", void: "Void" };
const OVERDUE_CHECK_MS = 30000;

/**
 * A site sees that an outcome is in, never its value.
 * @param {Desk} desk
 * @param {Subject} row
 */
function outcomeCell({ analyst }, { state, value, missing, overdue, unblinded }) {
  return [
    overdue ? badge("Overdue", "warning") :
      analyst && state === "observed" ? String(value) : STATES[state],
    unblinded && badge("Unblinded", "warning"),
    state === "missing" && h("small", {}, named(missing)),
  ];
}

/** @param {Desk} desk @returns {Column[]} */
function columns(desk) {
  /** @param {string} title @param {"site" | "code" | "design"} field @returns {Column} */
  const text = (title, field) => ({ title, cell: (row) => named(row[field] || UNDEFINED) });
  return [
    { title: "Subject", cell: ({ subject }) => h("strong", {}, named(subject)) },
    ...desk.analyst ? [{ ...text("Site", "site"), style: "minor" }] : [],
    ...desk.blinded ? [{ ...text("Code", "code"), style: "code" }] : [],
    ...desk.analyst || !desk.blinded ? [text("Assignment", "design")] : [],
    { title: "Enrolled", style: "time minor", cell: (row) => time(row.enrolled_at).slice(0, 10) },
    { title: "Due", style: "time minor", cell: (row) => time(row.due_at).slice(0, 10) },
    { title: "Outcome", cell: (row) => outcomeCell(desk, row) },
  ];
}

/** @param {Desk} desk @param {(subject: string) => void} changed @returns {Action[]} */
function actionsFor({ study, blinded, analyst }, changed) {
  /** @param {Subject} row */
  const observation = ({ observation: id, value, subject }) => ({ id: Number(id), value, subject });
  /** @param {Subject} row */
  const correctable = ({ state }) => analyst && state === "observed";
  /** @param {Subject} row */
  const after = ({ subject }) => () => changed(subject);
  return [
    { label: "Enter outcome", when: ({ state }) => state !== "observed",
      run: (row) => enterOutcome(study, row.subject, after(row)) },
    { label: "Mark missing", when: ({ state }) => state === "pending",
      run: (row) => markMissing(study, row.subject, after(row)) },
    { label: "Correct", when: correctable,
      run: (row) => correct(study, observation(row), after(row)) },
    { label: "Void", when: correctable,
      run: (row) => makeVoid(study, observation(row), after(row)) },
    { label: "Unblind", when: () => blinded && !analyst,
      run: (row) => unblind(study, row.subject, after(row)) },
  ];
}

/** @param {Desk} desk @param {Action[]} actions @param {Subject} row @param {string} status */
function subjectCard(desk, actions, row, status) {
  return h("section", { class: "card subject", "aria-label": "Subject" },
    h("div", { class: "fields" },
      assignment(status, row.subject),
      row.code !== null && assignment("Code", row.code),
      row.design !== undefined && assignment("Assignment", row.design, params(row.params)),
      h("div", {}, note("Outcome"), h("p", {}, ...outcomeCell(desk, row)),
        row.state === "pending" && note(`Due ${time(row.due_at).slice(0, 10)}`))),
    h("div", { class: "buttons" }, ...actions.filter(({ when }) => when(row))
      .map(({ label, run }) => button(label, () => run(row)))));
}

/**
 * @param {Desk} desk
 * @param {(row: Subject, status: string) => void} show
 * @param {() => void} hide lest the last subject's assignment be taken for the next one's
 */
function entryForms({ study, analyst }, show, hide) {
  const idField = () => input("Subject id", "subject", { required: true });
  const enrolment = form({
    content: [fieldRow(idField(), analyst && input("Site (optional)", "site"))],
    action: "Enrol",
    submit: async (values) => enrol(study, values("subject"), values("site"), (row, isNew) => {
      enrolment.reset();
      show(row, isNew ? "Enrolled" : "Already enrolled");
    }),
  });
  const search = form({
    content: [idField()],
    action: "Find",
    submit: async (values) =>
      show(await get(studyPath(study, "subjects", values("subject"))), "Subject"),
  });
  return h("div", { class: "pair", onsubmit: hide }, card("Enrol a subject", enrolment),
    card("Find a subject", search));
}

/** @param {Desk} desk */
export function subjectDesk(desk) {
  const current = h("div", { role: "status" });
  let shownSubject = "";
  const actions = actionsFor(desk, (subject) => attempt(async () => {
    if (subject !== shownSubject) return refresh();
    return show(await get(studyPath(desk.study, "subjects", subject)), "Subject");
  }));
  /** @param {string} label @param {string} query @param {string} empty */
  const list = (label, query, empty) => pagedTable(
    { label, columns: columns(desk), key: ({ subject }) => subject, empty, actions },
    { path: () => studyPath(desk.study, "subjects") + query, plural: "subjects", size: 25 });
  const overdue = list("Overdue subjects", "?overdue=true", "No outcome is overdue.");
  const all = list("All subjects", "", "Nobody is enrolled yet.");

  async function refresh() {
    await Promise.all([overdue.refresh(), all.refresh()]);
  }

  /** @param {Subject} row @param {string} status */
  function show(row, status) {
    shownSubject = row.subject;
    current.replaceChildren(subjectCard(desk, actions, row, status));
    current.scrollIntoView({ block: "nearest" });
    attempt(refresh);
  }

  function hide() {
    shownSubject = "";
    current.replaceChildren();
  }

  return {
    element: h("div", { class: "stack" }, entryForms(desk, show, hide), current,
      card("Overdue subjects", overdue.element), card("All subjects", all.element)),
    refresh,
  };
}

/** @param {Page} page @param {Status} status @returns {Panel} */
export function subjectsTab({ signal }, { name, blinded }) {
  const { element, refresh } = subjectDesk({ study: name, blinded, analyst: true });
  const update = coalesced(refresh, 700, signal);
  // A subject falls overdue without any event.
  const timer = setInterval(update, OVERDUE_CHECK_MS);
  signal.addEventListener("abort", () => clearInterval(timer));
  return { element, update };
}
