"""Figures, themes, narrow screens and proxies, on a daemon without access control."""

from case import DashboardCase
from proxy import PrefixProxy

CALL = """
const [file, name, inputs] = arguments;
return import(`./static/${file}`).then((module) => inputs.map((input) => {
  try { return module[name](input); } catch { return "refused"; }
}));
"""


class DisplayTest(DashboardCase):
    access_control = False

    def assert_gives(self, name, cases):
        inputs, expected = zip(*cases)
        self.assertEqual(self.page.run(CALL, "ui/format.js", name, inputs), list(expected))

    def test_figures(self):
        self.page.open(self.url)
        self.page.see("No studies yet")
        self.assert_gives("probability", [
            (None, "–"), (0, "<0.1%"), (0.0279, "2.7%"), (0.29, "29%"), (0.979, "97%"),
            (0.9899, "98%"), (0.9959, "99.5%"), (0.99989, "99.98%"), (0.99996, ">99.99%"),
            (1, ">99.99%")])
        self.assert_gives("tinyProbability", [
            (-1.569, "2.7%"), (-11.5, "3.2 × 10⁻¹²"), (-7.0001, "1.0 × 10⁻⁷"),
            (-5000.2, "6.3 × 10⁻⁵⁰⁰¹")])
        self.assert_gives("estimate", [
            ({"mean": 41.234, "interval": [39.91, 42.56]},
             {"mean": "41.2", "interval": "39.9 to 42.6"}),
            ({"mean": 1e9 + 0.002, "interval": [1e9 + 0.001, 1e9 + 0.003]},
             {"mean": "1,000,000,000.0020",
              "interval": "1,000,000,000.0010 to 1,000,000,000.0030"}),
            ({"mean": -0.001, "interval": [-2, 2]}, {"mean": "0.0", "interval": "−2.0 to 2.0"})])
        self.assert_gives("parseNumber", [
            (" 12.5 ", 12.5), ("0,125", 0.125), ("−.5", -0.5), ("1e3", 1000), ("1,234", "refused"),
            ("", "refused"), ("12 mg", "refused"), ("0x10", "refused"), ("1e999", "refused"),
            ("1,234.5", "refused")])

    def test_events_may_arrive_in_any_pieces(self):
        self.page.open(self.url)
        self.page.see("No studies yet")
        stream = 'event: status\ndata: {"n":1}\n\n: heartbeat\n\nevent: status\ndata: {"n":2}\n\n'
        self.assertEqual(self.page.run("""
            const [stream] = arguments;
            return import("./static/live.js").then(({ statusParser }) =>
              [[...stream], [stream]].map((pieces) => pieces.map(statusParser()).filter(Boolean)));
            """, stream), [[{"n": 1}, {"n": 2}], [{"n": 2}]])

    def test_certainty_is_never_claimed(self):
        self.create(designs=["a", "b"], budget=60)
        self.observe({"a": [0, 1] * 15, "b": [1000, 1001] * 15})
        self.assertEqual(self.get()["pcs"], 1)
        self.page.open(self.url)
        self.page.see(">99.99%", ".studies")
        self.page.click("s")
        self.page.see("b is best with probability over 99.99%; 60 of 60 runs used.", ".headline")
        self.page.see("The budget is spent.")
        self.assertRegex(self.page.text(), "wrong pick: [1-9].[0-9] × 10⁻")
        self.assertNotIn("100%", self.page.text())

    def test_dark_theme_and_phone_width(self):
        page = self.page
        self.create(designs=["a" * 200, "b"])
        self.observe({"a" * 200: [4, 5, 6], "b": [1, 2, 3]})
        page.resize(360, 740)
        self.addCleanup(page.devtools, "Emulation.clearDeviceMetricsOverride")
        page.open(self.url + "#/studies/s")
        line = "chart.data.datasets[0].borderColor"
        light = page.chart("PCS over time", line)
        self.assertLessEqual(page.run("return document.documentElement.scrollWidth"), 360)
        page.click("Theme")
        self.assertNotEqual(page.chart("PCS over time", line), light)
        page.run("dispatchEvent(new Event('beforeprint'))")
        self.assertEqual(page.chart("PCS over time", line), light)

    def test_saves_no_export_that_a_proxy_cut_off(self):
        self.create()
        self.observe({"a": range(20)})
        proxy = self.enterContext(PrefixProxy(self.daemon.port, "/ocbad"))
        proxy.cuts_exports = True
        self.url = proxy.url
        self.page.open(self.url + "#/studies/s")
        self.page.click("Export")
        self.page.click("Observations")
        self.page.see("The download was cut off", "#toast")

    def test_works_under_a_proxys_path(self):
        self.create()
        self.url = self.enterContext(PrefixProxy(self.daemon.port, "/tools/ocbad")).url
        self.page.open(self.url)
        self.page.click("s")
        self.page.click("Pause")
        self.page.see("Paused", ".state")
