"""`meron fit gap` and `meron continuation`, as a user runs them."""

import json
import math
import statistics
import unittest

import results
from fit_command_test import FitCase, meron


def numbers(path):
    return [[float(word) for word in line.split()] for line in path.read_text().splitlines()]


class TimeCommands(FitCase):
    def run_pairs(self, *words):
        path = self.folder / "pairs.json"
        run = meron("hubbard", "--size=4", "--beta=1", "--mu=1", "--time-intervals=8", "--measure",
                    "pair_time_correlation", "--output", path, *words)
        self.assertEqual(run.returncode, 0, run.stderr)
        return path, json.loads(path.read_text())["points"][0]["tables"]["pair_time_correlation"]

    def test_each_point_has_its_gap(self):
        path = self.write("green", [results.green_point(t) for t in (0.3, 0.5)])
        for words, shift in [([], 0), (["--where", "k_x=pi", "k_y=-1.571"], -0.5)]:
            fits = self.fits("gap", path, *words)
            self.assertEqual([fit["temperature"] for fit in fits], [0.3, 0.5])
            for fit in fits:
                gap = fit["results"]["gap"]
                self.assertLess(gap["error"], 0.01)
                self.assertAlmostEqual(gap["mean"], 2 + fit["temperature"] + shift,
                                       delta=4 * gap["error"])
        self.assertEqual(len(self.fits("gap", path, "--where", "k_y=0", "temperature=0.3")), 4)
        self.refused([(["gap", self.scan], "--measure green_function"),
                      (["gap", path, "--where", "k_x=1"], "the nearest has 1.5708"),
                      (["gap", path, "--where", "k_x=half"], "has no number"),
                      (["gap", path, "--where", "mu=3"], "mu is one of 0.5")])

    def test_the_drivers_bins_hold_its_errors_and_survive_a_checkpoint(self):
        checkpoint = "--checkpoint", self.folder / "saved"
        self.run_pairs("--sweeps=130", *checkpoint)
        _, table = self.run_pairs("--sweeps=301", *checkpoint)
        self.assertEqual(table, self.run_pairs("--sweeps=301")[1])
        _, average = self.run_pairs("--sweeps=200", "--disorder=2", "--realizations=9")
        self.assertEqual(len(average["bins"]), 9)
        for own in table, average:
            for bins, mean, error in zip(zip(*own["bins"]), own["mean"], own["error"]):
                self.assertAlmostEqual(statistics.fmean(bins), mean, delta=error / 200)
        for bins, error in zip(zip(*table["bins"]), table["error"]):
            self.assertAlmostEqual(statistics.stdev(bins) / math.sqrt(len(bins)) / error, 1, 2)

    def test_the_files_of_one_series_agree_with_the_table(self):
        path, table = self.run_pairs("--sweeps=200")
        out = self.folder / "out"
        meron("continuation", path, "--table", "pair_time_correlation", "--output", out)
        header, *lines = (out / "g_dat").read_text().splitlines()
        self.assertEqual(header.split(), ["9", str(len(table["bins"])), "1", "1", "PP"])
        self.assertEqual([float(line.split()[1]) for line in lines[:9]], table["mean"])
        self.assertEqual(numbers(out / "deac_bins.txt"), table["bins"])
        rows = list(zip(*table["bins"]))
        expected = statistics.covariance(rows[1], rows[2]) / len(table["bins"])
        self.assertAlmostEqual(float(lines[9 + 9 + 2]) / expected, 1)
        self.assertAlmostEqual(numbers(out / "ana_cont_covariance.txt")[1][2] / expected, 1)

    def test_a_value_that_an_identity_fixes_leaves_no_file_singular(self):
        path, out = self.folder / "run.json", self.folder / "out"
        spins = "heisenberg --measure pair_time_correlation"
        for words, table, channel, independent in [
                ("hubbard --measure green_function", "green_function", "P", 7),
                (spins, "local_pair_time_correlation", "P[PH]", 7),
                (spins + " --field 0.7", "local_pair_time_correlation", "PP", 8)]:
            with self.subTest(words):
                meron(*words.split(), "--size=4", "--beta=1", "--time-intervals=8", "--sweeps=500",
                      "--output", path)
                run = meron("continuation", path, "--table", table, "--output", out)
                self.assertNotIn("singular", run.stdout)
                header, *lines = (out / "g_dat").read_text().splitlines()
                self.assertRegex(header.split()[-1], channel)
                times = int(header.split()[0])
                self.assertEqual(len(numbers(out / "ana_cont_data.txt")),
                                 independent if times == 9 else 4)
                errors = [row[2] for row in numbers(out / "deac_data.txt")]
                self.assertGreater(min(errors), max(errors) / 100)
                self.assertEqual([float(line.split()[2]) for line in lines[:times]], errors[:times])
                # Gauss's elimination leaves the variance that each time has of its own.
                own = [list(map(float, lines[times * k:times * (k + 1)]))
                       for k in range(1, times + 1)]
                for k, pivot in enumerate(own):
                    self.assertGreater(pivot[k], 1e-3 * errors[k] ** 2)
                    for row in own[k + 1:]:
                        row[:] = [a - b * row[k] / pivot[k] for a, b in zip(row, pivot)]

    def test_each_point_and_wave_vector_gets_a_folder(self):
        points = [results.green_point(t, (2,)) for t in (0.3, 0.5)]
        columns = points[1]["tables"]["green_function_k"]["columns"]
        columns["../k"] = columns.pop("k_x")
        out = self.folder / "out"
        meron("continuation", self.write("green", points), "--table=green_function_k", "--output",
              out)
        folders = [entry["folder"]
                   for entry in json.loads((out / "continuation.json").read_text())["inputs"]]
        self.assertEqual(folders, ["point_0/k_x=0", "point_0/k_x=3.14159", "point_1/.._k=0",
                                   "point_1/.._k=3.14159"])
        for folder in folders:
            self.assertEqual(len(numbers(out / folder / "ana_cont_data.txt")), 16)

    def test_an_exact_table_needs_an_error_and_bad_input_is_named(self):
        path, _ = self.run_pairs("--method=exact")
        words = [path, "--table", "pair_time_correlation"]
        run = meron("continuation", *words, "--error=0.5", "--json")
        (entry,) = json.loads(run.stdout)["inputs"]
        self.assertEqual(entry["covariance"][1][:3], [0, 0.25, 0])
        self.refused([(words, "--error 1e-5"), ([path], "from local_pair_time_correlation"),
                      ([*words, "--channel=boson"], "'boson' is unknown"),
                      ([*words, "--error=1", "--output", path], "cannot be a folder")],
                     "continuation")


if __name__ == "__main__":
    unittest.main()
