// A study's observations, and their correction.

import { send, studyPath, withQuery } from "../api.js";
import { isUnnamed, outputLabel, resultShape } from "../study/question.js";
import { badge, card, h, named } from "../ui/dom.js";
import { count, time, UNDEFINED } from "../ui/format.js";
import { formDialog, reasonField, warning } from "../ui/forms.js";
import { toast } from "../ui/notices.js";
import { enteredResult, resultFields, resultInWords, resultsOf } from "../study/results.js";
import { pagedTable } from "../ui/table.js";
import { coalesced } from "../timing.js";
import { mayRun } from "../study/wording.js";

/** @typedef {import("../study/results.js").Reported} Reported */
/** @typedef {Reported & {id: number, subject?: string | null}} Correctable */
/** @typedef {{name: string, shape: ResultShape}} Target the study whose result it is */

/** @param {Correctable} observation */
function whose({ id, subject }) {
  return subject ? `the outcome of ${subject}` : `observation ${id}`;
}

/** @param {Target} study @param {Correctable} observation @param {() => void} done */
export function correct({ name, shape }, observation, done) {
  const { outputs } = shape;
  // With several outputs usually one is wrong, so the others need not be typed again.
  const kept = outputs.length > 1 ? resultsOf(outputs, observation) : {};
  formDialog(`Correct ${whose(observation)}`, {
    content: [
      h("p", {}, "The stored value is ", named(resultInWords(outputs, observation)),
        ". The audit trail keeps it."),
      resultFields(shape, "Right value", kept),
      reasonField(true),
    ],
    action: "Save correction",
    async submit(values) {
      const result = enteredResult(shape, values);
      await send("POST", studyPath(name, "observations", observation.id, "corrections"),
        { ...result, reason: values("reason") });
      toast(`Corrected ${whose(observation)} to ${resultInWords(outputs, result)}.`);
      done();
    },
  });
}

/** @param {Target} study @param {Correctable} observation @param {() => void} done */
export function makeVoid({ name, shape }, observation, done) {
  formDialog(`Void ${whose(observation)}`, {
    content: [
      warning("The value ", named(resultInWords(shape.outputs, observation)),
        " will no longer count. The audit trail keeps it."),
      reasonField(true),
    ],
    action: "Void value",
    danger: true,
    async submit(values) {
      await send("POST", studyPath(name, "observations", observation.id, "corrections"),
        { void: true, reason: values("reason") });
      toast(`Voided ${whose(observation)}.`);
      done();
    },
  });
}

/** @param {Observation} observation */
function marks({ corrected, void: isVoid }) {
  return [isVoid ? badge("Void", "warning") : corrected && badge("Corrected"), " "];
}

/** @param {Output[]} outputs @returns {import("../ui/table.js").Column<Observation>[]} */
function valueColumns(outputs) {
  return outputs.map((output, i) => ({
    title: isUnnamed(outputs) ? "Value" : outputLabel(output),
    style: "number",
    cell: (row) => [
      ...i === 0 ? marks(row) : [],
      h(row.void ? "s" : "span", {}, String(resultsOf(outputs, row)[output.name] ?? UNDEFINED)),
      i === 0 && row.n > 1 && h("small", {}, `mean of ${count(row.n)}`),
    ],
  }));
}

/** @param {Status} status @returns {import("../ui/table.js").Column<Observation>[]} */
function columns({ kind, outputs }) {
  return [
    { title: "No.", style: "number snug", cell: ({ id }) => String(id) },
    { title: "Design", cell: ({ design }) => named(design) },
    kind === "trial" ? { title: "Subject", cell: ({ subject }) => named(subject ?? UNDEFINED) } :
      { title: "Replication", style: "number minor",
        cell: ({ replication }) => String(replication ?? UNDEFINED) },
    ...valueColumns(outputs),
    { title: "Received", style: "time minor", cell: ({ observed_at }) => time(observed_at) },
  ];
}

/** @param {Page} page @param {Status} status @returns {Panel} */
export function observationsTab({ me, signal }, status) {
  const { name, designs } = status;
  const study = { name, shape: resultShape(status) };
  const filter = h("input", { type: "search", list: "design-names", placeholder: "All designs",
    "aria-label": "Show one design" });
  const names = h("datalist", { id: "design-names" },
    ...designs.map((design) => h("option", { value: design.name })));
  /** @type {import("../ui/table.js").Action<Observation>[]} */
  const actions = [
    { label: "Correct", when: (row) => !row.void && row.n === 1,
      run: (row) => correct(study, row, refresh) },
    { label: "Void", when: (row) => !row.void, run: (row) => makeVoid(study, row, refresh) },
  ];
  const list = pagedTable({
    label: "Observations",
    columns: columns(status),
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
