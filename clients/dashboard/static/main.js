// Finds out who is signed in, and shows the page that the address and their role call for.

import { ApiError, get, hasToken, messageOf, session, setToken } from "./api.js";
import { codesPage } from "./pages/codes.js";
import { button, byId, fill, h, heading, named, note } from "./ui/dom.js";
import { poll } from "./live.js";
import { forgetContact } from "./ui/notices.js";
import { reportPage } from "./pages/report.js";
import { signInPage } from "./pages/sign-in.js";
import { sitePage } from "./pages/site.js";
import { studiesPage } from "./pages/studies.js";
import { studyPage } from "./pages/study.js";
import { startTheme } from "./ui/theme.js";
import { tokensPage } from "./pages/tokens.js";

const main = byId("page");
/** @type {Me | null} */
let me = null;
let visit = new AbortController();

/** Ends whatever the page before was doing, and gives an empty one. */
function newVisit() {
  visit.abort();
  visit = new AbortController();
  forgetContact();
  const root = h("div", { class: "stack" });
  main.replaceChildren(root);
  return { root, signal: visit.signal };
}

/** @param {HTMLElement} root @param {string} title @param {unknown} error */
function showFailure(root, title, error) {
  visit.abort();
  forgetContact();
  root.replaceChildren(heading(title), h("p", { role: "alert" }, messageOf(error)),
    h("p", {}, h("a", { href: "#/" }, "Back to the start")));
}

/** @param {HTMLElement} root */
async function workerPage(root) {
  root.append(heading("Nothing to see with a worker token"),
    note("A worker token takes work and reports results, and cannot read them. " +
      "Sign out, then sign in with a viewer or analyst token."));
}

/** @param {Me} who */
function managesTokens({ role, access_control }) {
  return access_control && (role === "admin" || role === "monitor");
}

/** @param {HTMLElement} root @param {Page} page */
async function route(root, page) {
  const { role } = page.me;
  const [section, study, view = ""] = location.hash.split("/").slice(1).map(decodeURIComponent);
  if (role === "worker") return workerPage(root);
  if (section === "tokens" && managesTokens(page.me)) return tokensPage(root, page);
  if (role === "site" || role === "monitor") return sitePage(root, page);
  if (role === "pharmacist" || role === "dispenser") return codesPage(root, page);
  if (section !== "studies" || !study) return studiesPage(root, page);
  return view === "report" ? reportPage(root, page, study) : studyPage(root, page, study, view);
}

function showPage() {
  if (!me) return;
  const { root, signal } = newVisit();
  route(root, { me, signal }).catch((error) => {
    if (!signal.aborted) showFailure(root, "This page cannot be shown", error);
  });
}

/** @param {Me | null} who */
function setAccount(who) {
  me = who;
  fill(byId("sections"), ...who && managesTokens(who) ? [
    h("a", { href: "#/" }, who.role === "monitor" ? "Subjects" : "Studies"),
    h("a", { href: "#/tokens" }, "Tokens"),
  ] : []);
  fill(byId("account"), ...who?.access_control ? [
    h("span", { class: "minor" },
      named(who.label && who.label !== who.role ? `${who.label} (${who.role})` : who.role)),
    button("Sign out", () => signOut(""), "quiet"),
  ] : []);
}

/** @param {Me} who */
function enter(who) {
  setAccount(who);
  if (who.study !== "*" && !location.hash && ["admin", "analyst", "viewer"].includes(who.role)) {
    history.replaceState(null, "", `#/studies/${who.study}`);
  }
  showPage();
}

/** @param {string} why */
function signOut(why) {
  setToken(null);
  setAccount(null);
  signInPage(newVisit().root, why, enter);
}

/**
 * `ocba run` prints an address with its private daemon's token after the #, which no browser sends.
 * The token moves to the tab's storage, and out of the address bar and the history.
 */
function adoptTokenFromAddress() {
  const [, token, rest] = location.hash.match(/^#token=([^/]+)(.*)$/) ?? [];
  if (!token) return;
  setToken(token);
  history.replaceState(null, "", rest ? `#${rest}` : location.pathname);
}

function start() {
  adoptTokenFromAddress();
  const refused = () => signOut(hasToken() ? "Your token is no longer accepted." : "");
  const { root, signal } = newVisit();
  startTheme();
  session.addEventListener("refused", () => me && refused());
  addEventListener("hashchange", () => {
    if (location.hash.startsWith("#token=")) {
      location.reload();
      return;
    }
    showPage();
    if (me) main.focus({ preventScroll: true });
    scrollTo(0, 0);
  });
  poll(async () => enter(await get("v1/me")), 1000, signal).catch((error) => {
    if (error instanceof ApiError && error.status === 401) refused();
    else showFailure(root, "The daemon refused this page", error);
  });
}

start();
