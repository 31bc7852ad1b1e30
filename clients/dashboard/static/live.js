// Keeps a page current, by a study's event stream or by polling, and reconnects.

import { isRefusal, request, studyPath } from "./api.js";
import { markLive, markStale } from "./ui/notices.js";
import { sleep, untilVisible } from "./timing.js";

const SILENCE_MS = 12000; // two missed heartbeats
const FIRST_RETRY_MS = 250;
const LONGEST_RETRY_MS = 3000;

/**
 * Gives a function that takes the stream in any pieces and returns the last whole status in them.
 * @returns {(text: string) => Status | null}
 */
export function statusParser() {
  let rest = "";
  return (text) => {
    const events = (rest + text).split(/\r?\n\r?\n/);
    rest = events.pop() ?? "";
    const lines = events.map((event) => event.split(/\r?\n/)).reverse()
      .find((fields) => fields.some((field) => /^event: ?status$/.test(field)));
    const data = lines?.filter((line) => line.startsWith("data:")).map((line) => line.slice(5));
    return data ? JSON.parse(data.join("\n")) : null;
  };
}

/**
 * EventSource cannot send a header, so the stream is read with fetch. A hidden tab hangs up,
 * because browsers allow only six connections to a host.
 * @param {string} path
 * @param {(status: Status) => void} show
 * @param {AbortSignal} signal
 */
async function readStream(path, show, signal) {
  const line = new AbortController();
  const hangUp = () => line.abort();
  signal.addEventListener("abort", hangUp, { signal: line.signal });
  document.addEventListener("visibilitychange", hangUp, { signal: line.signal });
  let watchdog = setTimeout(hangUp, SILENCE_MS);
  try {
    const { body } = await request(path, { signal: line.signal });
    const reader = body?.pipeThrough(new TextDecoderStream()).getReader();
    const parse = statusParser();
    for (let chunk = await reader?.read(); chunk?.value; chunk = await reader?.read()) {
      clearTimeout(watchdog);
      watchdog = setTimeout(hangUp, SILENCE_MS);
      const status = parse(chunk.value);
      if (status) show(status);
      markLive();
    }
  } finally {
    clearTimeout(watchdog);
    hangUp();
  }
}

/**
 * Calls `show` with each status until the signal aborts. Rejects if the daemon refuses.
 * @param {string} study
 * @param {(status: Status) => void} show
 * @param {AbortSignal} signal
 */
export async function watchStudy(study, show, signal) {
  const path = studyPath(study, "events");
  let retryMs = FIRST_RETRY_MS;
  /** @param {Status} status */
  const receive = (status) => {
    show(status);
    retryMs = FIRST_RETRY_MS;
  };
  while (!signal.aborted) {
    await readStream(path, receive, signal).catch((error) => {
      if (isRefusal(error)) throw error;
    });
    if (!signal.aborted && !document.hidden) markStale();
    await sleep(retryMs * (0.5 + Math.random() / 2), signal);
    await untilVisible(signal);
    retryMs = Math.min(2 * retryMs, LONGEST_RETRY_MS);
  }
}

/**
 * Runs `refresh` now and then until the signal aborts. Rejects if the daemon refuses.
 * @param {() => Promise<unknown>} refresh
 * @param {number} everyMs
 * @param {AbortSignal} signal
 */
export async function poll(refresh, everyMs, signal) {
  while (!signal.aborted) {
    const reached = await refresh().then(() => true, (error) => {
      if (isRefusal(error)) throw error;
      return false;
    });
    if (!signal.aborted) (reached ? markLive : markStale)();
    await sleep(reached ? everyMs : Math.min(everyMs, LONGEST_RETRY_MS), signal);
    await untilVisible(signal);
  }
}
