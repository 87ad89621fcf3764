"""meron-plot, the picture of the loops, and the paper's scan."""

import contextlib
import copy
import csv
import io
import json
import os
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path
from unittest import mock

import results

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"
sys.path += [str(EXAMPLES / "plot"), str(EXAMPLES / "paper"), str(EXAMPLES / "studies")]
import draw_loops  # noqa: E402
import meron_figures  # noqa: E402
import meron_plot  # noqa: E402
import reproduce  # noqa: E402

MERON = os.environ["MERON"]
FIGURES = ["occupations.png", "pair_scaling.png", "pair_susceptibility.png", "stiffness.png"]


def drawn(figure):
    return {bars.get_label(): [list(values) for values in bars.lines[0].get_data()]
            for bars in figure.axes[0].containers}


class Plots(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def test_the_entries_of_a_model_file_are_parameters(self):
        points = [results.point(8, t, model="custom", model_file={
            "site_energy": [0, 1], "bond": [{"kind": "crossed"}, {"kind": "frozen", "weight": w}]})
            for w in (1, 0.5) for t in (0.25, 0.5)]
        weight = "model_file.bond.2.weight"
        self.assertEqual(list(drawn(meron_plot.plot(points, "density", "temperature", ""))),
                         [weight + " = 0.5", weight + " = 1"])
        cold = meron_plot.select(points, ["temperature=0.25", "model_file.site_energy=0,1"])
        self.assertEqual(meron_plot.default_axis(cold, "density"), weight)

    def test_each_other_parameter_gets_a_curve(self):
        points = meron_plot.select(results.scan([0.5, 0.25]) + results.scan(mu=2.0), ["mu=1"])
        curves = drawn(meron_plot.plot(points, "double_occupancy", "temperature", ""))
        self.assertEqual(list(curves), [f"size = {n}x{n}" for n in (8, 16, 32, 64)])
        self.assertEqual(curves["size = 8x8"], [[0.25, 0.5], [0.975, 0.95]])
        curves = drawn(meron_plot.plot(points, "density", "size", "x"))
        self.assertEqual(curves["temperature = 0.25"], [[8, 16, 32, 64], [1.1] * 4])

    def test_the_methods_that_auto_chooses_between_share_a_curve_unless_they_are_compared(self):
        points = [results.point(8, 1, method="meron-sectors"),
                  results.point(8, 2, method="meron-worm")]
        self.assertEqual(meron_plot.varying(points), ["temperature"])
        points.append(results.point(8, 1, method="meron-worm"))
        self.assertEqual(meron_plot.varying(points), ["method", "temperature"])

    def test_a_doubtful_point_is_hollow(self):
        points = results.scan([0.5])
        points[1]["warnings"] = ["the chains disagree"]
        lines = meron_plot.plot(points, "density", None, "").axes[0].lines
        hollow = [list(line.get_xdata()) for line in lines if line.get_mfc() == "white"]
        self.assertEqual(hollow, [[16]])

    def test_only_doubts_about_what_is_drawn_count(self):
        def hollow(points, name):
            lines = meron_plot.plot(points, name, None, "").axes[0].lines
            return [list(line.get_xdata()) for line in lines if line.get_mfc() == "white"]

        self.assertEqual(hollow(results.doubted_scan(), "pair_susceptibility"), [[16, 64]])
        table = {"columns": {"x": [0, 1, 2], "y": [1, 0, 0]}, "mean": [1] * 3, "error": [1] * 3,
                 "doubtful": [True, False, True], "doubts": ["take care"]}
        points = meron_plot.select([results.point(8, 1) | {"tables": {"rows": table}}], ["y=0"])
        self.assertEqual(hollow(points, "rows"), [[2]])

    def test_the_names_of_earlier_releases_follow_the_drivers_rules(self):
        self.assertLessEqual({"seed", "sweeps", "measure"}, meron_plot.RUN_CONTROLS)
        self.assertEqual([meron_plot.matches(*pair) for pair in [
            (1 / 3, "0.333333"), (1 / 3, "0.333"), ([1.0, 0.5], "1,0.5"), ([8, 4], "8x4"),
            (True, "True"), (-1.570796, "-π/2")]], [True, False, True, True, True, True])
        self.assertFalse(meron_plot.concerns("sign drifts", "energy", ["energy", "sign"]))
        table = {"columns": {"x": [0, 1]}, "mean": [3, 4], "error": [1, 1]}
        meron_plot.keep_rows(table, "x", "1")
        self.assertEqual(table["mean"], [4])

    def test_nesting_is_limited(self):
        path = self.folder / "deep.json"
        self.assertEqual(len(meron_plot.read_points([Path(results.nested(path, 28))])), 4)
        for depth, reason in [(29, "limit of 32 levels"), (200_000, "write one")]:
            with self.assertRaisesRegex(meron_plot.InputError, f"deep.json is no result.*{reason}"):
                meron_plot.read_points([Path(results.nested(path, depth))])

    def test_without_matplotlib_it_names_the_remedy_until_a_python_has_it(self):
        (self.folder / "matplotlib.py").write_text("raise ImportError('not here')")
        scan = results.write(self.folder / "scan.json", results.scan([0.5]))
        (self.folder / "bin").mkdir()

        def run():
            return subprocess.run(
                [sys.executable, meron_plot.__file__, "density", scan], cwd=self.folder, text=True,
                capture_output=True,
                env=os.environ | {"PYTHONPATH": str(self.folder), "PATH": str(self.folder / "bin")})

        missing = run()
        self.assertEqual(missing.returncode, 2)
        self.assertRegex(missing.stderr, r"^meron-plot: matplotlib is missing.*pip install.*\n$")
        python = self.folder / "bin" / "python3"
        python.write_text(f'#!/bin/sh\nPYTHONPATH="{os.environ.get("PYTHONPATH", "")}" '
                          f'exec "{sys.executable}" "$@"\n')
        python.chmod(0o755)
        self.assertEqual(run().stdout, "density.png\n")

    def test_a_correlation_of_the_driver_is_drawn_against_distance(self):
        output = self.folder / "run.json"
        subprocess.run([MERON, "hubbard", "--size=4x2", "--beta=0.5", "--sweeps=500", "--measure",
                        "density_correlation", "--output", output], check=True, capture_output=True)
        points = meron_plot.select(meron_plot.read_points([output]), ["dy=0"])
        figure = meron_plot.plot(points, "density_correlation", None, "")
        ((distance, mean),) = drawn(figure).values()
        self.assertEqual(distance, [0, 1, 1, 2])
        self.assertCountEqual(mean, points[0]["tables"]["density_correlation"]["mean"])

    def test_the_installed_script_writes_a_picture_or_names_the_mistake(self):
        scan = results.write(self.folder / "scan.json", results.scan())
        text = results.write(self.folder / "text.json", results.scan(beta="2"))
        for words, status, message in [
                (["density", scan, "--where", "size=8x8"], 0, ""),
                (["density", scan], 2, "scanned ones are: size, temperature"),
                (["mass", scan], 2, "choose from density"),
                (["density", scan, "--where", "size=9x9"], 2, "size is one of 16x16, 32x32"),
                (["density", text], 2, "is no result"),
                (["density", __file__], 2, "is no result")]:
            with self.subTest(words):
                run = subprocess.run([MERON + "-plot", *words], cwd=self.folder, text=True,
                                     capture_output=True, env=os.environ | {"MERON": ""})
                self.assertEqual(run.returncode, status)
                self.assertIn(message, run.stderr)
        self.assertTrue((self.folder / "density.png").read_bytes().startswith(b"\x89PNG"))

    def fit(self, form, points):
        scan = results.write(self.folder / "scan.json", points)
        return json.loads(subprocess.check_output([MERON, "fit", form, scan, "--json"]))

    def test_fits_are_drawn_from_their_numbers(self):
        scan = results.critical_scan(lambda size, value: {"V": value})
        collapse = self.fit("collapse", scan)
        x = collapse["fits"][0]["collapsed"]["parameter"]
        self.assertEqual(drawn(meron_figures.draw("collapse", [collapse]))["L = 8"][0], x[:6])
        crossing = self.fit("crossing", scan)
        crossings, limit = meron_figures.draw_fit(crossing).axes[1].containers
        self.assertEqual(len(crossings.lines[0].get_xdata()), 3)
        self.assertAlmostEqual(limit.lines[0].get_ydata()[0], 1.9, places=3)
        gaps = self.fit("gap", [results.green_point(t, (2,)) for t in (0.5, 0.25)])
        ((temperatures, values),) = drawn(meron_figures.draw("gap", [gaps])).values()
        self.assertEqual(temperatures, [0.25, 0.5])
        self.assertAlmostEqual(values[0], 2.25, places=2)
        for name, document, message in [
                ("collapse", crossing, "of the form crossing"),
                ("collapse", {"format": 1, "points": scan}, "meron fit collapse --json"),
                ("collapse", collapse | {"fits": [1]}, "no fit"), ("density", {}, "is no result")]:
            with self.assertRaisesRegex(ValueError, message):
                meron_figures.draw(name, [document])

    def test_a_transition_shows_the_stiffness_and_the_zero_of_a(self):
        fits = self.fit("transition", results.scan() + results.scan(mu=2.0))
        figure = meron_figures.draw("transition", [fits], where=["mu=1"])
        self.assertEqual(drawn(figure)["L = 8"][1][0], results.stiffness(8, 0.2))
        lines = figure.axes[1].lines
        for line in (lines[0], lines[-1]):  # the fitted values, and the curve through them
            for temperature, a in zip(*line.get_data()):
                self.assertAlmostEqual(a, 4 * (results.CRITICAL - temperature), places=3)
        ((mu, critical),) = drawn(meron_figures.draw("transition", [fits], against="mu")).values()
        self.assertEqual((mu, round(critical[1], 3)), ([1, 2], results.CRITICAL))

    def test_tables_over_the_sites_are_maps(self):
        def draw(name, words, **options):
            document = json.loads(subprocess.check_output(
                [MERON, "hubbard", "--beta=1", "--disorder=1", "--method=exact", "--json",
                 "--measure", name, *words.split()], stderr=subprocess.DEVNULL))
            self.document, table = document, document["points"][0]["tables"][name]
            return meron_figures.draw(name, [document], **options), table

        for name, words in [("correlation_matrix", "--size 4"), ("local_density", "--size 2x2"),
                            ("local_density", "--size 2x1 --lattice honeycomb --boundary open")]:
            figure, table = draw(name, words)
            self.assertEqual(list(figure.axes[0].collections[0].get_array().flat), table["mean"])
        table["columns"] = {"site": table["columns"]["site"]}  # as earlier releases wrote it
        self.assertEqual(drawn(meron_figures.draw("local_density", [self.document])).popitem()[1],
                         [[0, 1, 2, 3], table["mean"]])

    def test_tables_over_the_zone_need_no_options(self):
        def draw(name, extents, **options):
            document = {"format": 1, "points": [results.green_point(0.5, extents)]}
            before = copy.deepcopy(document)
            figure = meron_figures.draw(name, [document], **options)
            self.assertEqual(document, before)
            return figure, document["points"][0]["tables"][name]["mean"]

        figure, mean = draw("momentum_distribution", (4,))
        ((k, values),) = drawn(figure).values()
        self.assertEqual([round(value, 9) for value in k], [-0.5, 0, 0.5, 1])
        self.assertEqual(values, mean[3:] + mean[:3])
        figure, mean = draw("momentum_distribution", (4, 4, 2))
        self.assertCountEqual(figure.axes[0].collections[0].get_array().flat, mean[::2])
        figure, mean = draw("green_function_k", (4, 4))
        self.assertEqual(drawn(figure)["k = (π, 0)"][1], mean[8::16])
        figure, mean = draw("green_function_k", (4, 4), where=["k_x=-pi/2", "k_y=0"])
        self.assertEqual([values for _, values in drawn(figure).values()], [mean[12::16]])
        self.assertEqual(list(drawn(draw("green_function", (2,))[0])), ["dx = 0", "dx = 1"])

    def test_a_path_and_named_wave_vectors_are_drawn_as_given(self):
        def run(*waves):
            return json.loads(subprocess.check_output(
                [MERON, "spinless", "--lattice=honeycomb", "--size=3x1", "--boundary=periodic,open",
                 "--beta=1", "--method=exact", "--measure=green_function", "--json", *waves]))

        def ticks(figure, panel):
            return [label.get_text() for label in figure.axes[panel].get_xticklabels()]

        path = run("--wave-path", "0,0", "4pi/3,0", "0,0")
        figure = meron_figures.draw("momentum_distribution", [path])
        mean = path["points"][0]["tables"]["momentum_distribution"]["mean"]
        self.assertEqual(drawn(figure), {"basis = 0": [[0, 0.5, 1, 1.5, 2], mean[:5]]})
        self.assertEqual(ticks(figure, 0), ["(0, 0)", "(4π/3, 0)", "(0, 0)"])
        figure = meron_figures.draw("green_function_k", [path])
        self.assertEqual([len(times) for times, _ in drawn(figure).values()], [17, 17])
        figure = meron_figures.draw("green_function_k", [run("--wave-vectors", "-2pi/3,0", "0,0")])
        self.assertEqual(ticks(figure, 1), ["(4π/3, 0)", "(0, 0)"])

    @unittest.skipUnless("MERON_EXAMPLES" in os.environ, "the examples are not built")
    def test_the_loops_cover_the_ring_once_and_their_merons_are_paired(self):
        text = subprocess.check_output([os.environ["MERON_EXAMPLES"] + "/loops"], text=True)
        rows = list(csv.DictReader(text.splitlines()))
        length = sum(float(row["to_time"]) - float(row["from_time"]) for row in rows)
        self.assertAlmostEqual(length, 8 * 1.5, places=3)
        merons = len({row["loop"] for row in rows if row["sign"] == "-1"})
        self.assertTrue(merons > 0 and merons % 2 == 0)
        legend = draw_loops.draw(rows).axes[0].get_legend()
        self.assertIn(f"{merons} merons", legend.get_texts()[1].get_text())

    def test_the_papers_fits_and_figures(self):
        results.write(self.folder / "results.json", results.scan())
        with contextlib.redirect_stdout(io.StringIO()):
            reproduce.analyse(self.folder)
        table = (self.folder / "fits.md").read_text(encoding="utf-8")
        self.assertIn(f"| gamma | 0.526 | 16 to 64 | {results.gamma(0.526):.4f} ±", table)
        self.assertIn("| 0.51, 0.526, 0.54, 0.555 | 16 to 64 | 0.5300 ±", table)
        self.assertEqual(sorted(path.name for path in self.folder.glob("*.png")), FIGURES)

    def test_the_papers_full_scan_carries_on_from_the_quick_one(self):
        def observables(folder, *settings):
            for setting in settings:
                reproduce.simulate(setting, 1, folder)
            points = json.loads((folder / "results.json").read_text())["points"]
            self.assertEqual([point["parameters"]["sweeps"] for point in points], [150] * 4)
            return [point["observables"] for point in points]

        tiny = {"tiny": reproduce.Scan([2, 4], {2: 100}, {2: 300, 4: 300})}
        with mock.patch.object(reproduce, "SCANS", tiny):
            self.assertEqual(observables(self.folder / "both", "quick", "full"),
                             observables(self.folder / "direct", "full"))


if __name__ == "__main__":
    unittest.main()
