"""The base of the dashboard's tests: one browser for all, and a new daemon for each."""

import atexit
import functools
import unittest

from browser import Browser
from support.daemon import Daemon


@functools.cache
def shared_browser():
    browser = Browser()
    atexit.register(browser.close)
    return browser


class DashboardCase(unittest.TestCase):
    """After each test: no script error, no CSP violation, no request to another host, and no
    token in any address."""

    access_control = True

    def setUp(self):
        self.page = shared_browser()
        self.daemon = self.enterContext(Daemon(admin_token=self.access_control))
        self.url = self.daemon.url + "/"
        self.tokens = [self.daemon.token] if self.access_control else []

    def tearDown(self):
        self.page.run("if (location.host) { sessionStorage.clear(); localStorage.clear(); }")
        urls = [self.page.driver.current_url]
        self.page.open("about:blank")
        urls += self.page.requested_urls()
        self.assertEqual(self.page.complaints(), [])
        self.assertIn(self.url + "v1/me", urls)
        for url in urls:
            self.assertTrue(url.startswith((self.url, "data:", "blob:", "about:")), url)
            self.assertFalse(any(token in url for token in self.tokens), url)

    def create(self, name="s", **settings):
        defaults = {"goal": "max", "budget": 2000, "designs": ["a", "b", "c"], "seed": 1}
        return self.daemon.call("POST", "/v1/studies", {"name": name, **defaults, **settings})

    def observe(self, values, study="s"):
        items = [{"design": design, "value": value}
                 for design, series in values.items() for value in series]
        self.daemon.call("POST", f"/v1/studies/{study}/observations", {"observations": items})

    def get(self, rest="", study="s"):
        return self.daemon.call("GET", f"/v1/studies/{study}{rest}")

    def token(self, role, study="s", **more):
        made = self.daemon.call("POST", "/v1/tokens", {"role": role, "study": study, **more})
        self.tokens.append(made["token"])
        return made

    def sign_in(self, role, **more):
        made = {"token": self.daemon.token} if role == "admin" else self.token(role, **more)
        self.page.open(self.url)
        self.page.fill({"Token": made["token"] + "\n"})
        self.page.see("Sign out")
        return made
