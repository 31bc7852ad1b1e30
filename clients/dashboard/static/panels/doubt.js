// Why the PCS is not higher: which designs could still be the best, and how well they are sampled.

import { namesInWords } from "../study/headline.js";
import { designName, unit } from "../study/wording.js";
import { card, fill, h } from "../ui/dom.js";
import { count, counted, probability } from "../ui/format.js";

// With fewer designs, the table shows all this at a glance.
const FEWEST_DESIGNS = 13;

/** @param {Status} status @returns {Content[]} */
function contenders({ contenders: set, design_count }) {
  if (!set || set.count < 2) return [];
  return ["With probability 95% the best is one of ",
    h("strong", {}, count(set.count)), ` of the ${count(design_count)} designs: `,
    ...namesInWords(set.designs, set.count), "."];
}

/** @param {Status} status @returns {Content[]} */
function barelySampled(status) {
  const { doubt } = status;
  if (!doubt?.barely_sampled) return [];
  return [`${counted(doubt.barely_sampled, "design")} with under ` +
    `${counted(doubt.well_sampled_from, unit(status))} each: one of them is best with probability `,
  h("strong", {}, probability(doubt.p_barely_sampled)), "."];
}

/** @param {Status} status @returns {Content[]} */
function wellSampled({ doubt, best }) {
  if (!doubt?.barely_sampled || doubt.pcs_well_sampled === null || best === null) return [];
  return [`Against the ${counted(doubt.well_sampled, "rival")} with more, `, designName(best),
    " is the right choice with probability ",
    h("strong", {}, probability(doubt.pcs_well_sampled)), "."];
}

/** @param {Status} status @returns {Content[]} */
function suggestion({ suggested_indifference: suggested }) {
  if (suggested === null) return [];
  return ["The leaders are close. If a difference under ", h("strong", {}, String(suggested)),
    " does not matter to you, set that as the indifference, under Stop, to settle far sooner."];
}

/** @returns {Panel} */
export function doubt() {
  const list = h("ul", { class: "points" });
  const element = card("Where the doubt lies", list);
  return {
    element,
    update(status) {
      const parts = status.design_count < FEWEST_DESIGNS ? [suggestion] :
        [barelySampled, wellSampled, contenders, suggestion];
      const points = parts.map((part) => part(status)).filter((content) => content.length > 0);
      element.hidden = points.length === 0;
      fill(list, ...points.map((content) => h("li", {}, ...content)));
    },
  };
}
