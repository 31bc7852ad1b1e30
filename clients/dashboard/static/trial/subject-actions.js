// What can be done for one subject of a trial.

import { requireAddressable, request, send, studyPath } from "../api.js";
import { h, named, note } from "../ui/dom.js";
import { params, parseNumber } from "../ui/format.js";
import { formDialog, input, messageDialog, reasonField, warning } from "../ui/forms.js";
import { toast } from "../ui/notices.js";

/** @typedef {(subject: Subject, isNew?: boolean) => void} Done */

/** @param {string} label @param {string} figure @param {string} [detail] */
export function assignment(label, figure, detail) {
  return h("div", { class: "assignment" }, note(label),
    h("p", { class: "figure" }, named(figure)),
    !!detail && !figure.includes(detail) && h("p", {}, named(detail)));
}

/**
 * Asks first, because a mistyped id would use up an assignment for ever.
 * @param {string} study
 * @param {string} subject
 * @param {string} site
 * @param {Done} done
 */
export function enrol(study, subject, site, done) {
  requireAddressable(subject);
  formDialog("Confirm enrolment", {
    content: [assignment("Subject", subject), h("p", {}, "Check the id. An enrolment is final.")],
    action: "Confirm",
    async submit() {
      const body = JSON.stringify({ subject, site: site || null });
      const response = await request(studyPath(study, "subjects"), { method: "POST", body });
      done(await response.json(), response.status === 201);
    },
  });
}

/** @param {string} study @param {string} subject @param {Done} done */
export function enterOutcome(study, subject, done) {
  formDialog(`Outcome of ${subject}`, {
    content: [input("Outcome", "value", { required: true },
      "A number. Once it is saved, only the analyst can correct it.")],
    action: "Save outcome",
    async submit(values) {
      const value = parseNumber(values("value"));
      done(await send("PUT", studyPath(study, "subjects", subject, "outcome"), { value }));
      toast(`Saved ${value} as the outcome of ${subject}.`);
    },
  });
}

/** @param {string} study @param {string} subject @param {Done} done */
export function markMissing(study, subject, done) {
  formDialog(`No outcome for ${subject}`, {
    content: [h("p", {}, "If an outcome turns up later, it can still be entered."),
      reasonField(true)],
    action: "Mark as missing",
    async submit(values) {
      const path = studyPath(study, "subjects", subject, "outcome");
      done(await send("PUT", path, { missing: values("reason") }));
      toast(`The outcome of ${subject} is marked as missing.`);
    },
  });
}

/**
 * The answer stays on screen only until its dialog is closed.
 * @param {string} study
 * @param {string | null} subject null to ask which
 * @param {() => void} done
 */
export function unblind(study, subject, done) {
  formDialog(subject === null ? "Emergency unblinding" : `Emergency unblinding of ${subject}`, {
    content: [
      warning("Unblind only if this subject's care depends on knowing the treatment. " +
        "It cannot be undone, and who asked, when and why is recorded."),
      subject === null && input("Subject id", "subject", { required: true }),
      reasonField(true),
    ],
    action: "Unblind this subject",
    danger: true,
    async submit(values) {
      const id = subject ?? values("subject");
      /** @type {Code} */
      const answer = await send("POST", studyPath(study, "subjects", id, "unblindings"),
        { reason: values("reason") });
      messageDialog(`${id} is unblinded`,
        assignment(`Code ${answer.code} is`, answer.design, params(answer.params)));
      done();
    },
  });
}
