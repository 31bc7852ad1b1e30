"""Measures how long a result takes to show: from sending it to the frame after the sentence
changes. Run by `make bench-dashboard`."""

import random
import statistics
import time

from browser import Browser
from support.daemon import Daemon

RESULTS = 40
WATCH = """
const sentence = document.querySelector(".headline");
window.shown = new Promise((resolve) => new MutationObserver((_, observer) => {
  if (!sentence.textContent.includes(arguments[0])) return;
  observer.disconnect();
  requestAnimationFrame(() => setTimeout(() => resolve(Date.now())));
}).observe(sentence, { childList: true }));
"""


def delays(daemon, page, designs):
    rng = random.Random(1)
    path = f"/v1/studies/k{designs}/observations"
    daemon.call("POST", "/v1/studies",
                {"name": f"k{designs}", "goal": "max", "budget": 10**6, "designs": designs})
    first = [{"design": str(i + 1), "value": rng.gauss(-i, 2)} for i in range(designs)
             for _ in range(3)]
    daemon.call("POST", path, {"observations": first})
    page.open(f"{daemon.url}/#/studies/k{designs}")
    page.see(f" {len(first):,} of", ".headline")
    for observed in range(len(first) + 1, len(first) + 1 + RESULTS):
        time.sleep(rng.uniform(0, 0.4))
        page.run(WATCH, f" {observed:,} of")
        sent = time.time()
        daemon.call("POST", path, {"design": "1", "value": rng.gauss(0, 2)})
        yield page.run("return window.shown") - 1000 * sent


def main():
    page = Browser()
    try:
        with Daemon() as daemon:
            for designs in 10, 1051:
                times = list(delays(daemon, page, designs))
                print(f"{designs} designs: median {statistics.median(times):.0f} ms, "
                      f"longest {max(times):.0f} ms, over {len(times)} results")
    finally:
        page.close()


if __name__ == "__main__":
    main()
