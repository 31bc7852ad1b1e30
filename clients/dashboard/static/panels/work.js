// Work in flight, and failures with their errors.

import { studyPath } from "../api.js";
import { badge, card, fill, h, named, note } from "../ui/dom.js";
import { count, counted, time, UNDEFINED } from "../ui/format.js";
import { pagedTable } from "../ui/table.js";
import { coalesced } from "../timing.js";

const REFRESH_MS = 1000;
const LONG_ERROR = 160;

/** @param {Lease | Failure} work */
function whichRun({ design, replication, attempt }) {
  const again = attempt > 1 ? `, attempt ${attempt}` : "";
  return [named(design), h("small", {}, `replication ${replication}${again}`)];
}

/** @type {import("../ui/table.js").Column<Lease>[]} */
const LEASE_COLUMNS = [
  { title: "Design", cell: whichRun },
  { title: "Worker", cell: ({ worker }) => named(worker || UNDEFINED) },
  { title: "Lease ends", style: "time", cell: ({ state, expires_at }) =>
    state === "active" && expires_at ? time(expires_at) : badge(`${state}, to retry`, "warning") },
];

/**
 * The cause is usually at the end of a long error, so that is what shows.
 * @param {Failure} failure
 */
function errorCell({ error }) {
  const text = error?.trim() || "No error was given.";
  return h("div", { class: "error", tabindex: text.length > LONG_ERROR && 0 }, h("pre", {}, text));
}

/** @type {import("../ui/table.js").Column<Failure>[]} */
const FAILURE_COLUMNS = [
  { title: "Design", cell: whichRun },
  { title: "When", style: "time minor",
    cell: ({ at, worker }) => [time(at), h("small", {}, named(worker))] },
  { title: "Error", style: "wide", cell: errorCell },
];

/** @param {Page} page @param {Status} status @returns {Panel} */
export function workInFlight({ signal }, { name }) {
  const leases = pagedTable(
    { label: "Work in flight", columns: LEASE_COLUMNS, key: ({ id }) => id, empty: "None." },
    { path: () => `${studyPath(name, "leases")}?state=pending`, plural: "leases", size: 5 });
  const refresh = coalesced(leases.refresh, REFRESH_MS, signal);
  const caption = note();
  return {
    element: card("Work in flight", caption, leases.element),
    update({ pending }) {
      fill(caption, pending > 0 && `${counted(pending, "run")} handed out and not yet back.`);
      refresh();
    },
  };
}

/** @param {Page} page @param {Status} status @returns {Panel} */
export function failures({ signal }, { name }) {
  const list = pagedTable(
    { label: "Failures", columns: FAILURE_COLUMNS, key: ({ id }) => id, empty: "None." },
    { path: () => studyPath(name, "failures"), plural: "failures", size: 5 });
  const refresh = coalesced(list.refresh, REFRESH_MS, signal);
  const caption = note();
  let known = -1;
  return {
    element: card("Failures", caption, list.element),
    update(status) {
      if (status.failures === known) return;
      known = status.failures;
      fill(caption, known > 0 && `${count(known)} so far, newest first.`);
      refresh();
    },
  };
}
