// The sortable table of designs: straight from the status if that holds all, else in pages.

import { closeDesign, reopenDesign } from "./actions.js";
import { studyPath, withQuery } from "../api.js";
import { bestFirst, isComplete, numericParameter, sorted } from "../study/designs.js";
import { badge, bar, card, fill, h, named, note } from "../ui/dom.js";
import * as format from "../ui/format.js";
import { pagedTable, table } from "../ui/table.js";
import { coalesced } from "../timing.js";
import { mayRun } from "../ui/wording.js";

const PAGE_SIZE = 25;
const SMALLEST_ERROR = 0.0001; // below this, Monte Carlo error is lost in the rounding

/** @param {Design} design @param {Status} status */
function nameCell(design, status) {
  const params = format.params(design.params);
  return [
    named(design.name),
    !design.name.includes(params) && h("small", { class: "aside" }, named(params)),
    design.name === status.best && badge("Leader", "accent"),
    design.state !== "open" && badge(design.state === "closed" ? "Closed" : "Set aside", "warning"),
    design.closed_reason && h("small", {}, named(design.closed_reason)),
  ];
}

/** @param {Design} design */
function chanceCell({ p_best, p_best_se }) {
  const error = p_best_se && p_best_se >= SMALLEST_ERROR ? ` ${format.points(p_best_se)}` : "";
  return [format.probability(p_best), error, p_best !== null && bar(p_best)];
}

/**
 * @param {() => Status} status gives the latest
 * @returns {import("../ui/table.js").Column<Design>[]}
 */
export function designColumns(status) {
  return [
    { title: "Design", sort: "name", cell: (design) => nameCell(design, status()) },
    { title: "Chance best", sort: "-p_best", style: "number chance", cell: chanceCell },
    { title: "Mean", sort: bestFirst(status()), style: "number",
      cell: (design) => format.estimate(design).mean },
    { title: "95% interval", style: "number minor",
      cell: (design) => format.estimate(design).interval },
    { title: "Std. dev.", sort: "-variance", style: "number minor",
      cell: ({ variance }) => format.spread(variance) },
    { title: "Results", sort: "-n", style: "number", cell: ({ n }) => format.count(n) },
    { title: "Pending", sort: "-pending", style: "number minor",
      cell: ({ pending }) => format.count(pending) },
    { title: "Share", style: "number minor", cell: ({ share }) => format.share(share) },
    { title: "Target", sort: "-target_share", style: "number minor",
      cell: ({ target_share }) => format.share(target_share) },
  ];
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

/** @param {Page} page @param {Status} status @returns {Panel} */
export function designsTable({ me, signal }, status) {
  const sorting = {
    order: isComplete(status) && numericParameter(status.designs) ? "index" : "-p_best",
    changed: () => isComplete(status) ? showAll() : paged.rewind(),
  };
  /** @type {import("../ui/table.js").TableSpec<Design>} */
  const spec = {
    label: "Designs",
    columns: designColumns(() => status),
    key: ({ name }) => name,
    empty: "No designs.",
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
    path: () => withQuery(studyPath(status.name, "designs"), { sort: sorting.order }),
    plural: "designs",
    size: PAGE_SIZE,
    // Among many tied designs the leader need not sort first.
    pinned: () => status.designs
      .filter(({ name }) => name === status.best && sorting.order === "-p_best"),
  });
  const refreshPage = coalesced(paged.refresh, 700, signal);
  const caption = note();
  const holder = h("div");
  return {
    element: card("Designs", caption, holder),
    update(latest) {
      status = latest;
      const { element } = isComplete(status) ? whole : paged;
      if (holder.firstChild !== element) holder.replaceChildren(element);
      fill(caption, !isComplete(status) &&
        `${format.count(status.design_count)} designs, ${PAGE_SIZE} to a page.`);
      if (isComplete(status)) showAll();
      else refreshPage();
    },
  };
}
