// Asks for a token and checks it.

import { ApiError, get, setToken } from "../api.js";
import { h, heading, note } from "../ui/dom.js";
import { form, labelled, warning } from "../ui/forms.js";

const UNKNOWN = "The daemon does not know this token. It may be mistyped or revoked.";

/** @param {string} token @returns {Promise<Me>} */
async function identify(token) {
  if (!/^[ -~]+$/.test(token)) throw new Error(UNKNOWN);
  setToken(token);
  try {
    return await get("v1/me");
  } catch (error) {
    setToken(null);
    throw error instanceof ApiError && error.status === 401 ? new Error(UNKNOWN) : error;
  }
}

/** @param {HTMLElement} root @param {string} why @param {(me: Me) => void} enter */
export function signInPage(root, why, enter) {
  // With no name, no browser could ever submit the token as part of an address.
  const token = h("input", { type: "password", required: true, autocomplete: "current-password" });
  root.append(h("div", { class: "card narrow" },
    heading("Sign in"),
    why && warning(why),
    form({
      content: [labelled("Token", token, "Kept in this tab until you sign out or close it.")],
      action: "Sign in",
      submit: async () => enter(await identify(token.value.trim())),
    }),
    note("The daemon's administrator can make you one.")));
  token.focus();
}
