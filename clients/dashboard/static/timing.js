// Waiting, and running a task no more often than is useful.

/**
 * Ends early when the signal aborts.
 * @param {number} ms
 * @param {AbortSignal} signal
 */
export function sleep(ms, signal) {
  return new Promise((resolve) => {
    const timer = setTimeout(wake, signal.aborted ? 0 : ms);
    signal.addEventListener("abort", wake);
    function wake() {
      clearTimeout(timer);
      signal.removeEventListener("abort", wake);
      resolve(undefined);
    }
  });
}

/** @param {AbortSignal} signal */
export async function untilVisible(signal) {
  while (document.hidden && !signal.aborted) await sleep(200, signal);
}

/**
 * Gives a trigger that runs `task` at once, or once more after the current run and its pause.
 * A run that fails is repeated.
 * @param {() => Promise<unknown>} task
 * @param {number} pauseMs
 * @param {AbortSignal} signal
 */
export function coalesced(task, pauseMs, signal) {
  let running = false;
  let wanted = false;
  return async () => {
    wanted = true;
    if (running) return;
    running = true;
    while (wanted && !signal.aborted) {
      wanted = false;
      await task().catch(() => {
        wanted = true;
      });
      await sleep(pauseMs, signal);
    }
    running = false;
  };
}
