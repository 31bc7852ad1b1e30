// The page of a trial's site, and of its monitor. Neither asks the daemon for any result.

import { get } from "../api.js";
import { poll } from "../live.js";
import { subjectDesk } from "../trial/subjects.js";
import { badge, h, heading, named, note } from "../ui/dom.js";

const POLL_MS = 10000;

/** @param {HTMLElement} root @param {Page} page */
export async function sitePage(root, { me, signal }) {
  if (!me.trial) {
    root.append(heading(me.study), note("This study is not a trial, so it has no subjects."));
    return;
  }
  const { blinded, strata, outputs } = me.trial;
  const required = outputs.filter((output) => output.required).map(({ name }) => name);
  const user = me.role === "monitor" ? "monitor" : "site";
  const desk = subjectDesk({ name: me.study, shape: { outputs, required }, blinded, strata, user });
  root.append(
    heading(me.study, blinded && badge("Blinded"),
      h("span", { class: "note" }, ...user === "site" ? ["Site ", named(me.site)] : ["All sites"])),
    desk.element);
  desk.showEnrolment(me.trial);
  await poll(async () => {
    const [latest] = await Promise.all([get("v1/me"), desk.refresh()]);
    desk.showEnrolment(latest.trial);
  }, POLL_MS, signal);
}
