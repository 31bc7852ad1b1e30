// Light or dark: the system's choice until the reader makes another. Paper is always light.

import { byId } from "./dom.js";

const KEY = "ocbad theme";
const systemDark = matchMedia("(prefers-color-scheme: dark)");

/** Fires "change" once the new colours apply. */
export const theme = new EventTarget();

function isDark() {
  return (localStorage.getItem(KEY) ?? (systemDark.matches ? "dark" : "light")) === "dark";
}

/** @param {boolean} dark */
function apply(dark) {
  document.documentElement.dataset.theme = dark ? "dark" : "light";
  byId("theme").setAttribute("aria-pressed", String(dark));
  theme.dispatchEvent(new Event("change"));
}

function toggle() {
  const dark = !isDark();
  if (dark === systemDark.matches) localStorage.removeItem(KEY);
  else localStorage.setItem(KEY, dark ? "dark" : "light");
  apply(dark);
}

export function startTheme() {
  byId("theme").addEventListener("click", toggle);
  systemDark.addEventListener("change", () => apply(isDark()));
  addEventListener("beforeprint", () => apply(false));
  addEventListener("afterprint", () => apply(isDark()));
  apply(isDark());
}

/** @param {string} name of a custom property in theme.css */
export function colour(name) {
  return getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();
}
