// What can be done for one subject of a trial.

import { ApiError, requireAddressable, request, send, studyPath } from "../api.js";
import { enteredResult, resultFields, resultInWords } from "../study/results.js";
import { h, named, note } from "../ui/dom.js";
import { params } from "../ui/format.js";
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
 * @typedef {object} Entry
 * @property {string} subject
 * @property {string | null} site
 * @property {Record<string, string> | null} strata
 */

/** @param {string} study @param {Entry & {distinct?: boolean}} entry @param {Done} done */
async function sendEnrolment(study, entry, done) {
  const body = JSON.stringify(entry);
  const response = await request(studyPath(study, "subjects"), { method: "POST", body });
  done(await response.json(), response.status === 201);
}

/** @param {string} study @param {Entry} entry @param {Done} done */
function confirmDistinct(study, entry, done) {
  formDialog("Is this another person?", {
    content: [assignment("Subject", entry.subject),
      warning("An enrolled subject's id differs from this one only in case or spacing. " +
        "If it is the same person, cancel and find them under their own id.")],
    action: "Enrol as another person",
    danger: true,
    submit: () => sendEnrolment(study, { ...entry, distinct: true }, done),
  });
}

/**
 * Asks first, because a mistyped id would use up an assignment for ever.
 * @param {string} study
 * @param {Entry} entry
 * @param {Done} done
 */
export function enrol(study, entry, done) {
  requireAddressable(entry.subject);
  formDialog("Confirm enrolment", {
    content: [assignment("Subject", entry.subject, params(entry.strata)),
      h("p", {}, "Check it. An enrolment is final.")],
    action: "Confirm",
    submit: () => sendEnrolment(study, entry, done).catch((error) => {
      if (!(error instanceof ApiError && error.code === "similar_subject")) throw error;
      confirmDistinct(study, entry, done);
    }),
  });
}

/** @param {{name: string, shape: ResultShape}} study @param {Subject} row @param {Done} done */
export function enterOutcome({ name, shape }, { subject, unblinded }, done) {
  formDialog(`Outcome of ${subject}`, {
    content: [
      unblinded && warning("This subject was unblinded, so the outcome will be flagged."),
      resultFields(shape, "Outcome"),
      note("Once it is saved, only the analyst can correct it."),
    ],
    action: "Save outcome",
    async submit(values) {
      const result = enteredResult(shape, values);
      done(await send("PUT", studyPath(name, "subjects", subject, "outcome"), result));
      toast(`Saved ${resultInWords(shape.outputs, result)} as the outcome of ${subject}.`);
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
