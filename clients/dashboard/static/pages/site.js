// A trial site's page. It asks the daemon for nothing but the site's own subjects.

import { badge, h, heading, named } from "../ui/dom.js";
import { poll } from "../live.js";
import { subjectDesk } from "../trial/subjects.js";

const POLL_MS = 10000;

/** @param {HTMLElement} root @param {Page} page */
export function sitePage(root, { me, signal }) {
  const desk = subjectDesk({ study: me.study, blinded: me.blinded === true, analyst: false });
  root.append(
    heading(me.study, me.blinded && badge("Blinded"),
      h("span", { class: "note" }, "Site ", named(me.site))),
    desk.element);
  return poll(desk.refresh, POLL_MS, signal);
}
