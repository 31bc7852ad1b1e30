// Builds elements. Strings only ever become text nodes, so users' text cannot become markup.

/** @typedef {Record<string, string | number | boolean | null | undefined | EventListener>} Props */

/**
 * A function under `onclick` and the like is a listener; false, null and undefined are left out.
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Props} [props]
 * @param {...Content} content
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function h(tag, props = {}, ...content) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(props)) {
    if (typeof value === "function") element.addEventListener(name.slice(2), value);
    else if (value === true) element.setAttribute(name, "");
    else if (value || value === 0 || value === "") element.setAttribute(name, String(value));
  }
  element.append(...present(content));
  return element;
}

/** @param {Content[]} content */
function present(content) {
  return /** @type {(Node | string)[]} */ (content.filter(Boolean));
}

/**
 * Replaces the content only if it differs, so that a live update keeps selection and focus.
 * @param {Element} element
 * @param {...Content} content
 */
export function fill(element, ...content) {
  const wanted = [...h("div", {}, ...content).childNodes];
  const same = wanted.length === element.childNodes.length &&
    wanted.every((node, i) => node.isEqualNode(element.childNodes[i]));
  if (!same) element.replaceChildren(...wanted);
}

/** @param {string} id */
export function byId(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/**
 * A user's text, isolated so that right-to-left marks in it cannot reorder its surroundings.
 * @param {string | null | undefined} text
 */
export function named(text) {
  return h("bdi", {}, text);
}

/** @param {string} label @param {() => unknown} act @param {string} [style] */
export function button(label, act, style) {
  return h("button", { type: "button", class: style, onclick: () => act() }, label);
}

/** @param {string} label @param {"accent" | "warning" | "plain"} [tone] */
export function badge(label, tone = "plain") {
  return h("span", { class: `badge ${tone}` }, label);
}

/** @param {...Content} content */
export function note(...content) {
  return h("p", { class: "note" }, ...content);
}

/** @param {string} title @param {...Content} content */
export function card(title, ...content) {
  return h("section", { class: "card", "aria-label": title }, h("h2", {}, title), ...content);
}

/**
 * A list of names, each above its value.
 * @param {Record<string, string>} values
 */
export function facts(values) {
  return h("dl", {}, ...Object.entries(values)
    .map(([name, value]) => h("div", {}, h("dt", {}, name), h("dd", {}, named(value)))));
}

/** @param {string} title @param {...Content} beside */
export function heading(title, ...beside) {
  document.title = `${title} · ocbad`;
  return h("div", { class: "heading" }, h("h1", {}, title), ...beside);
}

/**
 * A bar of one or two parts, each a fraction. The figure always stands beside it as text.
 * @param {...number} parts
 */
export function bar(...parts) {
  return h("span", { class: "bar", "aria-hidden": "true" }, ...parts.map((part) => {
    const span = h("span");
    span.style.width = `${(100 * Math.min(1, part)).toFixed(1)}%`;
    return span;
  }));
}
