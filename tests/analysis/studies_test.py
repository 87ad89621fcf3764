"""The scripts of examples/studies, on systems that take a second."""

import contextlib
import io
import os
import re
import sys
import tempfile
import unittest
from pathlib import Path
from unittest import mock

import results

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"
sys.path += [str(EXAMPLES / "plot"), str(EXAMPLES / "studies")]

import campaign  # noqa: E402
import critical_points  # noqa: E402
import pairing  # noqa: E402


class Studies(unittest.TestCase):
    def setUp(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name)

    def table(self, analyse):
        with contextlib.redirect_stdout(io.StringIO()):
            analyse(self.folder)
        return (self.folder / "fits.md").read_text(encoding="utf-8")

    def collapse(self, transition, observable, step, sweeps):
        """The critical point of a smaller form of the study, and its error."""
        small = critical_points.TRANSITIONS[transition]._replace(
            step=step, sweeps=sweeps,
            analyses=[critical_points.Analysis("collapse", observable, ["critical_point"], {})])
        campaign.simulate(small.runs(), 1, self.folder / "results.json")
        return map(float, re.search(r"([\d.]+) ± ([\d.]+)", self.table(small.analyse)).groups())

    def test_small_cubes_order_near_the_published_temperature(self):
        mean, error = self.collapse("neel", "scaled_stiffness", step=0.015,
                                    sweeps={4: 4000, 6: 3000, 8: 1500})
        self.assertLess(error, 0.01)
        self.assertLess(abs(mean - 0.946), 0.03)  # these sizes have corrections to scaling
        self.assertTrue((self.folder / "collapse-scaled_stiffness.png").exists())

    @unittest.skipUnless(os.environ.get("MERON_LONG_TESTS") == "1", "long")
    def test_small_triangular_lattices_order_near_the_published_field(self):
        mean, error = self.collapse("triangular", "correlation_ratio", step=0.04,
                                    sweeps={4: 6000, 6: 4000, 8: 3000})
        self.assertLess(error, 0.05)
        self.assertLess(abs(mean - 4.768), 0.15)  # these sizes have corrections to scaling

    def test_the_figures_on_pairing(self):
        points = results.scan()
        for point in points:
            point["parameters"]["density"] = 0.875
        results.write(self.folder / "results.json", points)
        with mock.patch.multiple(pairing, ENTROPY_SWEEPS={2: 100}, ENTROPY_TEMPERATURES=[1]):
            campaign.simulate(pairing.entropy_runs(), 1, self.folder / "entropy.json")
        with mock.patch.object(pairing, "GAP_TEMPERATURES", [0.5, 1]):
            [run] = pairing.gap_runs()
        words = ["4x4" if word == "16x16" else word for word in run.words]
        campaign.simulate([run._replace(words=words)], 1, self.folder / "gap.json")
        self.assertIn("| 0.530 ±", self.table(pairing.analyse))
        self.assertEqual(sorted(path.name for path in self.folder.glob("*.png")),
                         ["gap.png", "mutual_information.png", "transition_temperature.png"])


if __name__ == "__main__":
    unittest.main()
