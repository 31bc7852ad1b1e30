// The audit trail: who did what, when and why.

import { studyPath, withQuery } from "../api.js";
import { coalesced } from "../timing.js";
import { card, h, named, note } from "../ui/dom.js";
import { params, shortened, time } from "../ui/format.js";
import { fieldRow, input, select } from "../ui/forms.js";
import { pagedTable } from "../ui/table.js";

const DETAIL_LENGTH = 240;
const KINDS = {
  "": "Everything",
  "enrol": "Enrolments",
  "outcome,missing,observe,import": "Results",
  "correct,void": "Corrections",
  "unblind": "Unblindings",
  "look,stop": "Looks and stops",
  "create,update,add_designs,close,reopen": "Settings and designs",
  "finish,resume,lock,unlock": "Finishing and locking",
};

/**
 * The plain fields of an entry's detail; its lists are in the export.
 * @param {Record<string, unknown>} detail
 */
function detailInWords(detail) {
  const plain = Object.entries(detail)
    .filter(([, value]) => value !== null && value !== "" && !Array.isArray(value))
    .map(([name, value]) => [`${name.replaceAll("_", " ")}:`, value]);
  return shortened(params(Object.fromEntries(plain)), DETAIL_LENGTH);
}

/**
 * The columns that the audit tab shares with a trial's report.
 * @template {Pick<AuditEntry, "at" | "actor" | "action" | "subject" | "reason">} Entry
 * @param {(entry: Entry) => Record<string, unknown>} detailOf
 * @returns {import("../ui/table.js").Column<Entry>[]}
 */
export function entryColumns(detailOf) {
  return [
    { title: "When", style: "time", cell: ({ at }) => time(at) },
    { title: "Who", cell: ({ actor }) => named(actor) },
    { title: "What", cell: (entry) => [
      entry.action.replaceAll("_", " "), " ", h("strong", {}, named(entry.subject)),
      h("small", {}, named(detailInWords(detailOf(entry))))] },
    { title: "Why", cell: ({ reason }) => named(reason) },
  ];
}

/** @type {import("../ui/table.js").Column<AuditEntry>[]} */
const COLUMNS = [
  { title: "No.", style: "number snug", cell: ({ id }) => String(id) },
  ...entryColumns((/** @type {AuditEntry} */ { detail }) => JSON.parse(detail || "{}")),
  { title: "Hash", style: "minor",
    cell: ({ hash }) => h("code", { title: hash }, hash.slice(0, 8)) },
];

/**
 * The query that the filter's fields ask for. Its days are the reader's own.
 * @param {HTMLFormElement} filter
 */
function queryOf(filter) {
  const data = new FormData(filter);
  /** @param {string} name */
  const text = (name) => String(data.get(name) ?? "").trim();
  /** @param {string} name @param {string} clock */
  const moment = (name, clock) => {
    const date = new Date(`${text(name)}T${clock}`);
    return Number.isNaN(date.getTime()) ? null : date.toISOString();
  };
  return {
    action: text("kind"),
    subject: text("subject"),
    actor: text("actor"),
    since: moment("since", "00:00:00"),
    until: moment("until", "23:59:59.999"),
  };
}

/** @param {Page} page @param {Status} status @returns {Panel} */
export function auditTab({ signal }, { name, kind }) {
  const filter = h("form", { "aria-label": "Filter" }, fieldRow(
    select("Show", "kind", KINDS),
    kind === "trial" && input("Subject", "subject", { type: "search" }),
    input("Who", "actor", { type: "search" }),
    input("From", "since", { type: "date" }),
    input("To", "until", { type: "date" })));
  const path = () => withQuery(studyPath(name, "audit"), queryOf(filter));
  const list = pagedTable(
    { label: "Audit trail", columns: COLUMNS, key: ({ id }) => id, empty: "No such entries." },
    { path, plural: "audit", size: 100 });
  filter.addEventListener("input", list.rewind);
  filter.addEventListener("submit", (event) => event.preventDefault());
  return {
    element: card("Audit trail",
      note("Oldest first, in your time zone. To check the hash chain, run ",
        h("code", {}, `ocba audit verify ${name}`), "."),
      filter, list.element),
    update: coalesced(list.refresh, 1000, signal),
  };
}
