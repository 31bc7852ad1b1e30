// A study's page: its name, actions and tabs, fed by one event stream.

import {
  changeRule, changeStop, closeDesign, deleteStudy, exportFiles, extendBudget, togglePause,
} from "../panels/actions.js";
import { auditTab } from "../panels/audit.js";
import { button, fill, h, heading } from "../ui/dom.js";
import { importFile } from "../panels/import.js";
import { isHeld, STEPS, takeStep } from "../panels/lifecycle.js";
import { watchStudy } from "../live.js";
import { observationsTab } from "../panels/observations.js";
import { overview } from "../panels/overview.js";
import { subjectsTab } from "../trial/subjects.js";
import { description, mayRun, stateBadge, stopRule } from "../study/wording.js";

/**
 * @param {Me} me
 * @param {Status} status
 * @returns {{view: string, label: string, build: (page: Page, status: Status) => Panel}[]}
 */
function tabsFor(me, { kind }) {
  const subjects = { view: "subjects", label: "Subjects", build: subjectsTab };
  return [
    { view: "", label: "Overview", build: overview },
    ...mayRun(me) && kind === "trial" ? [subjects] : [],
    { view: "observations", label: "Observations", build: observationsTab },
    ...mayRun(me) ? [{ view: "audit", label: "Audit trail", build: auditTab }] : [],
  ];
}

/** @param {Me} me @param {Status} status @returns {Panel} */
function titleBar(me, status) {
  const state = h("span", { class: "state" });
  const about = h("span", { class: "note" });
  const pause = button("Pause", () => togglePause(status));
  const rule = button("", () => changeRule(status), "small");
  const stop = button("", () => changeStop(status), "small");
  const changes = [
    button("Extend budget", () => extendBudget(status)),
    button("Close a design", () => closeDesign(status.name, null)),
    button("Import", () => importFile(status)),
  ];
  const steps = STEPS.map((step) => button(step.label, () => takeStep(status.name, step)));
  const toolbar = h("div", { class: "buttons toolbar" },
    ...mayRun(me) ? [pause, ...changes, ...steps] : [],
    button("Export", () => exportFiles(me, status)),
    h("a", { class: "button", href: `#/studies/${status.name}/report` }, "Report"),
    me.role === "admin" && button("Delete", () => deleteStudy(status.name), "quiet"));
  return {
    element: heading(status.name, state, about, ...mayRun(me) ? [rule, stop] : [], toolbar),
    update(latest) {
      status = latest;
      fill(state, stateBadge(status));
      fill(about, description(status));
      fill(rule, `Rule: ${status.rule}`);
      fill(pause, status.paused ? "Resume" : "Pause");
      fill(stop, `Stop: ${stopRule(status) || "at the budget"}`);
      // A study that is held has a Resume of its own, which comes first.
      const isOver = isHeld(status) || (status.state === "finished" && !status.paused);
      pause.hidden = status.locked || isOver;
      for (const control of [rule, stop, ...changes]) control.hidden = status.locked;
      STEPS.forEach(({ applies }, i) => steps[i].toggleAttribute("hidden", !applies(status)));
    },
  };
}

/** @param {HTMLElement} root @param {Page} page @param {Status} status @param {string} view */
function build(root, page, status, view) {
  const tabs = tabsFor(page.me, status);
  const current = tabs.find((tab) => tab.view === view) ?? tabs[0];
  const links = tabs.map((tab) => h("a", {
    href: `#/studies/${status.name}${tab.view && "/"}${tab.view}`,
    "aria-current": tab === current && "page",
  }, tab.label));
  const panels = [titleBar(page.me, status), current.build(page, status)];
  root.replaceChildren(
    h("div", {}, panels[0].element, h("nav", { class: "tabs", "aria-label": "Views" }, ...links)),
    panels[1].element);
  return panels;
}

/** @param {HTMLElement} root @param {Page} page @param {string} study @param {string} view */
export function studyPage(root, page, study, view) {
  /** @type {Panel[]} */
  let panels = [];
  let uid = "";
  root.append(heading(study));
  return watchStudy(study, (status) => {
    // Another study may have taken the name while the stream was down.
    if (status.uid !== uid) panels = build(root, page, status, view);
    uid = status.uid;
    panels.forEach((panel) => panel.update(status));
  }, page.signal);
}
