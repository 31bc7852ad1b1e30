// The sortable table of designs: straight from the status if that holds all, else in pages.

import { closeDesign, reopenDesign } from "./actions.js";
import { studyPath, withQuery } from "../api.js";
import {
  bestFirst, hasChancesOfBest, isComplete, likeliestFirst, numericParameter, sorted,
} from "../study/designs.js";
import { estimateOf, mainOutput, meanLabel } from "../study/question.js";
import { badge, bar, card, fill, h, named, note } from "../ui/dom.js";
import * as format from "../ui/format.js";
import { pagedTable, table } from "../ui/table.js";
import { coalesced } from "../timing.js";
import { mayRun, selectedLabel } from "../study/wording.js";

/** @typedef {import("../ui/table.js").Column<Design>} Column */

const PAGE_SIZE = 25;
const SMALLEST_ERROR = 0.0001; // below this, Monte Carlo error is lost in the rounding

/** @param {Design} design @param {Status} status */
function nameCell(design, status) {
  const params = format.params(design.params);
  return [
    named(design.name),
    !design.name.includes(params) && h("small", { class: "aside" }, named(params)),
    status.selected.includes(design.name) && badge(selectedLabel(status), "accent"),
    design.name === status.control && badge("Control"),
    design.state !== "open" && badge(design.state === "closed" ? "Closed" : "Set aside", "warning"),
    design.closed_reason && h("small", {}, named(design.closed_reason)),
  ];
}

/** @param {Design} design */
function chanceCell({ p_best, p_best_se }) {
  const error = p_best_se && p_best_se >= SMALLEST_ERROR ? ` ${format.points(p_best_se)}` : "";
  return [format.probability(p_best), error, p_best !== null && bar(p_best)];
}

/** @param {Design} design */
function feasibleCell({ p_feasible: chance = null }) {
  return [format.probability(chance), chance !== null && bar(chance)];
}

/**
 * The means of the outputs other than the main one, each above its interval.
 * @param {Status} status
 * @returns {Column[]}
 */
function otherOutputColumns(status) {
  return status.outputs.filter((output) => output !== mainOutput(status)).map((output) => ({
    title: meanLabel(status, output),
    style: "number",
    cell(design) {
      const figures = estimateOf(status, design, output.name);
      const { mean, interval } = format.estimate(figures);
      return [mean, figures.interval && h("small", { class: "minor" }, interval)];
    },
  }));
}

/**
 * @param {() => Status} status gives the latest
 * @returns {Column[]}
 */
export function designColumns(status) {
  const first = status();
  /** @type {(Column | false)[]} */
  const columns = [
    { title: "Design", sort: "name", cell: (design) => nameCell(design, status()) },
    hasChancesOfBest(first) &&
      { title: "Chance best", sort: "-p_best", style: "number chance", cell: chanceCell },
    first.constraints.length > 0 &&
      { title: "Chance feasible", sort: "-p_feasible", style: "number chance", cell: feasibleCell },
    { title: meanLabel(first, mainOutput(first)), sort: bestFirst(first), style: "number",
      cell: (design) => format.estimate(design).mean },
    { title: "95% interval", style: "number minor",
      cell: (design) => format.estimate(design).interval },
    first.outputs.length === 1 && { title: "Std. dev.", sort: "-variance", style: "number minor",
      cell: ({ variance }) => format.spread(variance) },
    ...otherOutputColumns(first),
    { title: "Results", sort: "-n", style: "number", cell: ({ n }) => format.count(n) },
    { title: "Pending", sort: "-pending", style: "number minor",
      cell: ({ pending }) => format.count(pending) },
    { title: "Share", style: "number minor", cell: ({ share }) => format.share(share) },
    { title: "Target", sort: "-target_share", style: "number minor",
      cell: ({ target_share }) => format.share(target_share) },
  ];
  return /** @type {Column[]} */ (columns.filter(Boolean));
}

/** @param {string} study @returns {import("../ui/table.js").Action<Design>[]} */
function designActions(study) {
  return [
    { label: "Reopen", when: ({ state }) => state === "set_aside",
      run: ({ name }) => reopenDesign(study, name) },
    { label: "Close", when: ({ state }) => state !== "closed",
      run: ({ name }) => closeDesign(study, name) },
  ];
}

/**
 * @param {Page} page
 * @param {Status} status
 * @returns {Panel & {filter: (where: string) => void}} `filter` takes comparisons of params
 */
export function designsTable({ me, signal }, status) {
  let where = "";
  // Only the daemon filters, so that the table and the map cannot disagree.
  const showsWhole = () => isComplete(status) && !where;
  const sorting = {
    order: isComplete(status) && numericParameter(status.designs) ? "index" :
      likeliestFirst(status),
    changed: () => showsWhole() ? showAll() : paged.rewind(),
  };
  /** @type {import("../ui/table.js").TableSpec<Design>} */
  const spec = {
    label: "Designs",
    columns: designColumns(() => status),
    key: ({ name }) => name,
    empty: "No design passes the filter.",
    actions: mayRun(me) ? designActions(status.name) : [],
    sorting,
  };
  const whole = table(spec);
  const showAll = () => {
    // Designs with no chance to speak of tie at zero; their means still rank them.
    const ties = sorting.order === "-p_best" ? bestFirst(status) : "index";
    whole.show(sorted(sorted(status.designs, ties), sorting.order));
  };
  const paged = pagedTable(spec, {
    path: () => withQuery(studyPath(status.name, "designs"), { sort: sorting.order, where }),
    plural: "designs",
    size: PAGE_SIZE,
    // Among many tied designs the leader need not sort first.
    pinned: () => status.designs
      .filter(({ name }) => status.selected.includes(name))
      .filter(() => !where && sorting.order === likeliestFirst(status)),
  });
  const refreshPage = coalesced(paged.refresh, 700, signal);
  const caption = note();
  const holder = h("div");

  function show() {
    const { element } = showsWhole() ? whole : paged;
    if (holder.firstChild !== element) holder.replaceChildren(element);
    const which = where ? "Those that pass the filter" :
      format.counted(status.design_count, "design");
    fill(caption, !showsWhole() && `${which}, ${PAGE_SIZE} to a page.`);
    if (showsWhole()) showAll();
    else refreshPage();
  }

  return {
    element: card("Designs", caption, holder),
    update(latest) {
      status = latest;
      show();
    },
    filter(comparisons) {
      where = comparisons;
      if (!showsWhole()) paged.rewind();
      show();
    },
  };
}
