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
         "--disable-dev-shm-usage", "--window-size=1360,1000",
         "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]
# These save CPU: few processes, few pixels, and no optimising of code that runs once.
FRUGAL = ["--disable-site-isolation-trials", "--renderer-process-limit=1", "--in-process-gpu",
          "--kiosk", "--force-device-scale-factor=0.5", "--window-size=1100,800",
          "--js-flags=--max-lazy --no-opt --no-maglev", "--disable-field-trial-config",
          "--enable-features=NetworkServiceInProcess2",
          "--disable-features=BackForwardCache,RenderDocument,SpareRendererForSitePerProcess,"
          "ProactivelySwapBrowsingInstance,WebUIOmniboxPopup,WebUIOmniboxAimPopup,InitialWebUI,"
          "AutofillServerCommunication,OptimizationHints,Translate,MediaRouter"]


def program(name, variable):
    path = os.environ.get(variable) or shutil.which(name)
    assert path, f"{name} is not on PATH: install it, or set {variable}"
    return path


class Browser:
    def __init__(self, flags=()):
        self.folder = Path(tempfile.mkdtemp(prefix="ocbad-browser-"))
        options = webdriver.ChromeOptions()
        options.binary_location = program("chromium", "CHROMIUM")
        for flag in [*FLAGS, *flags] + ["--no-sandbox"] * (os.geteuid() == 0):
            options.add_argument(flag)
        options.ignore_local_proxy_environment_variables()
        options.set_capability("goog:loggingPrefs", {"browser": "ALL", "performance": "ALL"})
        options.add_experimental_option("perfLoggingPrefs", {"enablePage": False})
        self.driver = webdriver.Chrome(
            service=Service(program("chromedriver", "CHROMEDRIVER")), options=options)
        self.devtools("Browser.setDownloadBehavior", behavior="allow",
                      downloadPath=str(self.folder))
        self.devtools("Page.addScriptToEvaluateOnNewDocument",
                      source=Path(__file__).with_name("person.js").read_text())

    def close(self):
        self.driver.quit()
        shutil.rmtree(self.folder)

    def devtools(self, command, **parameters):
        return self.driver.execute_cdp_cmd(command, parameters)

    def run(self, script, *arguments):
        """Runs a function's body, and gives its result as JSON, awaited if it is a promise."""
        reply = self.devtools(
            "Runtime.evaluate", awaitPromise=True, returnByValue=True, userGesture=True,
            expression=f"(function () {{ {script} }})(...{json.dumps(arguments)})")
        assert "exceptionDetails" not in reply, reply["exceptionDetails"]
        return reply["result"].get("value")

    def open(self, url):
        self.driver.get(url)

    def resize(self, width, height):
        self.devtools("Emulation.setDeviceMetricsOverride", width=width, height=height,
                      deviceScaleFactor=1, mobile=False)

    def texts(self, selector):
        """The text of each visible match."""
        return self.run("return person.texts(arguments[0])", selector)

    def text(self, selector="body"):
        return "\n".join(self.texts(selector))

    def wait(self, condition, what):
        try:
            return wait_until(condition, what=what)
        except AssertionError as error:
            raise AssertionError(f"{error}; the page says:\n{self.text()}") from None

    def until(self, expression, *arguments):
        """Waits for a JavaScript expression to be true, and gives its value."""
        script = f"return person.until(() => {expression})"
        return self.wait(lambda: self.run(script, *arguments), f"{expression} of {arguments}")

    def see(self, text, selector="body"):
        self.until("person.sees(...arguments)", text, selector)

    def click(self, text, within="body"):
        self.until("person.click(...arguments)", text, within)

    def field(self, label, name="value"):
        """A property of the field with this label."""
        return self.until("""{ const field = person.find("input, textarea", arguments[0], "body");
                               return field && [field[arguments[1]]]; }""", label, name)[0]

    def fill(self, values, within="body"):
        """Types into each labelled field. A line end after the text presses Enter."""
        for label, value in values.items():
            text = str(value)
            self.until("person.fill(...arguments)", label, text.removesuffix("\n"), within)
            if text.endswith("\n"):
                self.press("\n")

    def choose_file(self, path):
        self.until("document.querySelector('dialog[open] [type=file]') !== null")
        self.driver.find_element("css selector", "dialog[open] [type=file]").send_keys(str(path))

    def submit(self, action, values=None):
        """Fills in the open dialog, presses its button and waits for it to go."""
        self.until("document.querySelector('dialog[open]') !== null")
        self.fill(values or {})
        self.click(action)
        self.until("!person.find('button', arguments[0], 'dialog[open]')", action)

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
        return self.until(f"""{{ const canvas = document.querySelector(arguments[0]);
                                 const chart = canvas && Chart.getChart(canvas);
                                 return chart && {expression}; }}""",
                          f'[aria-label="{title}"] canvas')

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
