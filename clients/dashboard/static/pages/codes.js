// The pages of a pharmacist and a dispenser: which treatment a code stands for.

import { get, getAll, studyPath } from "../api.js";
import { poll } from "../live.js";
import { assignment, unblind } from "../trial/subject-actions.js";
import { badge, button, card, h, heading, named, note } from "../ui/dom.js";
import { params, UNDEFINED } from "../ui/format.js";
import { form, input, warning } from "../ui/forms.js";
import { table } from "../ui/table.js";

const POLL_MS = 3000;

/** @type {import("../ui/table.js").Column<Code>[]} */
const COLUMNS = [
  { title: "Code", cell: ({ code }) => h("code", {}, code) },
  { title: "Site", cell: ({ site }) => named(site || UNDEFINED) },
  { title: "Treatment", cell: ({ design, closed }) =>
    [h("strong", {}, named(design)), !!closed && badge("Closed", "warning")] },
  { title: "Parameters", cell: (row) => named(params(row.params)) },
];

/**
 * One code at a time: the last answer goes as soon as another is typed.
 * @param {string} study
 */
function lookUp(study) {
  const answer = h("div", { class: "stack", role: "status" });
  const search = form({
    content: [input("Code", "code", { required: true })],
    action: "Look up",
    async submit(values) {
      /** @type {Code} */
      const found = await get(studyPath(study, "codes", values("code")));
      answer.replaceChildren(
        assignment(`Code ${found.code} is`, found.design, params(found.params)));
      if (found.closed) answer.append(warning("This treatment is closed. Ask before dispensing."));
    },
  });
  search.addEventListener("input", () => answer.replaceChildren());
  return card("Look up a code", search, answer);
}

/** @param {HTMLElement} root @param {Page} page */
async function listCodes(root, { me, signal }) {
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
    card("Codes",
      note("Keep this list from the sites and from whoever assesses outcomes. " +
        "How often each treatment appears also hints at which one leads."),
      h("div", { class: "buttons" }, search), list.element));
  await poll(async () => {
    codes = await getAll(studyPath(me.study, "codes"), "codes");
    show();
  }, POLL_MS, signal);
}

/** @param {HTMLElement} root @param {Page} page */
export async function codesPage(root, page) {
  const { study, blinded, role } = page.me;
  if (!blinded) root.append(heading(study), note("This study is not blinded, so it has no codes."));
  else if (role === "dispenser") root.append(heading(study), lookUp(study));
  else await listCodes(root, page);
}
