"""--measure renyi_entropy and --density."""

import csv
import json
import unittest

from driver import DATA, DriverCase, long, needs_mpi, slow

ROWS = json.loads((DATA / "entanglement.json").read_text(encoding="utf-8"))
RING = "hubbard --size 6 --beta 1.9 --U -1 --density 0.8"
MU = -1.23491899  # of that ring, from an independent diagonalisation
EXACT = "--beta 1 --method exact --measure renyi_entropy"


def options_of(parameters):
    words = [parameters["model"]]
    for name, value in parameters.items():
        if isinstance(value, list):
            value = ("x" if name == "size" else ",").join(map(str, value))
        words += [f"--{name.replace('_', '-')}={value}"] * (name != "model")
    return " ".join(words)


class Entropy(DriverCase):
    def test_the_references_exactly(self):
        for row in ROWS:
            [point] = self.points(options_of(row["parameters"]) + " --method exact")
            self.assertEqual(point["parameters"]["region"], row["parameters"]["region"])
            for name, value in row["observables"].items():
                self.assertAlmostEqual(point["observables"][name]["mean"], value, delta=2e-8)

    def check_references(self, options, largest_error):
        for row in ROWS:
            with self.subTest(row["parameters"]):
                [point] = self.points(f"{options_of(row['parameters'])} {options}")
                for name, value in row["observables"].items():
                    self.assertEqual(point["observables"][name]["doubts"], [])
                    self.assert_agrees(point["observables"][name], value, largest_error)

    @slow
    def test_the_references_by_sampling(self):
        self.check_references("--sweeps 750 --chains 2 --warmup 100", 0.06)

    @long
    def test_the_references_by_default_runs(self):
        self.check_references("", 0.01)

    def test_the_forms_of_a_region(self):
        def entropy(options):
            [point] = self.points(f"heisenberg {EXACT} {options}")
            if "size" in point["parameters"]:
                self.assertEqual(self.points(options_of(point["parameters"])), [point])
            return point["observables"]["renyi_entropy"]["mean"]

        square = entropy("--size 4x2 --region 0,1,4,5")
        for region in ["half", "2x2", "4:5 0:1", "'[5, 4, 1, 0]'"]:
            self.assertEqual(entropy(f"--size 4x2 --region {region}"), square)
        self.assertEqual(entropy("--size 4 --region all"), entropy("--size 4 --region 0:3"))
        ends = entropy("--size 3 --boundary open --region 0,2")
        self.assertAlmostEqual(entropy("--link-list '1 2' '2 3' --first-site 1 --region 1,3"), ends)
        labelled = "--link-list 'source target' 'm l' 'm r'"
        self.assertAlmostEqual(entropy(f"{labelled} --region l,r"), ends)
        self.assertIn("region=0,2", self.meron(f"heisenberg {EXACT} --size 4 --region 0,2").stdout)

    def test_bad_regions(self):
        ring = f"heisenberg --size 4 {EXACT}"
        self.refused(ring, "needs a region")
        self.refused(f"{ring} --region 1,4", "4", "0 to 3")
        self.refused(f"{ring} --region 1,0:1", "site 1 twice")
        self.refused(f"{ring} --region left", "left", "half")
        self.refused(f"{ring} --region 2x2", "2x2", "size = 4")
        self.refused(f"{ring} --region 0,1 --dilution 0.1", "renumbers")
        self.refused("heisenberg --size 4 --beta 1 --region half", "--measure renyi_entropy")

    def test_a_checkpoint_knows_the_region_and_goes_on_bit_for_bit(self):
        run = "hubbard --size 4 --beta 1 --mu 1 --warmup 20 --chains 2 --measure renyi_entropy"
        self.points(f"{run} --region 0,1 --sweeps 30 --checkpoint saved")
        self.assertEqual(self.points(f"{run} --region 0,1 --sweeps 70 --checkpoint saved"),
                         self.points(f"{run} --region 0,1 --sweeps 70 --threads 1"))
        self.refused(f"{run} --region 0,2 --checkpoint saved", "region = 0,1 there, 0,2 here")


class Density(DriverCase):
    def test_the_reference_exactly(self):
        [point] = self.points(f"{RING} --method exact")
        self.assertAlmostEqual(point["observables"]["chemical_potential"]["mean"], MU, delta=2e-8)
        self.assertEqual(point["parameters"]["density"], 0.8)
        self.assertNotIn("mu", point["parameters"])

    @long
    def test_the_reference_by_sampling(self):
        [point] = self.points(f"{RING} --sweeps 50000")
        self.assertEqual(point["warnings"], [])
        self.assert_agrees(point["observables"]["chemical_potential"], MU, 0.01)
        self.assertAlmostEqual(point["observables"]["density"]["mean"], 0.8, delta=2e-3)

    def test_a_scan_goes_on_from_its_checkpoint_and_keeps_both_densities(self):
        scan = "hubbard --size 8 --beta 0.2 --density 0.02 1 1.98 --warmup 50"
        self.points(f"{scan} --sweeps 100 --chains 2 --checkpoint saved")
        self.assertEqual(self.points(f"{scan} --sweeps 400 --checkpoint saved --csv scan.csv"),
                         self.points(f"{scan} --sweeps 400"))
        rows = list(csv.DictReader((self.folder / "scan.csv").read_text().splitlines()))
        self.assertEqual([row["target_density"] for row in rows], ["0.02", "1", "1.98"])
        for row in rows:
            self.assertAlmostEqual(float(row["density"]), float(row["target_density"]), delta=3e-3)

    @needs_mpi
    def test_ranks_find_the_same_mu(self):
        run = "hubbard --size 8 --beta 0.2 --density 0.02 --warmup 50 --sweeps 200"
        self.assertEqual(self.points(run, ranks=2), self.points(run))

    def test_bad_densities(self):
        self.refused(f"{RING} --mu 1", "mu = 1", "density = 0.8")
        self.refused("hubbard --size 4 --beta 1 --density 2.5", "2.5", "below 2")
        self.refused("heisenberg --size 4 --beta 1 --density 0.3", "does not apply")


if __name__ == "__main__":
    unittest.main()
