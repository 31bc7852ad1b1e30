// Ending a study early, locking its data, and undoing either. Each asks why.

import { send, studyPath } from "../api.js";
import { h } from "../ui/dom.js";
import { formDialog, reasonField } from "../ui/forms.js";

/**
 * @typedef {object} Step
 * @property {string} label
 * @property {string} route
 * @property {string} effect
 * @property {(status: Status) => boolean} applies
 */

/** @param {Status} status */
export function isHeld({ ended, trial }) {
  return ended || !!trial?.stopped;
}

/** @type {Step[]} */
export const STEPS = [
  {
    label: "Finish",
    route: "finish",
    effect: "Nothing more is handed out and nobody more is enrolled. Late results are still " +
      "stored until the data are locked.",
    applies: ({ state, locked }) => state !== "finished" && !locked,
  },
  {
    label: "Resume",
    route: "resume",
    effect: "The study goes on, although it was finished or met a stop. Its error rates were " +
      "worked out for a study that stays stopped.",
    applies: (status) => isHeld(status) && !status.locked,
  },
  {
    label: "Lock",
    route: "lock",
    effect: "No result can be entered, corrected or voided, and no setting changed, until the " +
      "study is unlocked. Emergency unblinding still works.",
    applies: ({ locked, kind, state }) => !locked && (kind === "trial" || state === "finished"),
  },
  {
    label: "Unlock",
    route: "unlock",
    effect: "Results can be entered and corrected again.",
    applies: ({ locked }) => locked,
  },
];

/** @param {string} study @param {Step} step */
export function takeStep(study, { label, route, effect }) {
  formDialog(`${label} the study`, {
    content: [h("p", {}, effect), reasonField(true)],
    action: `${label} study`,
    submit: (values) => send("POST", studyPath(study, route), { reason: values("reason") }),
  });
}
