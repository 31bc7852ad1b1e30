// The form that creates a study. Each section makes its fields and reads them back.

import { requireAddressable, send } from "../api.js";
import { stopFields, stopOf } from "../study/stop-fields.js";
import { RULES } from "../study/wording.js";
import { h } from "../ui/dom.js";
import { fieldRow, formDialog, input, optionalNumber, select } from "../ui/forms.js";
import { designsSection } from "./designs.js";
import { questionSection } from "./question.js";
import { trialSection } from "./trial.js";

/** @returns {FormSection} */
function basicsSection() {
  return {
    content: [
      fieldRow(
        input("Name", "name", { required: true, maxlength: 64 }, "Letters, digits, . _ and -"),
        select("Kind", "kind",
          { simulation: "Simulation", trial: "Trial", blinded: "Blinded trial" })),
      fieldRow(
        select("Goal", "goal", { "": "Choose…", max: "Higher is better", min: "Lower is better" },
          { required: true }),
        input("Budget", "budget", { type: "number", min: 1, required: true }, "Results in all.")),
    ],
    read: (values) => ({
      name: values("name"),
      kind: values("kind") === "simulation" ? "simulation" : "trial",
      blinded: values("kind") === "blinded" || null,
      goal: values("goal"),
      budget: Number(values("budget")),
    }),
  };
}

/** @returns {FormSection} */
function stopSection() {
  return { content: [stopFields(null)], read: (values) => ({ stop: stopOf(values) }) };
}

/** @returns {FormSection} */
function ruleSection() {
  return {
    content: [h("details", {}, h("summary", {}, "Rule"), fieldRow(
      select("Rule", "rule", { "": "Default", ...RULES }),
      input("First results a design", "n0", { type: "number", min: 2, placeholder: "3" }),
      input("Indifference", "indifference", { inputmode: "decimal", placeholder: "0" })))],
    read: (values) => ({
      rule: values("rule") || null,
      n0: optionalNumber(values, "n0"),
      indifference: optionalNumber(values, "indifference"),
    }),
  };
}

/**
 * Hides what the chosen kind of study lacks. A hidden field is disabled too, or a required one
 * would block the form unseen.
 * @param {HTMLElement} form
 */
function showFieldsOfKind(form) {
  const kind = /** @type {HTMLSelectElement} */ (form.querySelector('[name="kind"]')).value;
  const wanted = kind === "simulation" ? "for-simulation" : "for-trial";
  for (const part of form.querySelectorAll(".for-simulation, .for-trial")) {
    const unwanted = !part.classList.contains(wanted);
    part.toggleAttribute("hidden", unwanted);
    part.querySelectorAll("input").forEach((field) => field.toggleAttribute("disabled", unwanted));
  }
}

export function createStudy() {
  const sections = [basicsSection(), designsSection(), stopSection(), questionSection(),
    trialSection(), ruleSection()];
  const box = formDialog("New study", {
    content: sections.flatMap(({ content }) => content),
    action: "Create",
    async submit(values) {
      requireAddressable(values("name"));
      const study = Object.assign({}, ...sections.map(({ read }) => read(values)));
      const { name } = await send("POST", "v1/studies", study);
      location.hash = `#/studies/${name}`;
    },
  });
  box.classList.add("wide");
  box.addEventListener("input", () => showFieldsOfKind(box));
  showFieldsOfKind(box);
}
