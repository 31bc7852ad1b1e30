"""The picture of a study whose designs lie on a grid of params."""

import itertools

from case import DashboardCase

GRID = list(itertools.product(range(10), range(8), ["fast", "slow, safe"]))
CELLS = "chart.data.datasets[0].data.map((cell) => [cell.x, cell.y, cell.design])"


def name_of(beds, bays, mode):
    return f"{beds}-{bays}-{mode[0]}"


def mean_of(beds, bays, mode):
    """Best at 6 beds and 2 bays, in the slow mode."""
    return -(beds - 6) ** 2 - (bays - 2) ** 2 - (mode == "fast")


class MapTest(DashboardCase):
    def setUp(self):
        super().setUp()
        self.create(budget=5000, designs=[
            {"name": name_of(*point), "params": dict(zip(["beds", "bays", "mode"], point))}
            for point in GRID])
        self.observe({name_of(*point): [mean_of(*point) + step for step in (-2, 0, 2)]
                      for point in GRID})
        self.observe({"6-2-s": [-1, 1] * 30, "6-3-s": [-2, 0] * 30})
        self.sign_in("viewer")
        self.page.fill({"Across": "beds", "Along": "beds"})
        self.wait_for_chart("Heat map", "chart.options.scales.y.title.text", "bays")
        self.wait_for_chart("Slice", "chart.options.scales.x.title.text", "beds")

    def wait_for_chart(self, title, expression, wanted):
        self.page.wait(lambda: self.page.chart(title, expression) == wanted, f"{title}: {wanted}")

    def test_draws_filters_and_slices(self):
        page = self.page
        cells = page.chart("Heat map", CELLS)
        self.assertEqual(len(cells), 80)
        self.assertIn([6, 2, "6-2-s"], cells)
        self.assertEqual([point["y"] for point in page.chart("Slice")],
                         [mean_of(beds, 2, "slow") for beds in range(10)])

        page.fill({"Across": "bays"})
        self.wait_for_chart("Heat map", "chart.options.scales.y.title.text", "beds")
        self.assertIn([2, 6, "6-2-s"], page.chart("Heat map", CELLS))

        page.click("Add a filter")
        page.click("Add a filter")
        page.fill({"Param: filter 1": "mode", "Comparison: filter 1": "is not",
                   "Value: filter 1": "slow, safe", "Param: filter 2": "beds",
                   "Comparison: filter 2": "is at least",
                   "Value: filter 2": 9})
        wanted = [f"9-{bays}-f" for bays in range(8)]
        self.wait_for_chart("Heat map", "chart.data.datasets[0].data.map((c) => c.design).sort()",
                            wanted)
        page.wait(lambda: sorted(row[0][:5] for row in page.rows("Designs")) == wanted, "the rows")

    def test_paints_the_leader_and_better_cells_stronger(self):
        pixel = """{
            const { scales, currentDevicePixelRatio: ratio } = chart;
            const [x, y] = [scales.x.getPixelForValue(%s), scales.y.getPixelForValue(%s)];
            return [...chart.ctx.getImageData(x * ratio, y * ratio, 1, 1).data].slice(0, 3);
        }"""

        def colour_at(beds, bays):
            return self.page.chart("Heat map", f"(() => {pixel % (beds, bays)})()")

        self.assertEqual(colour_at(6, 2), [0xd9, 0x7c, 0x00])
        self.assertLess(sum(colour_at(5, 2)), sum(colour_at(3, 2)))
        self.assertLess(sum(colour_at(3, 2)), sum(colour_at(0, 7)))

    def test_says_where_the_doubt_lies(self):
        status = self.get()
        place = '[aria-label="Where the doubt lies"]'
        self.page.see(f"{status['doubt']['barely_sampled']} designs with under", place)
        self.page.see("Against the 1 rival with more, 6-2-s is the right choice", place)
        self.page.see(f"one of {status['contenders']['count']} of the 160 designs", place)

    def test_fits_a_phone(self):
        self.page.resize(375, 700)
        self.addCleanup(self.page.devtools, "Emulation.clearDeviceMetricsOverride")
        self.page.chart("Heat map")
        self.page.until("document.documentElement.scrollWidth <= 375")
        self.assertGreater(self.page.chart("Heat map", "chart.chartArea.width"), 240)
