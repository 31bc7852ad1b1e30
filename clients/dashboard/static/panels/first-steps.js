// How to start: with no study yet, and with a study that has no results.

import { createStudy } from "../create/form.js";
import { button, card, h, note } from "../ui/dom.js";
import { mayRun } from "../study/wording.js";

/** @param {Me} me @param {string} study @param {string[]} params */
function workCommand(me, study, params) {
  const daemon = new URL(".", location.href).href.replace(/\/$/, "");
  const flags = [...params.length ? params : ["design"], "seed"]
    .map((name) => `--${name} {${name}}`).join(" ");
  return h("pre", { class: "command" }, `export OCBA_URL=${daemon}`,
    me.access_control && " OCBA_TOKEN=a-worker-token",
    `\nocba work ${study} --jobs 4 -- ./your-simulator ${flags}`);
}

/** @param {Me} me @param {boolean} mayCreate */
export function noStudies(me, mayCreate) {
  if (!mayCreate) return card("No studies", note("Studies appear here once an admin makes them."));
  return card("No studies yet",
    h("p", {}, "A study finds the best of several designs, such as staffing plans or doses, " +
      "and spends its budget on the ones that are hard to tell apart."),
    h("ol", { class: "steps" },
      h("li", {}, h("p", {}, "Name the designs, the goal and the budget."),
        button("Create a study", createStudy, "primary")),
      h("li", {}, h("p", {}, "Run any program that prints a number. For a trial, enrol subjects."),
        workCommand(me, "STUDY", [])),
      h("li", {}, h("p", {}, "Watch who leads, how surely, and how much longer it will take."))));
}

/** @param {Me} me @param {Status} status */
export function noResults(me, { name, kind, designs }) {
  if (!mayRun(me)) return card("Waiting to start", note("Results appear here as they come in."));
  if (kind === "trial") {
    return card("Start the trial", h("p", {}, "Enrol the first subject under ",
      h("a", { href: `#/studies/${name}/subjects` }, "Subjects"),
      ", or give each site a token: with it, this address shows them their own page."));
  }
  // The command is for pasting into a shell, so only plain names go into it.
  const params = Object.keys(designs[0]?.params ?? {}).filter((key) => /^\w+$/.test(key));
  return card("Start the study",
    h("p", {}, "Run any program that prints a number, or import results that you already have."),
    workCommand(me, name, params));
}
