"""Headless Chromium, driven by what a person sees: labels, button texts and headings."""

import json
import os
import shutil
import tempfile
from pathlib import Path

from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.action_chains import ActionChains

from support.daemon import wait_until

FLAGS = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync",
         "--disable-background-networking", "--disable-component-update", "--no-proxy-server",
         "--disable-dev-shm-usage", "--window-size=1360,1000"]

# Only the topmost dialog can be reached while one is open.
FIND = """
const [selector, text, within] = arguments;
const scope = [...document.querySelectorAll("dialog[open]")].pop() ??
  document.querySelector(within);
const names = (e) => [e.ariaLabel, e.textContent, e.labels?.[0]?.firstChild.textContent];
return [...scope?.querySelectorAll(selector) ?? []]
  .find((e) => e.checkVisibility() && names(e).includes(text));
"""


def program(name, variable):
    path = os.environ.get(variable) or shutil.which(name)
    assert path, f"{name} is not on PATH: install it, or set {variable}"
    return path


class Browser:
    def __init__(self):
        self.folder = Path(tempfile.mkdtemp(prefix="ocbad-browser-"))
        options = webdriver.ChromeOptions()
        options.binary_location = program("chromium", "CHROMIUM")
        for flag in FLAGS + ["--no-sandbox"] * (os.geteuid() == 0):
            options.add_argument(flag)
        options.ignore_local_proxy_environment_variables()
        options.set_capability("goog:loggingPrefs", {"browser": "ALL", "performance": "ALL"})
        options.add_experimental_option("perfLoggingPrefs", {"enablePage": False})
        self.driver = webdriver.Chrome(
            service=Service(program("chromedriver", "CHROMEDRIVER")), options=options)
        self.devtools("Browser.setDownloadBehavior", behavior="allow",
                      downloadPath=str(self.folder))

    def close(self):
        self.driver.quit()
        shutil.rmtree(self.folder)

    def devtools(self, command, **parameters):
        return self.driver.execute_cdp_cmd(command, parameters)

    def run(self, script, *arguments):
        return self.driver.execute_script(script, *arguments)

    def open(self, url):
        self.driver.get(url)

    def resize(self, width, height):
        self.devtools("Emulation.setDeviceMetricsOverride", width=width, height=height,
                      deviceScaleFactor=1, mobile=False)

    def texts(self, selector):
        """The text of each visible match."""
        return self.run("""return [...document.querySelectorAll(arguments[0])]
            .filter((e) => e.checkVisibility()).map((e) => e.innerText)""", selector)

    def text(self, selector="body"):
        return "\n".join(self.texts(selector))

    def wait(self, condition, what):
        try:
            return wait_until(condition, what=what)
        except AssertionError as error:
            raise AssertionError(f"{error}; the page says:\n{self.text()}") from None

    def see(self, text, selector="body"):
        self.wait(lambda: text in self.text(selector), f"{text!r} in {selector}")

    def find(self, selector, text, within="body"):
        return self.wait(lambda: self.run(FIND, selector, text, within), f"{selector} {text!r}")

    def click(self, text, within="body"):
        self.find("button, a, summary", text, within).click()

    def field(self, label, within="body"):
        return self.find("input, select, textarea", label, within)

    def fill(self, values, within="body"):
        """Types into each labelled field. In a list, typing picks the option."""
        for label, value in values.items():
            control = self.field(label, within)
            if control.get_property("value") and control.tag_name != "select":
                control.clear()
            control.send_keys(str(value))

    def submit(self, action, values=None):
        """Fills in the open dialog, presses its button and waits for it to go."""
        self.fill(values or {})
        self.click(action)
        self.wait(lambda: not self.run(FIND, "button", action, "dialog[open]"),
                  "the dialog to close")

    def press(self, *keys):
        ActionChains(self.driver).send_keys(*keys).perform()

    def rows(self, table):
        """The visible cells' texts, row by row, of the table with this label."""
        return self.run("""return [...document.querySelectorAll(arguments[0])]
            .filter((row) => row.checkVisibility())
            .map((row) => [...row.cells].map((cell) => cell.innerText))""",
                        f'table[aria-label="{table}"] tbody tr')

    def chart(self, title, expression="chart.data.datasets[0].data"):
        """Evaluates `expression` on the Chart.js chart in the card with this title."""
        return self.wait(lambda: self.run(
            f"""const canvas = document.querySelector('[aria-label="{title}"] canvas');
                const chart = canvas && Chart.getChart(canvas);
                return chart && {expression}"""), f"the chart {title!r}")

    def downloaded(self, name):
        path = self.folder / name
        self.wait(lambda: path.exists() and path.stat().st_size, name)
        return path.read_text(encoding="utf-8-sig")

    def requested_urls(self):
        """Every address asked for since the last call."""
        events = [json.loads(entry["message"])["message"]
                  for entry in self.driver.get_log("performance")]
        requests = [event["params"]["request"] for event in events
                    if event["method"] == "Network.requestWillBeSent"]
        return [request["url"] + request.get("urlFragment", "") for request in requests]

    def complaints(self):
        """Script errors and CSP violations since the last call. Refused requests are not among
        them, since tests provoke those."""
        return [entry["message"] for entry in self.driver.get_log("browser")
                if entry["level"] == "SEVERE" and entry["source"] != "network"]
