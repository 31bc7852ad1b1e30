// The audit trail: who did what, when and why.

import { studyPath } from "../api.js";
import { card, h, named, note } from "../ui/dom.js";
import { params, shortened, time } from "../ui/format.js";
import { pagedTable } from "../ui/table.js";
import { coalesced } from "../timing.js";

const DETAIL_LENGTH = 240;

/**
 * The plain fields of an entry; its lists are in the export.
 * @param {AuditEntry} entry
 */
function detailOf({ detail }) {
  const plain = Object.entries(JSON.parse(detail || "{}"))
    .filter(([, value]) => value !== null && value !== "" && !Array.isArray(value))
    .map(([name, value]) => [`${name.replaceAll("_", " ")}:`, value]);
  return shortened(params(Object.fromEntries(plain)), DETAIL_LENGTH);
}

/** @type {import("../ui/table.js").Column<AuditEntry>[]} */
const COLUMNS = [
  { title: "No.", style: "number snug", cell: ({ id }) => String(id) },
  { title: "When", style: "time", cell: ({ at }) => time(at) },
  { title: "Who", cell: ({ actor }) => named(actor) },
  { title: "What", cell: (entry) => [
    entry.action.replaceAll("_", " "), " ", h("strong", {}, named(entry.subject)),
    h("small", {}, named(detailOf(entry)))] },
  { title: "Why", cell: ({ reason }) => named(reason) },
  { title: "Hash", style: "minor",
    cell: ({ hash }) => h("code", { title: hash }, hash.slice(0, 8)) },
];

/** @param {Page} page @param {Status} status @returns {Panel} */
export function auditTab({ signal }, { name }) {
  const list = pagedTable(
    { label: "Audit trail", columns: COLUMNS, key: ({ id }) => id, empty: "No entries." },
    { path: () => studyPath(name, "audit"), plural: "audit", size: 100 });
  return {
    element: card("Audit trail",
      note("Oldest first, in your time zone. To check the hash chain, run ",
        h("code", {}, `ocba audit verify ${name}`), "."),
      list.element),
    update: coalesced(list.refresh, 1000, signal),
  };
}
