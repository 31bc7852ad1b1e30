// Choosing and ordering a study's designs for display.

import { sortKey } from "../ui/table.js";
import { asksForTheBest } from "./question.js";

/**
 * The one parameter in which the designs differ, if it is a number and no two share a value.
 * @param {Design[]} designs
 * @returns {string | null}
 */
export function numericParameter(designs) {
  const names = new Set(designs.flatMap(({ params }) => Object.keys(params ?? {})));
  /** @param {string} name */
  const distinct = (name) => new Set(designs.map((d) => JSON.stringify(d.params?.[name]))).size;
  const [name, ...others] = [...names].filter((candidate) => distinct(candidate) > 1);
  const usable = name !== undefined && !others.length && distinct(name) === designs.length &&
    designs.every(({ params }) => typeof params?.[name] === "number");
  return usable ? name : null;
}

/**
 * Sorts as the daemon's `sort` does, with undefined figures last.
 * @param {Design[]} designs
 * @param {string} order
 */
export function sorted(designs, order) {
  const key = /** @type {"index" | "name" | "n" | "mean" | "p_best"} */ (sortKey(order));
  const sign = key === order ? 1 : -1;
  if (key === "index") return designs;
  return [...designs].sort((a, b) => {
    if (key === "name") return sign * a.name.localeCompare(b.name, "en", { numeric: true });
    const [x, y] = [a[key], b[key]];
    return x === null || y === null ? Number(x === null) - Number(y === null) : sign * (x - y);
  });
}

/**
 * The order with the best mean first.
 * @param {StudySummary} study
 */
export function bestFirst(study) {
  return study.goal === "max" ? "-mean" : "mean";
}

/**
 * The order with the likeliest answers first. Where the daemon gives no chance of being best, the
 * results that the rule has spent on a design show how close it is.
 * @param {Status} status
 */
export function likeliestFirst(status) {
  return hasChancesOfBest(status) ? "-p_best" : "-n";
}

/** @param {Status} status */
export function hasChancesOfBest(status) {
  return asksForTheBest(status) && !status.common_seeds;
}

/**
 * The selected designs and those likeliest to take their place, best mean first.
 * @param {Status} status
 * @param {number} limit
 */
export function contenders(status, limit) {
  const likeliest = sorted(sorted(status.designs, bestFirst(status)), likeliestFirst(status));
  const selected = likeliest.filter(({ name }) => status.selected.includes(name));
  const rivals = likeliest.filter(({ name }) => !status.selected.includes(name));
  return sorted([...selected, ...rivals].slice(0, limit), bestFirst(status));
}

/**
 * Whether closures have left nothing to compare the leader with.
 * @param {Status} status
 */
export function hasNoRival(status) {
  return isComplete(status) && status.designs.filter(({ state }) => state !== "closed").length < 2;
}

/**
 * Whether the status holds every design.
 * @param {Status} status
 */
export function isComplete(status) {
  return status.designs.length >= status.design_count;
}
