"""Takes the picture of the dashboard that the README shows: `make dashboard-picture`. Its font is
Lato, where Debian's fonts-lato is installed."""

import base64
import random

from browser import Browser
from support.daemon import ROOT, Daemon

PICTURE = ROOT / "docs/figures/dashboard.png"
STUDY = "/v1/studies/dose-finding"
WIDTH, MARGIN = 1280, 14
RESULTS, IN_FLIGHT = 120, 6


def response(lease):
    """The patient of clients/examples/demo/patient.awk."""
    dose = lease["params"]["dose"]
    mean = 2 + (80 - 2 + 0.3 * dose) / (1 + (dose / 600) ** 4)
    return random.Random(lease["seed"]).gauss(mean, 0.1 * mean)


def start_study(daemon):
    daemon.call("POST", "/v1/studies", {
        "name": "dose-finding", "goal": "max", "budget": 600, "rule": "ocba-u-plus", "seed": 1,
        "stop": {"pcs": 0.999},
        "designs": [{"name": f"{dose} mg", "params": {"dose": dose}}
                    for dose in range(100, 1001, 100)]})
    for _ in range(RESULTS):
        lease, = daemon.call("POST", f"{STUDY}/next", {})["leases"]
        daemon.call("POST", f"{STUDY}/observations",
                    {"lease": lease["id"], "value": response(lease)})
    daemon.call("POST", f"{STUDY}/next", {"count": IN_FLIGHT})


def take_picture(page, daemon):
    """From the top of the page to the end of the first row of charts."""
    page.resize(WIDTH, WIDTH)
    page.devtools("Emulation.setEmulatedMedia",
                  features=[{"name": "prefers-reduced-motion", "value": "reduce"}])
    page.open(f"{daemon.url}/#token={daemon.token}/studies/dose-finding")
    page.see("Live")
    page.wait(lambda: page.chart("PCS over time"), "the history")
    bottom = page.run(
        "return document.querySelector('canvas').closest('.card').getBoundingClientRect().bottom")
    area = {"x": 0, "y": 0, "width": WIDTH, "height": round(bottom) + MARGIN, "scale": 1}
    return base64.b64decode(page.devtools("Page.captureScreenshot", clip=area)["data"])


def main():
    with Daemon(admin_token=True) as daemon:
        start_study(daemon)
        page = Browser(["--hide-scrollbars", "--disable-lcd-text"])
        try:
            PICTURE.write_bytes(take_picture(page, daemon))
        finally:
            page.close()


if __name__ == "__main__":
    main()
