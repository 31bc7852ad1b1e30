// Making and revoking tokens: all of them for an administrator, and sites' for a monitor.

import { send } from "../api.js";
import { badge, button, h, heading, named } from "../ui/dom.js";
import { time, UNDEFINED } from "../ui/format.js";
import {
  fieldRow, formDialog, input, messageDialog, optionalNumber, select, warning,
} from "../ui/forms.js";
import { poll } from "../live.js";
import { attempt } from "../ui/notices.js";
import { pagedTable } from "../ui/table.js";

const POLL_MS = 10000;
const ROLES = {
  viewer: "Viewer: reads results",
  analyst: "Analyst: runs a study",
  worker: "Worker: takes work, reports results",
  leases_only: "Leases-only worker: reports only on work that it took",
  site: "Site: enrols its own subjects",
  monitor: "Monitor: sees every site's subjects, and stays blind",
  pharmacist: "Pharmacist: lists each code's dose",
  dispenser: "Dispenser: looks up one code at a time",
  admin: "Admin: everything",
};
const DAY_MS = 86400000;

/** @param {Token} token */
function stateBadge({ revoked_at, expires_at }) {
  if (revoked_at) return badge("Revoked", "warning");
  return !!expires_at && new Date(expires_at) <= new Date() && badge("Expired", "warning");
}

/** @type {import("../ui/table.js").Column<Token>[]} */
const COLUMNS = [
  { title: "No.", style: "number snug", cell: ({ id }) => String(id) },
  { title: "Holder", cell: (token) => [named(token.label || UNDEFINED), stateBadge(token)] },
  { title: "Role", cell: ({ role, site, leases_only }) =>
    [role, " ", named(site), leases_only && h("small", {}, "leases only")] },
  { title: "Study", cell: ({ study }) => study === "*" ? "every study" : study },
  { title: "Made", style: "time minor", cell: ({ created_at }) => time(created_at) },
  { title: "Last used", style: "time",
    cell: ({ last_used_at }) => last_used_at ? time(last_used_at).slice(0, 16) : UNDEFINED },
  { title: "Expires", style: "time minor",
    cell: ({ expires_at }) => expires_at ? time(expires_at).slice(0, 16) : "never" },
];

/** @param {import("../ui/forms.js").Values} values */
function tokenOf(values) {
  const leasesOnly = values("role") === "leases_only";
  const days = optionalNumber(values, "days");
  return {
    label: values("label"),
    role: leasesOnly ? "worker" : values("role"),
    leases_only: leasesOnly || null,
    study: values("study"),
    site: values("site") || null,
    expires_at: days === null ? null : new Date(Date.now() + days * DAY_MS).toISOString(),
  };
}

/** @param {Me} me @param {() => void} done */
function createToken(me, done) {
  formDialog("New token", {
    content: [
      input("Holder", "label", { required: true }, "The name that the audit trail will show."),
      select("Role", "role", me.role === "monitor" ? { site: ROLES.site } : ROLES),
      fieldRow(
        input("Study", "study", { required: true, value: me.study !== "*" && me.study },
          "Or * for every study."),
        input("Site", "site", {}, "For a site, a pharmacist or a dispenser.")),
      input("Expires after (days)", "days", { type: "number", min: 1, max: 36500 },
        "Leave it empty for a token that lasts until it is revoked."),
    ],
    action: "Make token",
    async submit(values) {
      const { token } = await send("POST", "v1/tokens", tokenOf(values));
      messageDialog("Copy the token now", warning("It is shown only this once."),
        h("input", { readonly: true, value: token, "aria-label": "Token", class: "secret" }));
      done();
    },
  });
}

/** @param {Token} token @param {() => void} done */
function revoke({ id, label }, done) {
  formDialog(`Revoke token ${id}`, {
    content: [warning(named(label || "Its holder"), " loses access at once.")],
    action: "Revoke token",
    danger: true,
    submit: () => send("DELETE", `v1/tokens/${id}`).then(done),
  });
}

/** @param {HTMLElement} root @param {Page} page */
export function tokensPage(root, { me, signal }) {
  const changed = () => attempt(list.refresh);
  /** @type {import("../ui/table.js").Action<Token>[]} */
  const actions = [
    { label: "Revoke", when: (token) => !token.revoked_at, run: (token) => revoke(token, changed) },
  ];
  const list = pagedTable(
    { label: "Tokens", columns: COLUMNS, key: ({ id }) => id, empty: "None yet.", actions },
    { path: () => "v1/tokens", plural: "tokens", size: 100 });
  root.append(
    heading("Tokens", h("div", { class: "buttons toolbar" },
      button("New token", () => createToken(me, changed), "primary"))),
    h("div", { class: "card" }, list.element));
  return poll(list.refresh, POLL_MS, signal);
}
