"""What users type: ranges, lists, names of lattices, times, brackets and their own files."""

import json
import math
import unittest
from typing import Any

from driver import DriverCase

EXACT = " --method exact"
GOOD = "hubbard --size 2 --beta 1"
QUICK = " --sweeps 40 --warmup 10 --chains 1"


class Typing(DriverCase):
    def values(self, key: str, options: str) -> list[Any]:
        return [point["parameters"][key] for point in self.points(options + EXACT)]

    def test_ranges_and_lists_give_the_numbers_that_one_would_type(self) -> None:
        for typed, expected in [
            ("0.4:0.6:0.05", [0.4, 0.45, 0.5, 0.55, 0.6]),
            ("-0.3:0.1:0.1", [-0.3, -0.2, -0.1, 0, 0.1]),
            ("1:0:-0.5 7", [1, 0.5, 0, 7]),
            ("0:1:0.3", [0, 0.3, 0.6, 0.9]),
            ("0.5,1", [0.5, 1]),
            ("1,2,4,8", [1, 2, 4, 8]),
            ("1,-2", [1, -2]),
            ("1, 2", [1, 2]),
            ("'[1, 2]'", [1, 2]),
            ("-.5,0:1:1", [-0.5, 0, 1]),
        ]:
            with self.subTest(typed):
                self.assertEqual(self.values("mu", f"{GOOD} --mu {typed}"), expected)

    def test_sizes(self) -> None:
        for typed, expected in [
            ("'[4,2]'", [[4, 2]]),
            ("'[[2,2],[4,2]]'", [[2, 2], [4, 2]]),
            ("'[2x2,4]'", [[2, 2], [4]]),
            ("2x2,4x2", [[2, 2], [4, 2]]),
            ("2:6:2", [[2], [4], [6]]),
            ("2,4 --lattice chain", [[2], [4]]),
            ("2 4x2 --lattice square", [[2, 2], [4, 2]]),
            ("2 --lattice cubic", [[2, 2, 2]]),
        ]:
            with self.subTest(typed):
                self.assertEqual(self.values("size", f"heisenberg --beta 1 --size {typed}"),
                                 expected)

    def test_mistakes_get_the_right_form(self) -> None:
        for options, *words in [
            ("hubbard --beta 1 -L 16", "--size", "16x16"),
            ("hubbard --size 4 --T 0.5", "--temperature"),
            ("heisenberg --size 4 --beta 1 -h 0.5", "--field"),
            ("hubbard --beta 1 --size 16 16", "--size 16x16"),
            ("hubbard --beta 1 --size 4,6", "4x6", "4 6"),
            ("hubbard --beta 1 --size 4x4 --lattice cubic", "4x4", "cubic"),
            (GOOD + " --mu 1,5", "1.5", "spaces"),
            (GOOD + " --mu 1,000.5", "decimal comma"),
            (GOOD + " --mu 0:0.1:1", "first:last:step"),
            (GOOD + " --mu -1:0.5:1", "first:step:last"),
            (GOOD + " --mu 0:1:0", "step 0"),
            (GOOD + " --mu 0:1:1e-9", "over 100000"),
            (GOOD + " --output --json", "--output has no value", "--output=--json"),
            (GOOD + " --couplings 0,5", "couplings", "decimal point"),
            (GOOD + " --first-site 1", "first-site"),
            (GOOD + " --max-time 1-2-3", "1-00:00:00"),
        ]:
            with self.subTest(options):
                self.refused(options, *words)
        self.assertEqual(list(self.folder.iterdir()), [])

    def test_the_times_of_slurm(self) -> None:
        for typed, seconds in [("1-00:00:00", 86400), ("2-3", 183600), ("1-0:30", 88200),
                               ("1:30:05", 5405), ("30:15", 1815), ("1e-3", 0.001)]:
            self.refused(f"{GOOD} --checkpoint-interval {typed}", f"= {seconds} has nowhere")

    def test_a_file_keeps_its_brackets_and_dashes(self) -> None:
        self.meron(GOOD + QUICK + " --checkpoint '[run]' --output=--json --csv -a")
        self.assertEqual({path.name for path in self.folder.iterdir()}, {"[run]", "--json", "-a"})

    def test_messages_stay_short(self) -> None:
        long = "9" * 20000
        for key in [".".join("a" * 50000) + " = 1", "[" + ".".join(["'a'"] * 50000) + "]",
                    "mu = " + "[" * 50000, "a" * 50000 + " = 1", f'mu = "{long},5"']:
            (self.folder / "run.toml").write_text(key)
            self.assertLess(len(self.meron(GOOD + " --config run.toml", status=2).stderr), 400)
        for option in ["--x", "--V ", "--output ", "--links-format ", "--target-error ", "--json "]:
            self.assertLess(len(self.meron(f"{GOOD} {option}{long}", status=2).stderr), 400)

    def test_isolated_dimers_have_their_known_energy(self) -> None:
        points = self.points("heisenberg --size 4x2 --beta 1 --couplings 0,0 --dimer-coupling 1 2"
                             + EXACT)
        [dimer] = self.points("heisenberg --link-list '0 1 1' --beta 1" + EXACT)
        self.assertEqual([point["parameters"]["dimer_coupling"] for point in points], [1, 2])
        self.assertAlmostEqual(points[0]["observables"]["energy"]["mean"],
                               dimer["observables"]["energy"]["mean"])
        for coupling, point in zip([1, 2], points):
            singlet = math.exp(coupling) / (math.exp(coupling) + 3)
            self.assertAlmostEqual(point["observables"]["energy"]["mean"],
                                   coupling * (0.25 - singlet) / 2)

    def test_results_replay(self) -> None:
        (self.folder / "links").write_text(
            "a b type crossing_y\n1 2 0 0\n2 3 1 0\n3 4 0 0\n4 1 2 1")
        for options in [f"{GOOD} --seed {2**63}", f"{GOOD} --seed {2**64 - 1}",
                        "heisenberg --beta 1 --links links --first-site 1",
                        "heisenberg --beta 1 --lattice square --size 2 --couplings 1,0.5"
                        " --dimer-coupling 2"]:
            with self.subTest(options):
                [point] = self.points(options + QUICK)
                (self.folder / "run.toml").write_text("\n".join(
                    f"{key} = {json.dumps(value)}" for key, value in point["parameters"].items()))
                self.assertEqual(self.points("--config run.toml"), [point])

    def test_a_run_says_what_it_read_and_its_result_keeps_the_warnings(self) -> None:
        (self.folder / "links").write_text("0,1,0.5\n1,2,\n2,3,0.5\n")
        (self.folder / "mu").write_text("0 0.5\n3 0.75\n")
        for method in (EXACT, QUICK):
            run = self.meron("hubbard --beta 1 --links links --site-mu-file mu --json" + method)
            self.assertIn("links: 4 sites, 3 links, 1 piece, degrees 1 to 2, couplings 0.5 to 1",
                          run.stderr)
            self.assertIn("mu: mu for 4 sites, from 0 to 3", run.stderr)
            warnings = " ".join(json.loads(run.stdout)["points"][0]["warnings"])
            self.assertIn("links, line 2", warnings)
            self.assertIn("site-mu-format = pairs", warnings)
        self.assertEqual(
            self.values("site_mu", "hubbard --beta 1 --size 4 --site-mu-file mu"
                        " --site-mu-format pairs"), [[0.5, 0, 0, 0.75]])


if __name__ == "__main__":
    unittest.main()
