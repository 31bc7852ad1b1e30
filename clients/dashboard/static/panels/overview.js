// A study's first tab.

import { constraintChart } from "../charts/constraint.js";
import { meansChart } from "../charts/means.js";
import { pcsChart } from "../charts/pcs.js";
import { sharesChart } from "../charts/shares.js";
import { paramMap } from "../map/panel.js";
import { trialProgress } from "../trial/progress.js";
import { h } from "../ui/dom.js";
import { answer } from "./answer.js";
import { controlComparison } from "./control.js";
import { designsTable } from "./designs-table.js";
import { doubt } from "./doubt.js";
import { noResults } from "./first-steps.js";
import { failures, workInFlight } from "./work.js";

/**
 * Several panels as one.
 * @param {string} layout a class in layout.css
 * @param {Panel[]} panels
 * @returns {Panel}
 */
function group(layout, panels) {
  return {
    element: h("div", { class: layout }, ...panels.map(({ element }) => element)),
    update: (status) => panels.forEach((panel) => panel.update(status)),
  };
}

/**
 * @param {Panel} panel
 * @param {(status: Status) => boolean} isShown
 * @returns {Panel}
 */
function shownWhile({ element, update }, isShown) {
  return {
    element,
    update(status) {
      element.hidden = !isShown(status);
      update(status);
    },
  };
}

/** @param {Page} page @param {Status} first @returns {Panel} */
export function overview(page, first) {
  const mainChart = first.constraints.length ? constraintChart(page, first) : meansChart(page);
  const charts = group("charts", [mainChart, pcsChart(page), sharesChart(page)]);
  const start = { element: noResults(page.me, first), update: () => undefined };
  const designs = designsTable(page, first);
  return group("stack", [
    answer(),
    shownWhile(start, ({ observed, pending, failures }) => observed + pending + failures === 0),
    doubt(),
    shownWhile(charts, ({ observed }) => observed > 0),
    ...first.control ? [controlComparison()] : [],
    paramMap(page, first, designs.filter),
    designs,
    first.kind === "trial" ? trialProgress() :
      group("pair work", [workInFlight(page, first), failures(page, first)]),
  ]);
}
