// What the page says about itself: live or stale, and whether an action worked.

import { messageOf } from "../api.js";
import { byId, fill } from "./dom.js";
import { time } from "./format.js";

const TOAST_MS = 8000;

/** @type {Date | null} */
let lastContact = null;
let toastTimer = 0;

/** @param {"live" | "stale" | "none"} state @param {string} label @param {string} warning */
function showContact(state, label, warning) {
  document.body.dataset.contact = state;
  fill(byId("live"), label);
  fill(byId("stale"), warning);
}

export function markLive() {
  lastContact = new Date();
  showContact("live", "Live", "");
}

export function markStale() {
  const age = lastContact ? ` What you see is from ${time(lastContact)}.` : "";
  showContact("stale", "Stale", `No contact with the daemon.${age} Reconnecting…`);
}

export function forgetContact() {
  lastContact = null;
  showContact("none", "", "");
}

/** @param {string} message @param {boolean} [failed] */
export function toast(message, failed = false) {
  const element = byId("toast");
  element.textContent = message;
  element.classList.toggle("failed", failed);
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => element.replaceChildren(), TOAST_MS);
}

/**
 * For an action with no form to show its error in.
 * @param {() => Promise<unknown>} action
 */
export function attempt(action) {
  action().catch((error) => toast(messageOf(error), true));
}
