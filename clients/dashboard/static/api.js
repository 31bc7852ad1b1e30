// Calls the daemon. Addresses are relative, so a proxy may serve it under any path.

const TOKEN_KEY = `ocbad token ${location.pathname}`;
const PATIENCE_MS = 10000;

/** Fires "refused" when the daemon no longer accepts the token. */
export const session = new EventTarget();

/** A refusal by the daemon, or with status 0, no answer. */
export class ApiError extends Error {
  /** @param {number} status @param {{code?: string, detail?: string, pointer?: string}} problem */
  constructor(status, problem) {
    super(problem.detail ?? `The server answered with status ${status}.`);
    this.status = status;
    this.code = problem.code;
    this.pointer = problem.pointer;
  }
}

/**
 * Whether trying again cannot help.
 * @param {unknown} error
 */
export function isRefusal(error) {
  return error instanceof ApiError && error.code !== undefined && error.status < 500;
}

/** @param {unknown} error */
export function messageOf(error) {
  return error instanceof Error ? error.message : String(error);
}

/**
 * The token lives as long as the tab, and travels only in a header.
 * @param {string | null} token
 */
export function setToken(token) {
  if (token) sessionStorage.setItem(TOKEN_KEY, token);
  else sessionStorage.removeItem(TOKEN_KEY);
}

export function hasToken() {
  return sessionStorage.getItem(TOKEN_KEY) !== null;
}

/**
 * Browsers drop these two from a path, however they are encoded.
 * @param {string} segment
 */
export function requireAddressable(segment) {
  if (segment === "." || segment === "..") {
    throw new Error(`A browser cannot address the name “${segment}”.`);
  }
}

/** @param {string} study @param {...(string | number)} rest */
export function studyPath(study, ...rest) {
  const segments = [study, ...rest].map(String);
  segments.forEach(requireAddressable);
  return `v1/studies/${segments.map(encodeURIComponent).join("/")}`;
}

/** @param {string} path @param {Record<string, string | number | string[] | null>} query */
export function withQuery(path, query) {
  const pairs = Object.entries(query).flatMap(([name, values]) => [values].flat()
    .filter((value) => value !== null && value !== "")
    .map((value) => `${name}=${encodeURIComponent(String(value))}`));
  return pairs.length ? `${path}${path.includes("?") ? "&" : "?"}${pairs.join("&")}` : path;
}

/**
 * @param {string} path
 * @param {RequestInit} [init]
 * @returns {Promise<Response>} a 2xx reply; anything else is thrown as an ApiError
 */
export async function request(path, init = {}) {
  const headers = new Headers(init.headers);
  const token = sessionStorage.getItem(TOKEN_KEY);
  if (token) headers.set("Authorization", `Bearer ${token}`);
  const response = await fetch(path, { ...init, headers, cache: "no-store" }).catch(() => {
    const doubt = init.method ? " The change may or may not be saved: check, then try again." : "";
    throw new ApiError(0, { detail: `The daemon did not answer.${doubt}` });
  });
  if (response.ok) return response;
  // A late refusal of an earlier token must not sign out whoever has signed in since.
  if (response.status === 401 && path !== "v1/me" && token === sessionStorage.getItem(TOKEN_KEY)) {
    session.dispatchEvent(new Event("refused"));
  }
  throw new ApiError(response.status, await response.json().catch(() => ({})));
}

/** @param {string} path @returns {Promise<any>} */
export async function get(path) {
  const patience = new AbortController();
  const timer = setTimeout(() => patience.abort(), PATIENCE_MS);
  try {
    return await (await request(path, { signal: patience.signal })).json();
  } finally {
    clearTimeout(timer);
  }
}

/**
 * A file that is sent as it is made. Some proxies pass a part of one off as the whole, so the
 * daemon is asked to end it with a mark, which is checked and taken off.
 * @param {string} path
 * @returns {Promise<Blob>}
 */
export async function getFile(path) {
  const mark = [...crypto.getRandomValues(new Uint8Array(16))]
    .map((byte) => byte.toString(16).padStart(2, "0")).join("");
  const response = await request(path, { headers: { "Ocba-End-Mark": mark } });
  const cutOff = new Error("The download was cut off, so nothing was saved. Try again.");
  const file = await response.blob().catch(() => Promise.reject(cutOff));
  if (response.headers.get("Ocba-End-Mark") !== mark) return file;
  if (await file.slice(-mark.length).text() !== mark) throw cutOff;
  return file.slice(0, -mark.length, file.type);
}

/**
 * Every page of a list.
 * @param {string} path
 * @param {string} plural the reply's field
 * @returns {Promise<any[]>}
 */
export async function getAll(path, plural) {
  const items = [];
  let after = null;
  do {
    /** @type {Record<string, any>} */
    const page = await get(withQuery(path, { limit: 5000, after }));
    items.push(...page[plural]);
    after = page.next;
  } while (after);
  return items;
}

/** @param {string} method @param {string} path @param {object} [body] @returns {Promise<any>} */
export async function send(method, path, body) {
  const headers = { "Content-Type": "application/json" };
  const response = await request(path, { method, headers, body: body && JSON.stringify(body) });
  return response.status === 204 ? null : response.json();
}
