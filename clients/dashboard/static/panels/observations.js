// A study's observations, and their correction.

import { send, studyPath, withQuery } from "../api.js";
import { badge, card, h, named } from "../ui/dom.js";
import { count, parseNumber, time, UNDEFINED } from "../ui/format.js";
import { formDialog, input, reasonField, warning } from "../ui/forms.js";
import { toast } from "../ui/notices.js";
import { pagedTable } from "../ui/table.js";
import { coalesced } from "../timing.js";
import { mayRun } from "../ui/wording.js";

/** @typedef {{id: number, value: number | null, subject?: string | null}} Correctable */

/** @param {Correctable} observation */
function whose({ id, subject }) {
  return subject ? `the outcome of ${subject}` : `observation ${id}`;
}

/** @param {string} study @param {Correctable} observation @param {() => void} done */
export function correct(study, observation, done) {
  formDialog(`Correct ${whose(observation)}`, {
    content: [
      h("p", {}, `The stored value is ${observation.value}. The audit trail keeps it.`),
      input("Right value", "value", { required: true }),
      reasonField(true),
    ],
    action: "Save correction",
    async submit(values) {
      const value = parseNumber(values("value"));
      await send("POST", studyPath(study, "observations", observation.id, "corrections"),
        { value, reason: values("reason") });
      toast(`Corrected ${whose(observation)} to ${value}.`);
      done();
    },
  });
}

/** @param {string} study @param {Correctable} observation @param {() => void} done */
export function makeVoid(study, observation, done) {
  formDialog(`Void ${whose(observation)}`, {
    content: [
      warning(`The value ${observation.value} will no longer count. The audit trail keeps it.`),
      reasonField(true),
    ],
    action: "Void value",
    danger: true,
    async submit(values) {
      await send("POST", studyPath(study, "observations", observation.id, "corrections"),
        { void: true, reason: values("reason") });
      toast(`Voided ${whose(observation)}.`);
      done();
    },
  });
}

/** @param {Observation} observation */
function valueCell({ value, n, corrected, void: isVoid }) {
  return [
    isVoid ? badge("Void", "warning") : corrected && badge("Corrected"),
    " ", h(isVoid ? "s" : "span", {}, String(value)),
    n > 1 && h("small", {}, `mean of ${count(n)}`),
  ];
}

/** @param {Kind} kind @returns {import("../ui/table.js").Column<Observation>[]} */
function columns(kind) {
  return [
    { title: "No.", style: "number snug", cell: ({ id }) => String(id) },
    { title: "Design", cell: ({ design }) => named(design) },
    kind === "trial" ? { title: "Subject", cell: ({ subject }) => named(subject ?? UNDEFINED) } :
      { title: "Replication", style: "number minor",
        cell: ({ replication }) => String(replication ?? UNDEFINED) },
    { title: "Value", style: "number", cell: valueCell },
    { title: "Received", style: "time minor", cell: ({ observed_at }) => time(observed_at) },
  ];
}

/** @param {Page} page @param {Status} status @returns {Panel} */
export function observationsTab({ me, signal }, { name, kind, designs }) {
  const filter = h("input", { type: "search", list: "design-names", placeholder: "All designs",
    "aria-label": "Show one design" });
  const names = h("datalist", { id: "design-names" },
    ...designs.map((design) => h("option", { value: design.name })));
  /** @type {import("../ui/table.js").Action<Observation>[]} */
  const actions = [
    { label: "Correct", when: (row) => !row.void && row.n === 1,
      run: (row) => correct(name, row, refresh) },
    { label: "Void", when: (row) => !row.void, run: (row) => makeVoid(name, row, refresh) },
  ];
  const list = pagedTable({
    label: "Observations",
    columns: columns(kind),
    key: ({ id }) => id,
    empty: "None yet.",
    actions: mayRun(me) ? actions : [],
  }, {
    path: () => withQuery(studyPath(name, "observations"), { design: filter.value }),
    plural: "observations",
    size: 50,
  });
  filter.addEventListener("change", list.rewind);
  const refresh = coalesced(list.refresh, 700, signal);
  return {
    element: card("Observations", h("div", { class: "buttons" }, filter, names), list.element),
    update: refresh,
  };
}
