// Each design's difference from the control.

import { contenders, isComplete } from "../study/designs.js";
import { isUnnamed, outputLabel, outputNamed } from "../study/question.js";
import { bar, card, fill, named, note } from "../ui/dom.js";
import { count, estimate, probability } from "../ui/format.js";
import { table } from "../ui/table.js";

const LISTED = 25;

/** @param {Design} design */
function difference({ versus_control: comparison }) {
  return estimate({ mean: comparison?.difference ?? null, interval: comparison?.interval ?? null });
}

/** @param {Design} design */
function chanceCell({ versus_control: comparison }) {
  const chance = comparison?.p_better ?? null;
  return [probability(chance), chance !== null && bar(chance)];
}

/** @type {import("../ui/table.js").Column<Design>[]} */
const COLUMNS = [
  { title: "Design", cell: ({ name }) => named(name) },
  { title: "Difference", style: "number", cell: (design) => difference(design).mean },
  { title: "95% interval", style: "number", cell: (design) => difference(design).interval },
  { title: "Chance better", style: "number chance", cell: chanceCell },
  { title: "Results", style: "number minor", cell: ({ n }) => count(n) },
];

/** @returns {Panel} */
export function controlComparison() {
  const list = table(
    { label: "Against the control", columns: COLUMNS, key: ({ name }) => name, empty: "" });
  const caption = note();
  return {
    element: card("Against the control", caption, list.element),
    update(status) {
      const showsAll = isComplete(status) && status.design_count <= LISTED;
      const designs = showsAll ? status.designs : contenders(status, LISTED);
      const compared = designs.find(({ versus_control }) => versus_control)?.versus_control?.output;
      const output = isUnnamed(status.outputs) || !compared ? "" :
        ` ${outputLabel(outputNamed(status, compared))}`;
      fill(caption, "Each design's mean", named(output), " less that of ", named(status.control),
        ". The intervals make no allowance for comparing several designs.",
        !showsAll && ` These are the ${designs.length} likeliest.`);
      list.show(designs.filter(({ name }) => name !== status.control));
    },
  };
}
