"""Models of terms, parameters, any order, and studies over sizes."""

import json
import math
import shlex
import unittest

from custom_test import lines_of
from driver import DATA, DriverCase

ISING = """statistics = "boson"
[parameters]
gamma = 3.0
[[term]]
link = "Z Z"
coefficient = -1
[[term]]
site = "X"
coefficient = "-gamma"
"""
ISING_BONDS = """statistics = "boson"
link_energy = 1
site_energy = "gamma"
parameters = {gamma = 3}
bond = [{kind = "frozen_alike", weight = 2}, {kind = "broken", weight = "gamma"}]
"""
TERM = 'statistics = "boson"\n[[term]]\n'
SHORT = " --size 4 --beta 1 --sweeps 50 --chains 2"


class Terms(DriverCase):
    def file(self, name, text):
        (self.folder / name).write_text(text, encoding="utf-8")
        return name

    def custom(self, text):
        return "custom --model-file " + self.file("model.toml", text)

    def exact(self, options, name="energy"):
        return [point["observables"][name]["mean"]
                for point in self.points(options + " --method exact")]

    def test_reference_rows(self):
        for number, row in enumerate(json.loads((DATA / "terms.json").read_text())):
            with self.subTest(number):
                run = "--config " + self.file("run.toml", lines_of(row["parameters"]))
                [exact] = self.points(run + " --method exact")
                [point] = self.points(run + " --sweeps 5000 --chains 2")
                for name, value in row["observables"].items():
                    self.assertAlmostEqual(exact["observables"][name]["mean"], value, delta=1e-7)
                    self.assert_agrees(point["observables"][name], value,
                                       0.02 * max(abs(value), 0.3))
                self.assertEqual({key: point["parameters"][key] for key in row["parameters"]},
                                 row["parameters"])

    def test_each_key_reaches_the_hamiltonian(self):
        """Two sites, with the levels of each H worked out by hand."""
        for text, levels in [
            (TERM + 'link = "S+ S-"\nplus_hc = true\ncoefficient = 2', [-2, 0, 0, 2]),
            (TERM + "link = [[1, 0, 0, 0], [0, 2, 0, 0], [0, 0, 3, 0], [0, 0, 0, 7]]",
             [1, 2, 3, 7]),
            (TERM + 'site = [[0, 1], [1, 0]]\nplace = "odd_site"', [-1, -1, 1, 1]),
            (TERM + 'link = "n n"\nlink_type = 0\n[[term]]\nlink = "Z Z"\nlink_type = 1',
             [0, 0, 0, 1]),
            ("link_energy = 1\nsite_energy = [0, 2]\nstaggered_energy = [0, 1]\n"
             + TERM + 'link = "n 1"', [1, 5, 2, 6]),
            ("parameters = {a = 2, b = 3}\n" + TERM + 'site = "n"\n'
             'coefficient = "-(1 + a)/b - 0.5a*b + 1e1 - -a/2"', [0, 7, 7, 14]),
        ]:
            with self.subTest(text):
                energy = (sum(e * math.exp(-e) for e in levels)
                          / sum(math.exp(-e) for e in levels) / 2)
                [found] = self.exact(self.custom(text) + " --size 2 --boundary open --beta 1")
                self.assertAlmostEqual(found, energy)

    def test_bad_files(self):
        for text, *words in [
            (TERM + "coefficient = 1", "line 2", "link ="),
            (TERM + 'link = "Sz"', "line 3", "two sites"),
            (TERM + 'link = "sz Sz"', "line 3", "did you mean Sz"),
            (TERM + 'link = "Z Z"\nweight = 1', "line 4", "coefficient"),
            (TERM + 'link = "Z Z"\n[[term]]\nlink = "c+ c"', "line 4", "plus_hc"),
            (TERM + "site = [[1, 0]]", "line 3", "2 rows"),
            (TERM + 'site = "X"\n[[bond]]\nkind = "frozen"', "line 4", "terms or bonds"),
            ("layers = 2\n" + ISING, "line 1", "layers = 2"),
            (ISING.replace("boson", "fermion"), "line 8", "flips a spin"),
            (ISING.replace("-gamma", "-gama"), "line 9", "did you mean gamma"),
            (ISING.replace("-gamma", "gamma^2"), "line 9", "not understood"),
            (ISING.replace("-gamma", "1/(gamma - 3)"), "line 9", "not finite at gamma = 3"),
            (ISING.replace('"-gamma"', "1"), "no number uses the parameter gamma"),
            (ISING.replace("gamma", "beta"), "line 3", "take another"),
            (TERM + 'site = "X"\ncoefficient = "gamma"', "line 4", "[parameters]"),
            (TERM + 'link = "X X"\n[[term]]\nsite = "X"', "sign problem", "along z"),
        ]:
            with self.subTest(text):
                self.refused(self.custom(text) + SHORT, "model.toml", *words)

    def test_bad_options(self):
        ising = self.custom(ISING) + SHORT
        self.refused(ising + " --set delta=1", "delta", "parameters are gamma")
        self.refused(ising + " --set gamma", "gamma=3")
        self.refused(ising + " --set gamma=1 gamma=2", "twice")
        self.refused(ising + " --V 3", "V = 3", "does not apply")
        self.refused(ising + " --field 1", "field = 1", "[[term]]")
        self.refused(self.custom(ISING.replace("gamma", "mu")) + SHORT + " --density 0.4",
                     "parameter mu")
        self.refused("ising --set gamma=1" + SHORT, "gamma", "ising")
        self.refused("ising --size 4 --beta 1/2L", "1/2L", "L/2")
        self.refused("xxz --lattice triangular --size 3x3 --beta 1", "cycle", "frustrated")
        for order, word in [("unifrom", "uniform"), ("1,2", "4 sites"), ("1", "2pi/4")]:
            self.refused(f"ising{SHORT} --measure binder_ratio --order {order}", word)
        self.refused(self.custom(ISING_BONDS) + SHORT + " --set gamma=-1", "line 5", "negative")

    def test_a_parameter_scans_and_repeats_like_an_option(self):
        built_in = self.exact("ising --size 4 --beta 1 --transverse-field 1 2")
        for text in [ISING, ISING_BONDS]:
            run = self.custom(text) + SHORT
            for found, expected in zip(self.exact(run + " --set gamma=1:2:1"), built_in,
                                       strict=True):
                self.assertAlmostEqual(found, expected)
            one, two = self.points(run + " --set gamma=1 2")
            self.assertEqual(one["parameters"] | {"gamma": 2}, two["parameters"])
            again = "--config " + self.file("run.toml", lines_of(two["parameters"]))
            self.assertEqual(self.points(again), [two])
            self.assertEqual(self.points(again + " --set gamma=1"), [one])
            content = shlex.quote(json.dumps(two["parameters"]["model_file"]))
            self.refused("custom --model-file " + content + SHORT, "--set gamma")
        named_mu = self.custom(ISING.replace("gamma", "mu")) + SHORT
        self.assertAlmostEqual(self.exact(named_mu + " --mu 2")[0], built_in[1])

    def test_a_study_is_fitted_against_its_parameter(self):
        self.meron(self.custom(ISING_BONDS) + " --size 8 16 --beta L --set gamma=0.9:1.1:0.05"
                   " --measure binder_ratio --order uniform --sweeps 1000 --output scan.json")
        [fit] = json.loads(self.meron("fit crossing scan.json --json").stdout)["fits"]
        self.assertEqual(fit["against"], "gamma")
        # Sizes this small cross a few per cent below the self-dual point.
        self.assertAlmostEqual(fit["crossings"][0]["results"]["parameter"]["mean"], 1, delta=0.07)

    def test_the_bonds_are_shown_and_the_order_follows_the_terms(self):
        run = self.meron(self.custom(ISING) + SHORT + " --measure binder_ratio --json")
        self.assertIn("bonds: frozen alike 2, broken 3", run.stderr)
        self.assertEqual(json.loads(run.stdout)["points"][0]["parameters"]["order"], "uniform")
        [point] = self.points(self.custom(ISING_BONDS) + " --size 8 --beta 4 --set gamma=1"
                              " --measure binder_ratio --method exact")
        self.assertIn("give order = uniform", point["warnings"][0])

    def test_every_spelling_of_an_order(self):
        run = "hubbard --size 2x2 --beta 1 --mu 0.5 --measure order_parameter --order-of spin"
        stripes = self.file("stripes.txt", "1 -1\n1 -1\n")
        values = [self.exact(f"{run} --order {order}", "order_susceptibility")[0]
                  for order in ["pi,0", "3.14 0", "1,-1,1,-1", stripes, "staggered"]]
        for value in values[1:4]:
            self.assertAlmostEqual(value, values[0])
        self.assertAlmostEqual(values[4], self.exact(run, "staggered_spin_susceptibility")[0])
        [point] = self.points(f"{run} --order {stripes} --sweeps 50")
        again = "--config " + self.file("run.toml", lines_of(point["parameters"]))
        self.assertEqual(self.points(again), [point])

    def test_a_checkpoint_takes_further_sizes_of_its_study_only(self):
        study = "ising --beta L/4 --transverse-field 2 3 --sweeps 50 --chains 2"
        saved = study + " --checkpoint saved --size "
        self.points(saved + "4x4")
        for other in [" --seed 2", " --J 2", " --warmup 7", " --couplings 1,0.5",
                      " --lattice honeycomb", " --measure binder_ratio"]:
            self.refused(saved + "6x6" + other, "other parameters")
        self.refused(saved.replace("L/4", "L/2") + "6x6", "beta = 1 there, 2 here")
        self.refused(saved + "6", "other parameters")
        self.points(saved + "6x6")
        self.points(saved.replace("2 3", "3") + "8x8")
        self.assertEqual(len(list(self.folder.glob("saved/*.chain"))), 10)
        whole = self.points(saved + "4x4 6x6")
        self.assertEqual([point["parameters"]["beta"] for point in whole], [1, 1, 1.5, 1.5])
        self.assertEqual(whole, self.points(study + " --size 4x4 6x6"))


if __name__ == "__main__":
    unittest.main()
