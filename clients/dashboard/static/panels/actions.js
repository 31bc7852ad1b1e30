// What an analyst can do to a study. The page shows the effect when the next status arrives.

import { request, send, studyPath } from "../api.js";
import { button, h, named, note } from "../ui/dom.js";
import { count, counted } from "../ui/format.js";
import { formDialog, input, messageDialog, reasonField, select, warning } from "../ui/forms.js";
import { attempt, toast } from "../ui/notices.js";
import { mayRun, RULES, stopRule, unit } from "../ui/wording.js";

/**
 * A trial's auditor will ask why, so there the action asks first.
 * @param {Status} status
 */
export function togglePause({ name, kind, paused }) {
  /** @param {string} reason */
  const apply = (reason) =>
    send("PATCH", studyPath(name), { paused: !paused, reason: reason || null });
  if (kind !== "trial") {
    attempt(() => apply(""));
    return;
  }
  const action = paused ? "Resume" : "Pause";
  formDialog(`${action} enrolment`,
    { content: [reasonField(false)], action, submit: (values) => apply(values("reason")) });
}

/** @param {Status} status */
export function extendBudget(status) {
  const { name, budget, observed, finish_reason } = status;
  formDialog("Extend the budget", {
    content: [
      note(`${count(observed)} of ${counted(budget, unit(status))} are used.`),
      (finish_reason === "pcs" || finish_reason === "confidence") &&
        warning(`The study stopped at ${stopRule(status)}. It stays finished while that holds.`),
      input("New total", "budget", { type: "number", required: true, min: budget + 1 }),
      reasonField(false),
    ],
    action: "Extend",
    async submit(values) {
      const total = Number(values("budget"));
      await send("PATCH", studyPath(name), { budget: total, reason: values("reason") || null });
      toast(`The budget is now ${count(total)}.`);
    },
  });
}

/** @param {Status} status */
export function changeRule({ name, rule }) {
  formDialog("Change the rule", {
    content: [
      select("Rule", "rule", { [rule]: rule, ...RULES }, {}, "The results so far are kept."),
      reasonField(false),
    ],
    action: "Change rule",
    submit: (values) =>
      send("PATCH", studyPath(name), { rule: values("rule"), reason: values("reason") || null }),
  });
}

/** @param {string} study @param {string | null} design null to ask which */
export function closeDesign(study, design) {
  formDialog("Close a design", {
    content: [
      warning(design === null ? "It" : h("strong", {}, named(design)),
        " will never be handed out or named best again. This cannot be undone. " +
        "Late results are still stored."),
      design === null && input("Design", "design", { required: true }, "Its exact name."),
      reasonField(true),
    ],
    action: "Close design",
    danger: true,
    async submit(values) {
      const body = { design: design ?? values("design"), reason: values("reason") };
      await send("POST", studyPath(study, "closures"), body);
      toast(`${body.design} is closed.`);
    },
  });
}

/** @param {string} study @param {string} design */
export function reopenDesign(study, design) {
  formDialog("Reopen a design", {
    content: [
      h("p", {}, h("strong", {}, named(design)), " was set aside because its runs kept failing."),
      reasonField(false),
    ],
    action: "Reopen design",
    submit: (values) =>
      send("POST", studyPath(study, "reopenings"), { design, reason: values("reason") || null }),
  });
}

/** @param {string} study */
export function deleteStudy(study) {
  formDialog("Delete the study", {
    content: [
      warning("Every result of this study will be erased. This cannot be undone."),
      input(`Type ${study} to confirm`, "name", { required: true }),
    ],
    action: "Delete study",
    danger: true,
    async submit(values) {
      if (values("name") !== study) throw new Error(`That is not ${study}.`);
      await send("DELETE", studyPath(study));
      location.hash = "#/";
      toast(`${study} is deleted.`);
    },
  });
}

/**
 * A plain link would need the token in its address, so the file is fetched and then saved.
 * @param {string} study
 * @param {string} list
 */
async function download(study, list) {
  const file = await (await request(`${studyPath(study, list)}?format=csv`)).blob();
  const href = URL.createObjectURL(file);
  h("a", { href, download: `${study}-${list}.csv` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}

/** @param {Me} me @param {Status} status */
export function exportFiles(me, { name, kind }) {
  /** @param {string} label @param {string} list @param {string} holds */
  const offer = (label, list, holds) => h("li", {},
    button(label, () => attempt(() => download(name, list).finally(() => box.close()))),
    note(holds));
  const box = messageDialog("Export as CSV", h("ul", { class: "choices" },
    offer("Observations", "observations", "Every result. The file imports back whole."),
    mayRun(me) && kind === "trial" &&
      offer("Subjects", "subjects", "Each subject's assignment, probabilities and outcome."),
    mayRun(me) && offer("Audit trail", "audit", "Who did what, when and why, with hashes.")));
}
