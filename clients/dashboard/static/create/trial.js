// What only a new trial has: when outcomes are due, strata, looks and a stop for futility.

import { futilityFields, futilityOf } from "../study/stop-fields.js";
import { h, note } from "../ui/dom.js";
import { parseNumber } from "../ui/format.js";
import { checkbox, fieldRow, input, optionalNumber } from "../ui/forms.js";
import { rowList } from "../ui/row-list.js";

/** @typedef {import("../ui/forms.js").Values} Values */

/** @param {string} text */
function items(text) {
  return text.split(",").map((item) => item.trim()).filter(Boolean);
}

function factorFields() {
  return [
    input("Name", "factor", { required: true, placeholder: "severity" }),
    input("Levels", "levels", { required: true, placeholder: "mild, severe" }),
  ];
}

/** @param {Values[]} rows @param {Values} values */
function strataOf(rows, values) {
  /** @type {[string, string[]][]} */
  const factors = rows.map((row) => [row("factor"), items(row("levels"))]);
  if (values("balance_sites")) factors.push(["site", []]);
  const names = factors.map(([name]) => name);
  const repeated = names.find((name, i) => names.indexOf(name) < i);
  if (repeated) throw new Error(`The factor ${repeated} is listed twice.`);
  return factors.length ? Object.fromEntries(factors) : null;
}

/** @returns {FormSection} */
export function trialSection() {
  const factors = rowList("factor", factorFields);
  const due = input("Outcome due after (days)", "outcome_days",
    { inputmode: "decimal", placeholder: "30" });
  return {
    content: [
      h("div", { class: "for-trial" }, fieldRow(due)),
      h("details", { class: "for-trial" }, h("summary", {}, "Strata, looks and futility"),
        note("Each design gets its fair part of the subjects at each level of a factor."),
        factors.element,
        checkbox("Balance by site", "balance_sites"),
        input("Looks", "looks", { placeholder: "40, 80" },
          "The counts of outcomes at which probabilities are renewed and stops are checked. " +
          "Without any, that happens after every outcome."),
        futilityFields(null)),
    ],
    read: (values) => values("kind") === "simulation" ? {} : {
      outcome_days: optionalNumber(values, "outcome_days"),
      strata: strataOf(factors.rows(), values),
      looks: values("looks") ? values("looks").split(/[\s,;]+/).filter(Boolean).map(parseNumber) :
        null,
      futility: futilityOf(values),
    },
  };
}
