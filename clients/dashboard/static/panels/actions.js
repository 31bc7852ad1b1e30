// What an analyst can do to a study. The page shows the effect when the next status arrives.

import { ApiError, getFile, send, studyPath } from "../api.js";
import { button, h, named, note } from "../ui/dom.js";
import { count, counted } from "../ui/format.js";
import {
  formDialog, input, messageDialog, optionalNumber, reasonField, select, warning,
} from "../ui/forms.js";
import { attempt, toast } from "../ui/notices.js";
import { futilityFields, futilityOf, stopFields, stopOf } from "../study/stop-fields.js";
import { mayRun, RULES, stopRule, unit } from "../study/wording.js";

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

/**
 * A trial with planned looks has a protocol, so a change to its design needs a reason.
 * @param {Status} status
 */
function changeReasonField({ looks }) {
  return reasonField(!!looks);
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
      changeReasonField(status),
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
export function changeRule(status) {
  const { name, rule } = status;
  formDialog("Change the rule", {
    content: [
      select("Rule", "rule", { [rule]: rule, ...RULES }, {}, "The results so far are kept."),
      changeReasonField(status),
    ],
    action: "Change rule",
    submit: (values) =>
      send("PATCH", studyPath(name), { rule: values("rule"), reason: values("reason") || null }),
  });
}

/** @param {Status} status */
export function changeStop(status) {
  const hasFutility = status.kind === "trial" && status.control !== null;
  formDialog("Change the stop", {
    content: [
      stopFields(status.stop),
      hasFutility && futilityFields(status.futility),
      input("Indifference", "indifference", { inputmode: "decimal", value: status.indifference },
        "A difference in means too small to matter."),
      changeReasonField(status),
    ],
    action: "Change stop",
    submit: (values) => send("PATCH", studyPath(status.name), {
      stop: stopOf(values),
      indifference: optionalNumber(values, "indifference") ?? 0,
      ...hasFutility && { futility: futilityOf(values) },
      reason: values("reason") || null,
    }),
  });
}

/** @param {string} study @param {{design: string, reason: string}} closure */
function confirmClosingControl(study, closure) {
  formDialog("Close the control?", {
    content: [warning(h("strong", {}, named(closure.design)),
      " is the control. Once it is closed, later results have no control from their own time, " +
      "so any drift biases every comparison with it.")],
    action: "Close the control",
    danger: true,
    async submit() {
      await send("POST", studyPath(study, "closures"), { ...closure, confirm: true });
      toast(`${closure.design} is closed.`);
    },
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
      try {
        await send("POST", studyPath(study, "closures"), body);
        toast(`${body.design} is closed.`);
      } catch (error) {
        if (!(error instanceof ApiError && error.code === "control_in_use")) throw error;
        confirmClosingControl(study, body);
      }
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
  const file = await getFile(`${studyPath(study, list)}?format=csv`);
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
