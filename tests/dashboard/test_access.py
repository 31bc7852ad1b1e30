"""Signing in, and what each role is offered."""

from datetime import datetime, timezone

from case import DashboardCase


class AccessTest(DashboardCase):
    def test_admin_starts_from_nothing(self):
        page = self.page
        page.open(self.url)
        page.fill({"Token": "not-a-token\n"})
        page.see("does not know this token", ".problem")
        page.fill({"Token": self.daemon.token + "\n"})
        page.see("No studies yet")

        page.click("Create a study")
        page.fill({"Name": "two words", "Goal": "Lower", "Budget": 90, "Designs": "0\n0,5\n2",
                   "Parameter (optional)": "dose", "Stop early": "At a PCS"})
        page.click("Create")
        page.see("name", ".problem")
        self.assertEqual(page.field("Name", "ariaInvalid"), "true")
        page.submit("Create", {"Name": "s"})
        page.see("0 of 90 runs used", ".headline")
        status = self.get()
        self.assertEqual((status["goal"], status["stop"]), ("min", {"pcs": 0.95}))
        self.assertEqual([design["params"]["dose"] for design in status["designs"]], [0, 0.5, 2])

        page.click("Tokens")
        page.click("New token")
        page.submit("Make token", {"Holder": "wall screen", "Study": "s",
                                   "Expires after (days)": 7})
        token = page.field("Token")
        self.tokens.append(token)
        self.assertEqual(self.daemon.call("GET", "/v1/me", token=token)["role"], "viewer")
        expiry = datetime.fromisoformat(self.daemon.call("GET", "/v1/tokens")["tokens"][-1]
                                        ["expires_at"])
        self.assertEqual((expiry - datetime.now(timezone.utc)).days, 6)
        page.submit("Close")
        page.click("Revoke")
        page.submit("Revoke token")
        self.daemon.request("GET", "/v1/me", token=token, expect=401)

        page.click("Studies")
        page.see("0 of 90", ".studies")
        page.click("s")
        page.click("Delete")
        page.submit("Delete study", {"Type s to confirm": "s"})
        page.see("No studies yet")
        page.click("Sign out")
        page.see("Sign in", "h1")
        self.assertEqual(page.run("return sessionStorage.length + localStorage.length"), 0)

    def test_admin_creates_a_trial_with_a_control(self):
        page = self.page
        self.sign_in("admin")
        page.click("Create a study")
        page.fill({"Name": "s", "Kind": "Blinded", "Goal": "Higher", "Budget": 60,
                   "Designs": "placebo\n10 mg", "Control (optional)": "Placebo",
                   "Outcome due after (days)": 14})
        page.click("Create")
        page.see("Placebo, is not one of", ".problem")
        page.submit("Create", {"Control (optional)": "placebo"})
        status = self.get()
        self.assertEqual((status["blinded"], status["outcome_days"]), (True, 14))
        self.assertEqual([design.get("min_share") or 0 for design in status["designs"]], [0.2, 0])

    def test_viewer_can_only_read_and_is_signed_out_when_revoked(self):
        self.create()
        made = self.sign_in("viewer")
        self.page.see("No results yet")
        self.assertEqual(self.page.texts(".toolbar > *, .tabs a, td button"),
                         ["Export", "Report", "Overview", "Observations"])
        self.daemon.call("DELETE", f"/v1/tokens/{made['id']}")
        self.page.see("Your token is no longer accepted.")

    def test_takes_the_token_of_a_private_daemon_out_of_the_address(self):
        self.create()
        self.page.open("about:blank")
        self.page.open(f"{self.url}#token={self.daemon.token}/studies/s")
        self.page.see("No results yet", ".headline")
        self.assertEqual(self.page.driver.current_url, f"{self.url}#/studies/s")
        self.tokens.clear()  # that first address did hold it, after the # that is never sent

    def test_worker_is_told_there_is_nothing_to_see(self):
        self.create()
        self.sign_in("worker")
        self.page.see("Nothing to see with a worker token")
