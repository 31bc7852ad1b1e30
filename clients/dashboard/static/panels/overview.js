// A study's first tab.

import { designsTable } from "./designs-table.js";
import { h } from "../ui/dom.js";
import { noResults } from "./first-steps.js";
import { meansChart } from "../charts/means.js";
import { pcsChart } from "../charts/pcs.js";
import { sharesChart } from "../charts/shares.js";
import { answer } from "./answer.js";
import { failures, workInFlight } from "./work.js";

/** @param {Page} page @param {Status} first @returns {Panel} */
export function overview(page, first) {
  const top = answer();
  const charts = [meansChart(page), pcsChart(page), sharesChart(page)];
  const designs = designsTable(page, first);
  const work = first.kind === "trial" ? [] : [workInFlight(page, first), failures(page, first)];
  const start = noResults(page.me, first);
  const chartRow = h("div", { class: "charts" }, ...charts.map(({ element }) => element));
  return {
    element: h("div", { class: "stack" }, top.element, start, chartRow, designs.element,
      work.length > 0 && h("div", { class: "pair work" }, ...work.map(({ element }) => element))),
    update(status) {
      start.hidden = status.observed + status.pending + status.failures > 0;
      chartRow.hidden = status.observed === 0;
      [top, ...charts, designs, ...work].forEach((panel) => panel.update(status));
    },
  };
}
