"""The observables of --measure against independent diagonalisations."""

import json
import unittest

from driver import DATA, DriverCase, slow

ROWS = json.loads((DATA / "observables.json").read_text())


def options_of(parameters):
    words = [parameters["model"], "--size", "x".join(map(str, parameters["size"]))]
    for name, value in parameters.items():
        if name not in ("model", "size"):
            words += ["--" + name.replace("_", "-"),
                      ",".join(value) if isinstance(value, list) else str(value)]
    return " ".join(words)


def compared(row, point):
    """Each reference value, with its estimate and the largest error that it may have."""
    for name, value in row["observables"].items():
        yield name, value, point["observables"][name], 0.04 * max(1, abs(value))
    for name, entries in row.get("tables", {}).items():
        table = point["tables"][name]
        columns = table["columns"]
        places = list(zip(columns["dx"], columns.get("dy", [0] * len(table["mean"])),
                          columns["tau"]))
        for entry in entries:
            k = places.index((entry["dx"], 0, entry["tau"]))
            yield entry, entry["mean"], {key: table[key][k] for key in ("mean", "error")}, 0.002


class Observables(DriverCase):
    def test_reference_rows_exactly(self):
        for row in ROWS:
            (point,) = self.points(options_of(row["parameters"]) + " --method exact")
            for name, value, estimate, _ in compared(row, point):
                self.assertAlmostEqual(estimate["mean"], value, delta=1e-7, msg=name)

    @slow
    def test_reference_rows_by_sampling(self):
        for row in ROWS:
            (point,) = self.points(options_of(row["parameters"]) + " --sweeps 30000 --chains 2")
            for name, value, estimate, largest_error in compared(row, point):
                with self.subTest(row=row["parameters"], name=name):
                    self.assert_agrees(estimate, value, largest_error)

    @slow
    def test_the_binder_ratio_has_the_terms_of_four_merons(self):
        # With all merons it is 2.049(5). A cap of two gives 2.010(4).
        (point,) = self.points("spinless --size 8x8 --beta 0.8 --measure binder_ratio "
                               "--sweeps 40000")
        ratio = point["observables"]["binder_ratio"]
        self.assertLess(ratio["error"], 0.006)
        self.assertLess(abs(ratio["mean"] - 2.049), 3 * (ratio["error"] ** 2 + 0.005 ** 2) ** 0.5)

    def test_a_checkpoint_knows_the_grid_of_its_tables(self):
        # 4 and 5 intervals make equally many sums.
        run = ("hubbard --size 4 --beta 1 --sweeps 5 --warmup 5 --checkpoint saved "
               "--measure density_time_correlation --time-intervals ")
        self.meron(run + "4")
        self.assertIn("4 there, 5 here", self.meron(run + "5", status=2).stderr)

    def test_wave_vectors_are_named_in_any_spelling_and_a_checkpoint_knows_them(self):
        run = "spinless --size 4x2 --beta 1 --measure green_function --time-intervals 2 "

        def rows(options):
            table = self.points(run + options)[0]["tables"]["momentum_distribution"]
            return list(zip(table["columns"]["k_x"], table["columns"]["k_y"], table["mean"]))

        grid = rows("--method exact")
        (self.folder / "k.toml").write_text('wave_vectors = [[0, "pi"], ["3pi/2", 0]]')
        for named in ("--wave-vectors 0,pi -pi/2,0", "--wave-vectors '[[0, 3.142], [4.712, 0]]'",
                      "--wave-vectors '(0,π) (-1.571,0)'", "--config k.toml"):
            self.assertEqual(rows("--method exact " + named), [grid[4], grid[3]])
        self.assertEqual(rows("--method exact --wave-path 0,0 pi,0 pi,pi 0,0"),
                         [grid[k] for k in (0, 1, 2, 6, 0)])
        for options, cause in [("--wave-vectors 2pi/3,0", "nearest, 2pi/4"),
                               ("--wave-vectors pi 0", "length 1"), ("--wave-path 0,M", "'0,M'"),
                               ("--wave-path 0,0 --wave-vectors 0,0", "both")]:
            self.refused(run + options, cause)
        self.refused("hubbard --size 4 --beta 1 --wave-path 0 pi", "--measure green_function")

        saved = run + "--sweeps 5 --warmup 5 --checkpoint saved --wave-vectors "
        self.meron(saved + "pi,0")
        self.meron(saved + "3.14159,0")
        self.assertIn("3.14159,0 there, 0,0 here", self.meron(saved + "0,0", status=2).stderr)

    def test_other_names_and_refusals(self):
        small = "hubbard --size 4 --beta 1 --method exact --measure "
        (point,) = self.points(small + "momentum_distribution,stiffness --green-range 1")
        self.assertEqual(point["parameters"]["measure"], ["green_function", "superfluid_density"])
        self.assertEqual(set(point["tables"]["green_function"]["columns"]["dx"]), {-1, 0, 1})
        self.assertTrue(point["tables"]["green_function_k"]["doubts"])
        self.refused(small + "binder_ratio --green-range 2", "green-range = 2", "green_function")
        self.refused("heisenberg --size 4 --beta 1 --measure green_function", "fermions")
        self.refused("spinless --size 4 --beta 1 --measure binder_ratio --max-merons 2",
                     "max-merons = 2", "4")


if __name__ == "__main__":
    unittest.main()
