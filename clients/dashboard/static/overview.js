// A study's first tab.

import { designsTable } from "./designs-table.js";
import { card, h, note } from "./dom.js";
import { meansChart } from "./means-chart.js";
import { pcsChart } from "./pcs-chart.js";
import { sharesChart } from "./shares-chart.js";
import { summary } from "./summary.js";
import { mayRun } from "./wording.js";
import { failures, workInFlight } from "./work.js";

/** The daemon's address as the reader reaches it. */
export function daemonUrl() {
  return new URL(".", location.href).href.replace(/\/$/, "");
}

/** @param {Me} me @param {Status} status */
function firstSteps(me, { name, kind, designs }) {
  if (!mayRun(me)) return card("Waiting to start", note("Results appear here as they come in."));
  if (kind === "trial") {
    return card("Start the trial", h("p", {}, "Enrol the first subject under ",
      h("a", { href: `#/studies/${name}/subjects` }, "Subjects"),
      ", or give each site a token: with it, this address shows them their own page."));
  }
  const words = Object.keys(designs[0]?.params ?? {}).filter((key) => /^\w+$/.test(key));
  const placeholders = [...words.length ? words : ["design"], "seed"]
    .map((word) => `--${word} {${word}}`).join(" ");
  return card("Start the study",
    h("p", {}, "Run any program that prints a number, or import results that you already have."),
    h("pre", { class: "command" }, `export OCBA_URL=${daemonUrl()}`,
      me.access_control && " OCBA_TOKEN=a-worker-token",
      `\nocba work ${name} --jobs 4 -- ./your-simulator ${placeholders}`));
}

/** @param {Page} page @param {Status} first @returns {Panel} */
export function overview(page, first) {
  const top = summary();
  const charts = [meansChart(page), pcsChart(page), sharesChart(page)];
  const designs = designsTable(page, first);
  const work = first.kind === "trial" ? [] : [workInFlight(page, first), failures(page, first)];
  const start = firstSteps(page.me, first);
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
