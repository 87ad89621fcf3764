"""meron custom, and the field of hubbard."""

import csv
import json
import math
import re
import shlex
import unittest

from driver import DATA, DriverCase, needs_mpi

PAPER = """# the paper's model
statistics = "fermion"
layers = 2
link_energy = 0.25

[[bond]]
kind = "horizontal"
weight = 1
"""
BOSONS = 'statistics = "boson"\n[[bond]]\n'
SWAP = 'ties = [["alike", "lower_a", "upper_b"], ["alike", "lower_b", "upper_a"]]\n'
SHORT = " --size 4 --beta 1 --sweeps 50 --chains 2"


def toml_of(value):
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key} = {toml_of(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(toml_of, value)) + "]"
    return json.dumps(value, ensure_ascii=False)


def lines_of(table):
    return "".join(f"{key} = {toml_of(value)}\n" for key, value in table.items())


class Custom(DriverCase):
    def file(self, name, text, encoding="utf-8"):
        (self.folder / name).write_bytes(text.encode(encoding))
        return name

    def custom(self, text, encoding="utf-8"):
        return "custom --model-file " + self.file("model.toml", text, encoding)

    def exact(self, options):
        [point] = self.points(options + " --method exact")
        return {name: value["mean"] for name, value in point["observables"].items()}

    def test_reference_rows(self):
        for number, row in enumerate(json.loads((DATA / "models.json").read_text())):
            with self.subTest(number):
                options = dict(row["parameters"])
                if "model_file" in options:
                    options["model_file"] = self.file("m.toml", lines_of(options["model_file"]))
                run = "--config " + self.file("run.toml", lines_of(options))
                exact = self.exact(run)
                [point] = self.points(run + " --sweeps 4000 --chains 2")
                for name, value in row["observables"].items():
                    self.assertAlmostEqual(exact[name], value, delta=1e-7)
                    self.assert_agrees(point["observables"][name], value,
                                       0.03 * max(abs(value), 0.3))
                self.assertEqual({key: point["parameters"][key] for key in row["parameters"]},
                                 row["parameters"])

    def test_a_file_of_links_with_an_odd_cycle(self):
        links = " --beta 2 --links " + self.file("links.txt", "0 1\n1 2 0.5\n2 0\n2 3\n")
        model = self.custom(BOSONS + 'kind = "horizontal"')
        exact = self.exact(model + links)
        [point] = self.points(model + links + " --sweeps 4000 --chains 2")
        for name in ["energy", "transverse_uniform_susceptibility"]:
            self.assert_agrees(point["observables"][name], exact[name], 0.02)
        self.assertIn("0 - 1 - 2 - 0", self.meron("heisenberg" + links, status=2).stderr)

    def test_a_checkpoint_knows_its_order(self):
        run = "heisenberg --measure binder_ratio --checkpoint saved" + SHORT
        self.assertEqual(self.points(run), self.points(run + " --order staggered"))
        self.refused(run + " --order uniform", "order", "uniform")
        self.refused(run + " --order neel", "neel", "staggered, uniform")
        self.refused("heisenberg --order uniform" + SHORT, "order = uniform", "binder_ratio")

    def test_the_options_add_their_terms(self):
        for terms in ["--mu 0.4 --U -1 --field 0.7", "--site-mu 1,0,-2,0.5 --field 0",
                      "--mu 1 --disorder 2 --realizations 2"]:
            with self.subTest(terms):
                ours = self.exact(f"{self.custom(PAPER)} --size 4 --beta 1 {terms}")
                for name, value in self.exact(f"hubbard --size 4 --beta 1 {terms}").items():
                    self.assertAlmostEqual(ours[name], value, msg=name)

    def test_each_key_reaches_the_hamiltonian(self):
        """Two sites, with the levels of each H worked out by hand."""
        for text, levels in [
            (BOSONS + 'kind = "horizontal_bond"\nweight = 2', [-4, 0, 0, 0]),
            (BOSONS + 'kind = "horizontal"\nsigns = -1', [2, 0, 0, 0]),
            (BOSONS + 'kind = "vertical"', [-1, -1, -1, -1]),
            (BOSONS + 'kind = "crossed"', [-1, -1, -1, 1]),
            (BOSONS + SWAP, [-1, -1, -1, 1]),
            (BOSONS + 'kind = "fermionic_crossed"', [-1, -1, 1, 1]),
            (BOSONS + SWAP + "signs = [[1,0,0,0], [0,0,1,0], [0,1,0,0], [0,0,0,-1]]",
             [-1, -1, 1, 1]),
            (BOSONS + 'kind = "frozen"', [0, -1, -1, 0]),
            (BOSONS + 'kind = "vertical"\nties = [["opposite", "lower_a", "lower_b"]]',
             [0, -1, -1, 0]),
            ("site_energy = [0, 3]\n" + BOSONS + 'kind = "frozen_alike"', [-1, 3, 3, 5]),
            ("site_energy = 2\nlink_energy = 1\n" + BOSONS + 'kind = "solid"', [3, 3, 3, 3]),
            ("staggered_energy = [0, 3]\n" + BOSONS + 'place = "odd_site"\n'
             'ties = [["alike", "lower", "upper"]]\nsigns = [[1, 0], [0, -1]]', [-1, 2, -2, 1]),
            (BOSONS + 'kind = "broken"\nplace = "even_site"', [-2, -2, 0, 0]),
            (BOSONS + 'kind = "broken"\n[[bond]]\nkind = "broken"\ndirection = -1', [-4] * 4),
            (BOSONS + 'kind = "frozen"\nlink_type = 0\n[[bond]]\nkind = "crossed"\nlink_type = 1',
             [0, -1, -1, 0]),
        ]:
            with self.subTest(text):
                energy = (sum(e * math.exp(-e) for e in levels)
                          / sum(math.exp(-e) for e in levels) / 2)
                found = self.exact(self.custom(text) + " --size 2 --boundary open --beta 1")
                self.assertAlmostEqual(found["energy"], energy)

    def test_bad_files(self):
        lopsided = ('ties = [["alike", "lower_a", "upper_b"], ["alike", "lower_b", "upper_a"]]\n'
                    "signs = [[1,0,0,0], [0,0,%d,0], [0,%d,0,0], [0,0,0,1]]\n")
        for text, *words in [
            ("", "statistics is missing"),
            ('statistics = "anyon"', "line 1", "anyon", "fermion, boson"),
            ("fermionic = true", "line 1", "statistics"),
            ("layer = 2\n" + PAPER, "line 1", "did you mean layers"),
            ("mu = 2\n" + PAPER, "line 1", "mu = 2", "--mu"),
            (PAPER + "site_energy = 1", "line 9", "site_energy = 1", "above the first bond"),
            (PAPER.replace("layers = 2", "layers = 9"), "line 3", "layers = 9", "1 to 8"),
            (PAPER.replace("0.25", '"0.25"'), "line 4", '"0.25"', "without quotes"),
            (PAPER.replace("0.25", "0,25"), "line 4", "decimal comma"),
            (PAPER.replace("0.25", "nan"), "line 4", "nan", "finite"),
            (PAPER.replace("[[bond]]", "[bond]"), "line 6", "[[bond]]"),
            ("site_energy = [0, 1]\n" + PAPER, "line 1", "[0,1]", "4 states"),
            ("staggered_energy = 1\n" + PAPER, "line 1", "staggered_energy = 1", "4 states"),
            ("site_energy = [0, 1,\ntrue, 2]\n" + PAPER, "line 2", "site_energy[2] = true"),
            (BOSONS + "weight = 1", "line 2", "neither a kind nor ties"),
            (BOSONS + 'kind = "horizonal"', "line 3", "did you mean horizontal"),
            (BOSONS + 'kind = "frozen"\nwieght = 1', "line 4", "did you mean weight"),
            (BOSONS + 'kind = "frozen"\nweight = -1', "line 4", "weight = -1", "signs"),
            (BOSONS + 'kind = "frozen"\nlink_type = 0.5', "line 4", "0.5", "whole number"),
            (BOSONS + 'kind = "broken"\nlink_type = 0', "line 4", "link_type = 0", "leave it out"),
            (BOSONS + 'kind = "frozen"\ndirection = -1', "line 4", "direction = -1", "broken"),
            (BOSONS + 'kind = "frozen"\nplace = "site"', "line 4", '"site"', "links"),
            (BOSONS + 'kind = "frozen"\nname = "a\\nb"', "line 4", "one line"),
            (BOSONS + 'ties = [["alike", "lower", "upper"]]', "line 3", 'place = "site"'),
            (BOSONS + 'ties = [["lower_a", "upper_a"]]', "line 3", "a relation and two legs"),
            (BOSONS + 'kind = "frozen"\nties = [["alike", "lower_a", "lower_b"]]',
             "line 4", "contradict", "remove one"),
            (BOSONS + SWAP + "signs = [1, 1]", "line 4", "[1,1]", "4 rows"),
            (BOSONS + SWAP + "signs = [[1,0,0,0],\n[0,1,1,0], [0,1,0,0], [0,0,0,1]]",
             "line 5", "signs[1][1] = 1", "exclude"),
            (PAPER + '[[bond]]\nkind = "broken"', "line 10", "number of fermions", '"boson"'),
            (BOSONS + "[[bond]]\n".join([lopsided % (1, -1), lopsided % (-1, 1),
                                         lopsided % (1, -1) + "weight = 2"]),
             "line 8", "not Hermitian", "mirror image"),
        ]:
            with self.subTest(text):
                self.refused(self.custom(text) + SHORT, "model.toml", *words)

    def test_bad_options(self):
        self.refused("custom" + SHORT, "--model-file")
        self.refused("custom --model-file none.toml" + SHORT, "none.toml")
        self.refused("hubbard --model-file none.toml" + SHORT, "model-file", "custom")
        self.refused(self.custom(PAPER) + SHORT + " --output model.toml", "model-file")
        self.refused(self.custom(BOSONS + SWAP) + SHORT + " --U 1", "U = 1", "two layers")
        self.refused("hubbard --size 2 --beta 1 --field 1 --method exact --standard-hubbard",
                     "field = 1")
        for content, word in [('{"statistics": null}', "null"), ("{statistics}", "not JSON"),
                              ('{"layers": 1, "layers": 2}', "twice"),
                              ('{"bond": ' + "[" * 999 + "]" * 999 + "}", "nested")]:
            self.refused("custom --model-file " + shlex.quote(content) + SHORT, word)
        table = 'model = "custom"\n[model_file]\nstatistics = "boson"\nbeta = 1\n'
        self.refused("--config " + self.file("run.toml", table), "run.toml, line 4", "beta = 1")

    def test_a_bond_that_acts_nowhere_is_doubted(self):
        run = self.custom(PAPER + "link_type = 1") + " --beta 1 --method exact --size 2x2 4"
        square, chain = self.points(run)
        self.assertEqual(square["warnings"], [])
        self.assertIn("link_type = 1", chain["warnings"][0])

    def test_every_form_of_the_content_gives_the_same_result(self):
        name = '=1+1, "é" $x$ [\\]'
        text = PAPER + f"name = {toml_of(name)}\n"
        [point] = self.points(self.custom(text) + SHORT + " --csv out.csv")
        content = point["parameters"]["model_file"]
        self.assertEqual(content["bond"][0]["name"], name)
        with open(self.folder / "out.csv", encoding="utf-8", newline="") as file:
            [cell] = [row["model_file"] for row in csv.DictReader(file)]
        self.assertEqual(json.loads(cell), content)

        for encoding in ["utf-8-sig", "utf-16"]:
            saved = self.custom(text.replace("\n", "\r\n"), encoding)
            self.assertEqual(self.points(saved + SHORT), [point])
        table = 'model = "custom"\n[model_file]\n' + text.replace("[[bond]]", "[[model_file.bond]]")
        for options in ["custom --model-file " + shlex.quote(cell) + SHORT,
                        "custom --model-file " + self.file("m.json", cell + "\n") + SHORT,
                        "--config " + self.file("table.toml", table) + SHORT,
                        "--config " + self.file("run.toml", lines_of(point["parameters"]))]:
            self.assertEqual(self.points(options), [point])

    def test_a_long_table_of_energies_repeats_too(self):
        energies = [k / 7 for k in range(256)]
        text = f"layers = 8\nsite_energy = {energies}\n" + BOSONS + 'kind = "frozen"'
        [point] = self.points(self.custom(text) + SHORT)
        again = "--config " + self.file("run.toml", lines_of(point["parameters"]))
        self.assertEqual(self.points(again + " --output out.json"), [point])

    def test_a_checkpoint_knows_the_model_and_not_its_spelling(self):
        run = " --size 4 --beta 1 --mu 1 --chains 2 --sweeps "
        [whole] = self.points(self.custom(PAPER) + run + "200")
        self.points(self.custom(PAPER) + run + "100 --checkpoint saved")
        for changed in [PAPER.replace("weight = 1", "weight = 2"), PAPER + "link_type = 0",
                        "site_energy = [0, 0, 0, -1]\n" + PAPER]:
            refusal = self.meron(self.custom(changed) + run + "200 --checkpoint saved", status=2)
            self.assertIn("model_file", refusal.stderr)
        respelled = PAPER.replace("weight = 1", 'name = "B"')
        [resumed] = self.points(self.custom(respelled) + run + "200 --checkpoint saved")
        self.assertEqual(resumed["observables"], whole["observables"])

    def test_a_scan_is_its_points(self):
        run = self.custom(PAPER) + SHORT
        self.assertEqual(self.points(run + " --mu 1 --U 0 -1 --field 0 0.5"),
                         [self.points(f"{run} --mu 1 --U {U} --field {h}")[0]
                          for U in (0, -1) for h in (0, 0.5)])

    def test_the_plan_is_told_once(self):
        def verdicts(options, **how):
            told = self.meron(options + SHORT, **how).stderr
            return re.findall(r"^meron: ((?:no )?sign problem): ", told, re.MULTILINE)

        self.assertEqual(verdicts(self.custom(PAPER) + " --mu 1 2"), ["no sign problem"])
        self.assertEqual(verdicts(self.custom(PAPER) + " --mu 1 --U 0 1"),
                         ["no sign problem", "sign problem"])
        self.assertEqual(verdicts(self.custom(PAPER) + " --method exact"), [])
        self.assertEqual(verdicts("hubbard --mu 1"), [])
        self.assertEqual(verdicts("hubbard --mu 1 --U 0 1"), ["sign problem"])

    @needs_mpi
    def test_ranks_give_the_same_result_and_one_plan(self):
        run = self.custom(PAPER) + SHORT + " --mu 1"
        self.assertEqual(self.points(run, ranks=2), self.points(run))
        self.assertEqual(self.meron(run, ranks=2).stderr.count("no sign problem"), 1)

    def test_a_field_that_is_given_is_reported(self):
        for method in ["auto", "exact"]:
            run = f"hubbard --mu 1 --method {method}" + SHORT
            zero, one = self.points(run + " --field 0 1")
            self.assertEqual([zero["parameters"]["field"], one["parameters"]["field"]], [0, 1])
            self.assertAlmostEqual(zero["observables"]["magnetization"]["mean"], 0)
            self.assertGreater(one["observables"]["magnetization"]["mean"], 0)
            [plain] = self.points(run)
            self.assertNotIn("field", plain["parameters"])
            self.assertNotIn("magnetization", plain["observables"])

    def test_help_names_what_the_library_offers(self):
        told = self.meron("--help").stdout
        for option in ["measure", "method"]:
            refusal = self.meron(f"hubbard --{option} zzz" + SHORT, status=2).stderr
            names = refusal.strip().partition("choose from ")[2].split(", ")
            self.assertGreater(len(names), 6)
            for name in names:
                self.assertIn(name, told)


if __name__ == "__main__":
    unittest.main()
