"""The numbers that the example programs print. Those that are not named here check their own."""

import json
import math
import os
import re
import subprocess
import unittest

from driver import DATA, DriverCase

NUMBER = r"(-?\d+\.?(\d*))\((\d+)\)"


def printed(name):
    return subprocess.run([f"{os.environ['MERON_EXAMPLES']}/{name}"], check=True, text=True,
                          capture_output=True).stdout


def values(text, start):
    """The estimates that follow `start` at the beginning of a line."""
    return [{"mean": float(mean), "error": int(error) / 10 ** len(digits)}
            for mean, digits, error in re.findall(f"^{start} +{NUMBER}", text, re.MULTILINE)]


def reference(size):
    rows = json.loads((DATA / "large.json").read_text())
    wanted = {"model": "hubbard", "size": [size, size], "beta": 1.9, "mu": 1, "U": 0}
    return next(row["observables"] for row in rows if row["parameters"] == wanted)


@unittest.skipUnless("MERON_EXAMPLES" in os.environ, "the examples are not built")
class Examples(DriverCase):
    def observable(self, options, name):
        return self.points(options)[0]["observables"][name]

    def assert_close(self, estimate, other, largest_error):
        error = math.hypot(estimate["error"], other["error"])
        self.assert_agrees(estimate | {"error": error}, other["mean"], largest_error)

    def test_first_program(self):
        text = printed("first_program")
        for name, (mean, error) in reference(8).items():
            self.assert_close(values(text, name)[0], {"mean": mean, "error": error},
                              0.02 * abs(mean))

    def test_sign_problem(self):
        text = printed("sign_problem")
        exact = self.observable("spinless --size 2x2 --beta 4 --method exact",
                                "staggered_susceptibility")
        self.assert_close(values(text, " +2")[0], exact, 0.2)
        sectors, plain = values(text, " +6")[0], values(text, r" +6 .*? s")[0]
        self.assertLess(sectors["error"], 0.05 * sectors["mean"])
        self.assertGreater(plain["error"], 10 * sectors["error"])

    def test_custom_lattice(self):
        _, star, lieb = values(printed("custom_lattice"), "density")
        (self.folder / "star").write_text("0 1 1\n0 2 1\n0 3 0.5\n")
        model = "hubbard --mu 1 --beta 2"
        self.assert_close(star, self.observable(f"{model} --links star --method exact", "density"),
                          0.002)
        self.assert_close(lieb, self.observable(f"{model} --lattice lieb --size 4x4 --sweeps 500",
                                                "density"), 0.002)

    def test_correlations(self):
        pair, density, spin = (row["mean"] for row in values(printed("correlations"), "0")[:3])
        excess = reference(16)["density"][0] - 1
        square = density + excess ** 2  # ⟨(n - 1)²⟩
        self.assertAlmostEqual(square + 4 * spin, 1, delta=0.005)
        self.assertAlmostEqual(square + excess, 2 * pair, delta=0.01)

    def test_disorder(self):
        text = printed("disorder")
        weak, strong = values(text, "0.5")[0], values(text, "3")[0]
        self.assertLess(weak["error"], 0.3)
        self.assertGreater(weak["mean"], 2)  # superconducting
        self.assertLess(strong["mean"] + 4.5 * strong["error"], 2)

    def test_scan(self):
        found = values(printed("scan"), "pair_susceptibility")
        other = self.observable("hubbard --mu 1 --size 4x4 --beta 2 --sweeps 2000",
                                "pair_susceptibility")
        self.assertEqual(len(found), 3)
        self.assert_close(found[2], other, 0.015 * other["mean"])


if __name__ == "__main__":
    unittest.main()
