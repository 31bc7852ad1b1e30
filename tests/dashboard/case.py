"""The base of the dashboard's tests: one browser for all, and a daemon for each class."""

import atexit
import functools
import unittest

from browser import FRUGAL, Browser
from support.daemon import Daemon

# Loading the page is most of a test's cost, so the next test signs in where this one signs out.
LEAVE = """
if (!location.host) return false;
document.querySelectorAll("dialog").forEach((dialog) => dialog.close());
const signedOut = person.click("Sign out", "body");
history.replaceState(null, "", location.pathname);
sessionStorage.clear();
localStorage.clear();
return signedOut;
"""


@functools.cache
def shared_browser():
    browser = Browser(FRUGAL)
    atexit.register(browser.close)
    return browser


class DashboardCase(unittest.TestCase):
    """After each test: no script error, no CSP violation, no request to another host, and no
    token in any address."""

    access_control = True

    @classmethod
    def setUpClass(cls):
        cls.page = shared_browser()
        cls.daemon = cls.enterClassContext(Daemon(admin_token=cls.access_control))
        cls.addClassCleanup(cls.page.requested_urls)
        cls.addClassCleanup(cls.page.open, "about:blank")

    def setUp(self):
        self.study = "s"
        self.url = self.daemon.url + "/"
        self.tokens = [self.daemon.token] if self.access_control else []

    def tearDown(self):
        urls = [self.page.driver.current_url]
        if not self.page.run(LEAVE):
            self.page.open("about:blank")
        self.daemon.request("DELETE", f"/v1/studies/{self.study}")
        urls += self.page.requested_urls()
        self.assertEqual(self.page.complaints(), [])
        self.assertIn(self.url + "v1/me", urls)
        for url in urls:
            self.assertTrue(url.startswith((self.url, "data:", "blob:", "about:")), url)
            self.assertFalse(any(token in url for token in self.tokens), url)

    def create(self, **settings):
        defaults = {"goal": "max", "budget": 2000, "designs": ["a", "b", "c"], "seed": 1}
        self.daemon.call("POST", "/v1/studies", {"name": self.study, **defaults, **settings})

    def observe(self, values):
        items = [{"design": design, "value": value}
                 for design, series in values.items() for value in series]
        self.daemon.call("POST", f"/v1/studies/{self.study}/observations", {"observations": items})

    def get(self, rest=""):
        return self.daemon.call("GET", f"/v1/studies/{self.study}{rest}")

    def token(self, role, **more):
        made = self.daemon.call("POST", "/v1/tokens", {"role": role, "study": self.study, **more})
        self.tokens.append(made["token"])
        return made

    def sign_in(self, role, **more):
        made = {"token": self.daemon.token} if role == "admin" else self.token(role, **more)
        if self.page.driver.current_url != self.url:
            self.page.open(self.url)
        self.page.fill({"Token": made["token"] + "\n"})
        self.page.see("Sign out")
        return made
