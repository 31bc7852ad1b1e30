// A trial's conduct at a glance: enrolment, looks and unblindings.

import { card, facts, fill } from "../ui/dom.js";
import { count, counted } from "../ui/format.js";

/** @param {Status} status @param {TrialProgress} trial */
function looksInWords({ looks }, { looks_taken, next_look }) {
  if (!looks) return "After every outcome";
  const next = next_look === null ? "" : `; next at ${counted(next_look, "outcome")}`;
  return `${looks_taken} of ${looks.length} taken${next}`;
}

/** @param {Status} status @param {TrialProgress} trial */
export function conduct(status, trial) {
  return {
    "Enrolled": count(trial.enrolled),
    "Outcomes awaited": count(status.pending),
    "Outcomes missing": count(trial.missing),
    "Looks": looksInWords(status, trial),
    ...status.blinded && {
      "Unblindings": count(trial.unblindings),
      "Outcomes after unblinding": count(trial.outcomes_after_unblinding),
    },
  };
}

/** @returns {Panel} */
export function trialProgress() {
  const list = facts({});
  return {
    element: card("Conduct", list),
    update(status) {
      if (status.trial) fill(list, ...facts(conduct(status, status.trial)).children);
    },
  };
}
