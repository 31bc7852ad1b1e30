// Tables that update in place, so that live data never takes the reader's focus or sort order.

import { get, messageOf, withQuery } from "../api.js";
import { button, fill, h, note } from "./dom.js";

/**
 * @template Row
 * @typedef {object} Column
 * @property {string} title
 * @property {(row: Row) => Content | Content[]} cell
 * @property {string} [style] class names; "number" aligns right, "minor" hides on a phone
 * @property {string} [sort] the order that a first click asks for, such as "name" or "-n"
 */
/**
 * @template Row
 * @typedef {{label: string, when: (row: Row) => boolean, run: (row: Row) => void}} Action
 */
/**
 * @template Row
 * @typedef {object} TableSpec
 * @property {string} label
 * @property {Column<Row>[]} columns
 * @property {(row: Row) => string | number} key
 * @property {string} empty what to say when there are no rows
 * @property {Action<Row>[]} [actions]
 * @property {{order: string, changed: () => void}} [sorting] the table rewrites `order`
 */

/** @param {string} order */
export function sortKey(order) {
  return order.replace(/^-/, "");
}

/** @template Row @param {TableSpec<Row>} spec */
function header({ columns, actions, sorting }) {
  const cells = columns.map(({ title, style, sort }) => h("th", { scope: "col", class: style },
    sort && sorting ? button(title, () => sortBy(sort), "sort") : title));
  /** @param {string} first */
  function sortBy(first) {
    if (!sorting) return;
    const reversed = first.startsWith("-") ? sortKey(first) : `-${first}`;
    sorting.order = sorting.order === first ? reversed : first;
    mark();
    sorting.changed();
  }
  function mark() {
    columns.forEach(({ sort }, i) => {
      if (!sort || !sorting || sortKey(sort) !== sortKey(sorting.order)) {
        cells[i].removeAttribute("aria-sort");
      } else {
        cells[i].setAttribute("aria-sort", sorting.order[0] === "-" ? "descending" : "ascending");
      }
    });
  }
  mark();
  const last = !!actions?.length && h("th", { scope: "col", class: "actions" },
    h("span", { class: "unseen" }, "Actions"));
  return h("thead", {}, h("tr", {}, ...cells, last));
}

/** @template Row @param {TableSpec<Row>} spec @param {Row} row */
function liveRow({ columns, actions = [], key }, row) {
  const cells = columns.map(({ style }) => h("td", { class: style }));
  const buttons = actions.map(({ label, run }) => {
    const control = button(label, () => run(row), "small");
    control.setAttribute("aria-label", `${label}: ${key(row)}`);
    return control;
  });
  return {
    element: h("tr", {}, ...cells, actions.length > 0 && h("td", { class: "actions" }, ...buttons)),
    /** @param {Row} latest */
    update(latest) {
      row = latest;
      columns.forEach(({ cell }, i) => fill(cells[i], ...[cell(row)].flat()));
      actions.forEach(({ when }, i) => buttons[i].toggleAttribute("hidden", !when(row)));
    },
  };
}

/**
 * Moving an element blurs it, so the row with the focus stays and the others move around it.
 * @param {HTMLElement} body
 * @param {HTMLElement[]} rows
 */
function arrange(body, rows) {
  if (rows.length === body.children.length && rows.every((row, i) => row === body.children[i])) {
    return;
  }
  const anchor = rows.findIndex((row) => row.contains(document.activeElement));
  if (anchor < 0) {
    body.replaceChildren(...rows);
    return;
  }
  [...body.children].filter((row) => row !== rows[anchor]).forEach((row) => row.remove());
  body.prepend(...rows.slice(0, anchor));
  body.append(...rows.slice(anchor + 1));
}

/** @template Row @param {TableSpec<Row>} spec */
export function table(spec) {
  const body = h("tbody");
  const scroller = h("div", { class: "scroller", hidden: true },
    h("table", { "aria-label": spec.label }, header(spec), body));
  const empty = h("p", { class: "note", hidden: true }, spec.empty);
  /** @type {Map<string | number, {element: HTMLElement, update: (row: Row) => void}>} */
  let shown = new Map();
  return {
    element: h("div", {}, scroller, empty),
    /** @param {Row[]} rows */
    show(rows) {
      shown = new Map(rows.map((row) => {
        const view = shown.get(spec.key(row)) ?? liveRow(spec, row);
        view.update(row);
        return [spec.key(row), view];
      }));
      arrange(body, [...shown.values()].map(({ element }) => element));
      scroller.hidden = rows.length === 0;
      empty.hidden = rows.length > 0;
    },
  };
}

/**
 * A table that is never updated, as on paper.
 * @template Row
 * @param {string} label
 * @param {Column<Row>[]} columns
 * @param {Row[]} rows
 */
export function staticTable(label, columns, rows) {
  const places = new Map(rows.map((row, place) => [row, place]));
  const view = table({ label, columns, key: (row) => Number(places.get(row)), empty: "None." });
  view.show(rows);
  return view.element;
}

/**
 * A table over one of the daemon's lists, a page at a time.
 * @template Row
 * @param {TableSpec<Row>} spec
 * @param {{path: () => string, plural: string, size: number, pinned?: () => Row[]}} list
 *   `pinned` rows head the first page if they are not on it
 */
export function pagedTable(spec, { path, plural, size, pinned }) {
  const view = table(spec);
  /** @type {string[]} the cursor of each page after the first, up to the one shown */
  let trail = [];
  /** @type {string | null} */
  let next = null;
  let latestRequest = 0;
  const position = h("span");
  const problem = note();
  const back = button("Previous", () => trail.length && turnTo(trail.slice(0, -1)), "small");
  const forward = button("Next", () => next && turnTo([...trail, next]), "small");
  const pager = h("div", { class: "pager", hidden: true }, position, back, forward);

  async function refresh() {
    const thisRequest = ++latestRequest;
    const reply = await get(withQuery(path(), { limit: size, after: trail.at(-1) ?? null }));
    if (thisRequest !== latestRequest) return;
    /** @type {Row[]} */
    const rows = reply[plural];
    next = reply.next;
    if (!rows.length && trail.length) {
      turnTo([]);
      return;
    }
    const keys = rows.map(spec.key);
    const absent = pinned?.().filter((row) => !trail.length && !keys.includes(spec.key(row)));
    view.show([...absent ?? [], ...rows]);
    fill(problem);
    fill(position, `Page ${trail.length + 1}`);
    // `disabled` would drop the keyboard's focus on reaching the last page.
    back.setAttribute("aria-disabled", String(!trail.length));
    forward.setAttribute("aria-disabled", String(!next));
    pager.hidden = !next && !trail.length;
  }

  /** @param {string[]} cursors */
  function turnTo(cursors) {
    trail = cursors;
    next = null;
    refresh().catch((error) => fill(problem, messageOf(error)));
  }

  return {
    element: h("div", {}, view.element, problem, pager),
    refresh,
    rewind: () => turnTo([]),
  };
}
