// The pharmacist's page: which treatment each code stands for.

import { getAll, studyPath } from "../api.js";
import { button, card, h, heading, named, note } from "../ui/dom.js";
import { params, UNDEFINED } from "../ui/format.js";
import { poll } from "../live.js";
import { unblind } from "../trial/subject-actions.js";
import { table } from "../ui/table.js";

const POLL_MS = 3000;

/** @type {import("../ui/table.js").Column<Code>[]} */
const COLUMNS = [
  { title: "Code", cell: ({ code }) => h("code", {}, code) },
  { title: "Site", cell: ({ site }) => named(site || UNDEFINED) },
  { title: "Treatment", cell: ({ design }) => h("strong", {}, named(design)) },
  { title: "Parameters", cell: (row) => named(params(row.params)) },
];

/** @param {HTMLElement} root @param {Page} page */
export async function codesPage(root, { me, signal }) {
  if (!me.blinded) {
    root.append(heading(me.study), note("This study is not blinded, so it has no codes."));
    return;
  }
  /** @type {Code[]} */
  let codes = [];
  const list = table({ label: "Codes", columns: COLUMNS, key: ({ code }) => code,
    empty: "No such code. A code appears here when its subject is enrolled." });
  const search = h("input",
    { type: "search", placeholder: "Find a code", "aria-label": "Find a code", oninput: show });

  function show() {
    const wanted = search.value.trim().toLowerCase();
    list.show(codes.filter(({ code }) => code.toLowerCase().includes(wanted)));
  }

  root.append(
    heading(me.study, h("div", { class: "buttons toolbar" },
      button("Emergency unblinding", () => unblind(me.study, null, show)))),
    card("Codes", note("Keep this list from the sites and from whoever assesses outcomes."),
      h("div", { class: "buttons" }, search), list.element));
  await poll(async () => {
    codes = await getAll(studyPath(me.study, "codes"), "codes");
    show();
  }, POLL_MS, signal);
}
