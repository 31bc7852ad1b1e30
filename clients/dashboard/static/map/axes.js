// What the heat map and the slice share: a param's axis, and the words for a cell.

import { axis } from "../charts/plot.js";
import { mainOutput, meanLabel } from "../study/question.js";
import { unit } from "../study/wording.js";
import { counted, estimate, probability, shortened } from "../ui/format.js";
import { paramText } from "./filter.js";

const LABEL_LENGTH = 14;

/** @param {MapAxis} param @param {number} place */
function placeLabel({ values, upto }, place) {
  const [from, to] = [values[place], (upto ?? values)[place]].map(paramText);
  return from === to ? from : `${from} to ${to}`;
}

/**
 * An axis with an equal stretch for each of the param's places, numbered from 0.
 * @param {MapAxis} param
 */
export function placesAxis(param) {
  return axis(param.name, {
    min: -0.5,
    max: param.values.length - 0.5,
    grid: { display: false, drawBorder: false },
    afterBuildTicks(/** @type {ChartScale} */ scale) {
      scale.ticks = param.values.map((_, place) => ({ value: place }));
    },
  }, {
    maxTicksLimit: 12,
    callback: (/** @type {number} */ place) =>
      shortened(paramText(param.values[place]), LABEL_LENGTH),
  });
}

/**
 * A tooltip's title, then its lines.
 * @param {Status} status
 * @param {DesignMap} map
 * @param {MapCell} cell
 */
export function describeCell(status, { x, y }, cell) {
  const { mean, interval } = estimate(cell);
  const lines = [
    `${x.name} ${placeLabel(x, cell.x)}${y ? `, ${y.name} ${placeLabel(y, cell.y)}` : ""}`,
    cell.designs > 1 ? `Best of ${counted(cell.designs, "design")}: ${cell.design}` : cell.design,
    `${meanLabel(status, mainOutput(status))} ${mean} (${interval})`,
    counted(cell.n, unit(status)),
  ];
  if (cell.p_feasible !== null) lines.push(`Chance feasible ${probability(cell.p_feasible)}`);
  return lines;
}

/** @param {MapCell} cell */
export function isProbablyInfeasible({ p_feasible }) {
  return p_feasible !== null && p_feasible < 0.5;
}
