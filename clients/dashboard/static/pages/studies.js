// The list of studies, or how to start when there are none.

import { getAll } from "../api.js";
import { createStudy } from "../create/form.js";
import { bar, button, h, heading, named } from "../ui/dom.js";
import { noStudies } from "../panels/first-steps.js";
import { count, counted, pcs, UNDEFINED } from "../ui/format.js";
import { poll } from "../live.js";
import { table } from "../ui/table.js";
import { goal, stateBadge } from "../study/wording.js";

const POLL_MS = 2000;
const SHOWN = 200;

/**
 * The PCS beside it is that of the whole answer, which may be several designs or none.
 * @param {StudySummary} study
 */
function leader({ best, selected, pcs: chance }) {
  if (best === null) return chance === null ? UNDEFINED : "None is feasible";
  return [named(best), selected.length > 1 && ` and ${count(selected.length - 1)} more`];
}

/** @type {import("../ui/table.js").Column<StudySummary>[]} */
const COLUMNS = [
  { title: "Study", cell: (study) => [
    h("a", { href: `#/studies/${study.name}`, class: "name" }, study.name),
    h("small", { class: "minor" },
      `${study.kind}, ${counted(study.design_count, "design")}, ${goal(study)}`)] },
  { title: "State", cell: stateBadge },
  { title: "Progress", style: "progress", cell: ({ observed, pending, budget }) => [
    `${count(observed)} of ${count(budget)}`, bar(observed / budget, pending / budget)] },
  { title: "Leader", cell: leader },
  { title: "PCS", style: "number", cell: pcs },
];

/** @param {HTMLElement} root @param {Page} page */
export function studiesPage(root, { me, signal }) {
  const mayCreate = me.role === "admin" && me.study === "*";
  /** @type {StudySummary[]} */
  let studies = [];
  const list = table(
    { label: "Studies", columns: COLUMNS, key: ({ name }) => name, empty: "No name matches." });
  const search = h("input", { type: "search", placeholder: "Filter by name",
    "aria-label": "Filter by name", hidden: true, oninput: show });
  const overflow = h("p", { class: "note", hidden: true },
    `The newest ${SHOWN} are shown. Filter by name for the others.`);
  const listCard = h("div", { class: "card studies", hidden: true }, list.element, overflow);
  const empty = noStudies(me, mayCreate);
  empty.hidden = true;

  function show() {
    const wanted = search.value.trim().toLowerCase();
    const matching = studies.filter(({ name }) => name.toLowerCase().includes(wanted));
    list.show(matching.slice(0, SHOWN));
    overflow.hidden = matching.length <= SHOWN;
    search.hidden = studies.length <= 10 && !wanted;
    listCard.hidden = !studies.length;
    empty.hidden = !listCard.hidden;
  }

  root.append(heading("Studies", h("div", { class: "buttons toolbar" }, search,
    mayCreate && button("New study", createStudy, "primary"))), listCard, empty);
  return poll(async () => {
    studies = await getAll("v1/studies", "studies");
    studies.sort((a, b) => b.created_at.localeCompare(a.created_at));
    show();
  }, POLL_MS, signal);
}
