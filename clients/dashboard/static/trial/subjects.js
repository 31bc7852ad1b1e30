// Enrolling and following subjects: a site's or monitor's whole page, and the analyst's tab.

import { get, studyPath } from "../api.js";
import { resultShape } from "../study/question.js";
import { resultInWords } from "../study/results.js";
import { badge, button, card, fill, h, named, note } from "../ui/dom.js";
import { params, time, UNDEFINED } from "../ui/format.js";
import { fieldRow, form, input, labelled, warning } from "../ui/forms.js";
import { attempt } from "../ui/notices.js";
import { correct, makeVoid } from "../panels/observations.js";
import { assignment, enrol, enterOutcome, markMissing, unblind } from "./subject-actions.js";
import { pagedTable } from "../ui/table.js";
import { coalesced } from "../timing.js";

/** @typedef {import("../ui/table.js").Action<Subject>} Action */
/** @typedef {import("../ui/table.js").Column<Subject>} Column */
/**
 * @typedef {object} Desk
 * @property {string} name of the trial
 * @property {ResultShape} shape
 * @property {boolean} blinded
 * @property {Strata | null} strata
 * @property {"analyst" | "site" | "monitor"} user
 */
/** @typedef {{enrolment: "open" | "paused" | "closed", locked: boolean}} Openness */

const STATES = { pending: "Awaited", observed: "Recorded", missing: "Missing", void: "Void" };
const OVERDUE_CHECK_MS = 30000;

/**
 * Only the analyst sees an outcome's value. The others see that it is in.
 * @param {Desk} desk
 * @param {Subject} row
 */
function outcomeCell({ user, shape }, row) {
  const showsValue = user === "analyst" && row.state === "observed";
  const outcome = showsValue ? resultInWords(shape.outputs, row) : STATES[row.state];
  return [
    row.overdue ? badge("Overdue", "warning") : named(outcome),
    row.unblinded &&
      badge(row.outcome_after_unblinding ? "Entered after unblinding" : "Unblinded", "warning"),
    row.state === "missing" && h("small", {}, named(row.missing)),
  ];
}

/** @param {Desk} desk @returns {Column[]} */
function columns(desk) {
  const { user, blinded } = desk;
  /** @param {string} title @param {"site" | "code" | "design"} field @returns {Column} */
  const text = (title, field) => ({ title, cell: (row) => named(row[field] || UNDEFINED) });
  const seesDesign = user === "analyst" || (user === "site" && !blinded);
  return [
    { title: "Subject", cell: ({ subject, strata }) =>
      [h("strong", {}, named(subject)), h("small", {}, named(params(strata)))] },
    ...user === "site" ? [] : [text("Site", "site")],
    ...blinded ? [{ ...text("Code", "code"), style: "code" }] : [],
    ...seesDesign ? [text("Assignment", "design")] : [],
    { title: "Enrolled", style: "time minor", cell: (row) => time(row.enrolled_at).slice(0, 10) },
    { title: "Due", style: "time minor", cell: (row) => time(row.due_at).slice(0, 10) },
    { title: "Outcome", cell: (row) => outcomeCell(desk, row) },
  ];
}

/**
 * @param {Desk} desk
 * @param {() => boolean} isLocked
 * @param {(subject: string) => void} changed
 * @returns {Action[]}
 */
function actionsFor(desk, isLocked, changed) {
  const { name, blinded, user } = desk;
  if (user === "monitor") return [];
  /** @param {Subject} row */
  const observation = (row) => ({ ...row, id: Number(row.observation) });
  /** @param {Subject} row */
  const correctable = ({ state }) => user === "analyst" && state === "observed" && !isLocked();
  /** @param {Subject} row */
  const after = ({ subject }) => () => changed(subject);
  return [
    { label: "Enter outcome", when: ({ state }) => state !== "observed" && !isLocked(),
      run: (row) => enterOutcome(desk, row, after(row)) },
    { label: "Mark missing", when: ({ state }) => state === "pending" && !isLocked(),
      run: (row) => markMissing(name, row.subject, after(row)) },
    { label: "Correct", when: correctable,
      run: (row) => correct(desk, observation(row), after(row)) },
    { label: "Void", when: correctable,
      run: (row) => makeVoid(desk, observation(row), after(row)) },
    { label: "Unblind", when: () => blinded && user === "site",
      run: (row) => unblind(name, row.subject, after(row)) },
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

/** @param {Desk} desk @param {(row: Subject, status: string) => void} show */
function enrolmentForm({ name, user, strata }, show) {
  // The site is no question to ask: it comes with the token, or has a field of its own.
  const factors = Object.entries(strata ?? {}).filter(([factor]) => factor !== "site");
  const needsSite = !!strata && "site" in strata;
  const element = form({
    content: [fieldRow(
      input("Subject id", "subject", { required: true }),
      user === "analyst" &&
        input(needsSite ? "Site" : "Site (optional)", "site", { required: needsSite }),
      ...factors.map(([factor, levels], i) => labelled(factor,
        h("select", { name: `factor${i}`, required: true }, h("option", { value: "" }, "Choose…"),
          ...levels.map((level) => h("option", { value: level }, level))))))],
    action: "Enrol",
    async submit(values) {
      const levels = factors.map(([factor], i) => [factor, values(`factor${i}`)]);
      const entry = {
        subject: values("subject"),
        site: values("site") || null,
        strata: levels.length ? Object.fromEntries(levels) : null,
      };
      enrol(name, entry, (row, isNew) => {
        element.reset();
        show(row, isNew ? "Enrolled" : "Already enrolled");
      });
    },
  });
  return element;
}

/** @param {Desk} desk @param {(row: Subject, status: string) => void} show */
function searchForm({ name }, show) {
  return form({
    content: [input("Subject id", "subject", { required: true })],
    action: "Find",
    submit: async (values) =>
      show(await get(studyPath(name, "subjects", values("subject"))), "Subject"),
  });
}

/** @param {Openness} openness */
function opennessInWords({ enrolment, locked }) {
  if (locked) return "The trial's data are locked. Nothing can be entered or changed.";
  if (enrolment === "open") return "";
  return `Enrolment is ${enrolment}. Outcomes of enrolled subjects can still be entered.`;
}

/** @param {Desk} desk */
export function subjectDesk(desk) {
  const notice = h("div", { role: "status" });
  const current = h("div", { role: "status" });
  let shownSubject = "";
  let isLocked = false;
  const actions = actionsFor(desk, () => isLocked, (subject) => attempt(async () => {
    if (subject !== shownSubject) return refresh();
    return show(await get(studyPath(desk.name, "subjects", subject)), "Subject");
  }));
  /** @param {string} label @param {string} query @param {string} empty */
  const list = (label, query, empty) => pagedTable(
    { label, columns: columns(desk), key: ({ subject }) => subject, empty, actions },
    { path: () => studyPath(desk.name, "subjects") + query, plural: "subjects", size: 25 });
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

  /** Lest the last subject's assignment be taken for the next one's. */
  function hide() {
    shownSubject = "";
    current.replaceChildren();
  }

  const forms = h("div", { class: "pair", onsubmit: hide },
    desk.user !== "monitor" && card("Enrol a subject", enrolmentForm(desk, show)),
    card("Find a subject", searchForm(desk, show)));
  return {
    element: h("div", { class: "stack subjects" }, notice, forms, current,
      card("Overdue subjects", overdue.element), card("All subjects", all.element)),
    refresh,
    /** @param {Openness} openness */
    showEnrolment(openness) {
      const words = opennessInWords(openness);
      isLocked = openness.locked;
      fill(notice, words && warning(words));
    },
  };
}

/** @param {Status} status @returns {Openness} */
function opennessOf({ state, locked }) {
  if (state === "running") return { enrolment: "open", locked };
  return { enrolment: state === "paused" ? "paused" : "closed", locked };
}

/** @param {Page} page @param {Status} status @returns {Panel} */
export function subjectsTab({ signal }, status) {
  const { name, blinded, strata } = status;
  const desk = subjectDesk({ name, shape: resultShape(status), blinded, strata, user: "analyst" });
  const refresh = coalesced(desk.refresh, 700, signal);
  // A subject falls overdue without any event.
  const timer = setInterval(refresh, OVERDUE_CHECK_MS);
  signal.addEventListener("abort", () => clearInterval(timer));
  return {
    element: desk.element,
    update(latest) {
      desk.showEnrolment(opennessOf(latest));
      refresh();
    },
  };
}
