// The administrator's page: making and revoking tokens.

import { send } from "../api.js";
import { badge, button, h, heading, named } from "../ui/dom.js";
import { time, UNDEFINED } from "../ui/format.js";
import { fieldRow, formDialog, input, messageDialog, select, warning } from "../ui/forms.js";
import { poll } from "../live.js";
import { attempt } from "../ui/notices.js";
import { pagedTable } from "../ui/table.js";

const POLL_MS = 10000;
const ROLES = {
  viewer: "Viewer: reads results",
  analyst: "Analyst: runs a study",
  worker: "Worker: takes work, reports results",
  site: "Site: enrols its own subjects",
  pharmacist: "Pharmacist: maps codes to doses",
  admin: "Admin: everything",
};

/** @type {import("../ui/table.js").Column<Token>[]} */
const COLUMNS = [
  { title: "No.", style: "number snug", cell: ({ id }) => String(id) },
  { title: "Holder", cell: ({ label, revoked_at }) =>
    [named(label || UNDEFINED), !!revoked_at && badge("Revoked", "warning")] },
  { title: "Role", cell: ({ role, site }) => [role, " ", named(site)] },
  { title: "Study", cell: ({ study }) => study === "*" ? "every study" : study },
  { title: "Made", style: "time minor", cell: ({ created_at }) => time(created_at) },
];

/** @param {Me} me @param {() => void} done */
function createToken(me, done) {
  formDialog("New token", {
    content: [
      input("Holder", "label", { required: true }, "The name that the audit trail will show."),
      select("Role", "role", ROLES),
      fieldRow(
        input("Study", "study", { required: true, value: me.study !== "*" && me.study },
          "Or * for every study."),
        input("Site", "site", {}, "For the site role only.")),
    ],
    action: "Make token",
    async submit(values) {
      const body = ["label", "role", "study", "site"].map((name) => [name, values(name) || null]);
      const { token } = await send("POST", "v1/tokens", Object.fromEntries(body));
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
