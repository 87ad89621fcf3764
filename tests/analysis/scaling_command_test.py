"""`meron fit crossing` and `meron fit collapse`, as a user runs them."""

import json
import unittest

import results
from fit_command_test import FitCase, meron


def dimers(ratio=1):
    return results.critical_scan(lambda size, value: {
        "dimer_coupling": value, "beta": ratio * size, "method": "loop" if size < 16 else "worm"})


class ScalingCommand(FitCase):
    def assert_critical(self, fit):
        critical = fit["results"]["critical_point"]
        self.assertLess(abs(critical["mean"] - 1.9), critical["error"])
        self.assertLess(critical["error"], 0.005)
        self.assertEqual((fit["sizes"], fit["warnings"]), ([8, 12, 16, 24], []))

    def test_the_scanned_parameter_is_found(self):
        for against, axes, parameters in [
                ("dimer_coupling", 2, lambda size, x: {"dimer_coupling": x, "beta": size / 2}),
                ("V", 1, lambda size, x: {"V": x, "beta": size**2}),
                ("field", 2, lambda size, x: {"field": x, "beta": size, "time_steps": 8 * size}),
                ("couplings.3", 3, lambda size, x: {"couplings": [1, 1, x]}),
                ("model_file.bond.1.weight", 2,
                 lambda size, x: {"model_file": {"bond": [{"weight": x}]}}),
                ("beta", 3, lambda size, x: {"beta": x}),
                ("temperature", 3, lambda size, x: {"beta": 1 / x})]:
            path = self.write("critical", results.critical_scan(parameters, axes))
            with self.subTest(against):
                document = json.loads(meron("fit", "crossing", path, "--json").stdout)
                self.assertEqual(document["against"], against)
                (fit,) = document["fits"]
                self.assert_critical(fit)

    def test_the_critical_point_is_in_the_variable_that_was_given(self):
        def fit(name, betas, given, *words):
            points = [results.critical_point(size, 0.1 * (k - 3), beta=beta) | entry
                      for size, entry in zip((8, 12, 16), given) for k, beta in enumerate(betas)]
            run = meron("fit", "collapse", self.write(name, points), *words)
            return run.stdout.partition("critical_point ")[2]

        beta, temperature = ({"thermal_parameter": name} for name in ("beta", "temperature"))
        sevenths = [1 / (0.5 + k / 70) for k in range(8)]  # the digits do not tell
        halves = [0.4, 0.5, 0.625, 0.8, 1, 1.25, 1.6]  # and all of these have short inverses
        for betas in (sevenths, halves):
            for given in (beta, temperature):
                text = fit("said", betas, [given] * 3)
                self.assertRegex(text, rf"^ *\S+  in {given['thermal_parameter']}\n")
                self.assertNotIn("against", text)
            self.assertIn("leave open whether beta or the temp", fit("old", betas, [{}] * 3))
            self.assertIn("some by temperature", fit("mixed", betas, [beta, beta, temperature]))
            self.assertNotIn("against", fit("old", betas, [{}] * 3, "--against", "beta"))
        self.assertRegex(fit("said", sevenths, [temperature] * 3), r"^ *0\.54")

    def test_a_heading_cuts_long_lists_short_but_tells_them_apart(self):
        points = [point for last in (0, 1) for point in results.critical_scan(
            lambda size, x: {"V": x, "site_mu": [0.5] * 99 + [last]})]
        lines = meron("fit", "crossing", self.write("lists", points)).stdout.splitlines()
        headings = {line for line in lines if "site_mu=0.5,0.5" in line}
        self.assertEqual([len(line) < 100 for line in headings], [True, True])

    def test_exponents_follow_the_observable_and_the_options(self):
        points = dimers()
        files = self.write("small", points[:9]), self.write("large", points[9:])
        (fit,) = self.fits("collapse", *files, "--observable", "staggered_susceptibility")
        self.assert_critical(fit)
        self.assertAlmostEqual(fit["results"]["eta"]["mean"], 0.04, places=3)
        self.assertAlmostEqual(fit["results"]["nu"]["mean"], 0.7, places=2)
        (fit,) = self.fits("collapse", *files, "--observable=stiffness", "--size-power=1",
                           "--against=dimer-coupling", "--nu=0.7", "--max-value=2.05")
        self.assert_critical(fit)
        self.assertEqual(fit["results"]["exponent"], {"mean": 0, "error": 0})
        self.assertEqual(len(fit["points"]["size"]), 23)
        self.assertRegex(meron("fit", "crossing", *files).stdout,
                         r"beta_over_size=1.0\n\n.*L = 8 12 16 24\nsizes +crossing.*\n8, 12 +1\.9")

    def test_each_ratio_of_beta_and_size_is_fitted_apart(self):
        path = self.write("both", dimers() + dimers(2))
        fits = self.fits("collapse", path, "--against", "dimer_coupling")
        self.assertEqual([fit["parameters"]["beta_over_size"] for fit in fits], [1, 2])
        self.refused([(["collapse", path], "from beta, dimer_coupling")])

    def test_doubts_and_shared_disorder_reach_the_fit(self):
        points = results.critical_scan(lambda size, x: {"V": x, "realizations": 20})
        points[0]["warnings"] = ["the chains disagree"]
        points[1]["observables"]["binder_ratio"]["error"] = None
        (fit,) = self.fits("crossing", self.write("doubtful", points))
        self.assertRegex("|".join(fit["warnings"]),
                         "^L = 8, V = 1.7125: the chains.*no estimate.*share their realizations")
        self.assertEqual(fit["points"]["doubtful"], [True] + [False] * 22)
        (fit,) = self.fits("transition", self.write("disorder", results.scan(realizations=20)))
        self.assertIn("share their realizations", fit["warnings"][0])

    def test_bad_input_is_named(self):
        path = self.write("dimers", dimers())
        self.refused([
            (["crossing", path, path], "count its data twice"),
            (["crossing", path, "--against", "seed"], "choose from beta, "),
            (["crossing", path, "--nu", "1"], "--nu does not apply"),
            (["crossing", path, "--min-value", "5"], "widen the ranges"),
            (["crossing", path, "--where", "size=9"], "size is one of 12x12"),
            (["crossing", "--where", "mu=1", path], "name the files before"),
            (["collapse", path, "--where", "size=8x8"], "2 different sizes"),
            (["collapse", path, "--exponent", "two"], "'two' is no number"),
            (["collapse", path, "--nu", "nan"], "nu = nan"),
            (["collapse", self.write("one", dimers()[::6])], "no parameter varies")])


if __name__ == "__main__":
    unittest.main()
