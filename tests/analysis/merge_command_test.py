"""`meron merge`, as a user runs it."""

import json
import math
import unittest

import results
from fit_command_test import FitCase, meron


def job(seed, density=1.1, **parameters):
    point = results.point(8, 0.5, seed=seed, chains=4, **parameters)
    point["observables"]["density"] = {"mean": density, "error": 0.01}
    return point


class Merge(FitCase):
    def merged(self, *points):
        files = [self.write(str(number), [point]) for number, point in enumerate(points)]
        run = meron("merge", *files, "--json")
        self.assertEqual(run.returncode, 0, run.stderr)
        self.log = run.stderr
        return json.loads(run.stdout)["points"]

    def test_runs_count_by_their_sweeps_also_in_a_second_merge(self):
        jobs = [job(1, 1.1, sweeps=100), job(2, 1.12, sweeps=300), job(3, 1.11, sweeps=400)]
        first, other = self.merged(*jobs[:2], job(1, mu=2.0))
        self.assertAlmostEqual(first["observables"]["density"]["mean"], 1.115)
        self.assertAlmostEqual(first["observables"]["density"]["error"], math.hypot(1, 3) / 400)
        self.assertEqual([run["seed"] for run in first["merged"]], [1, 2])
        self.assertEqual((first["parameters"]["chains"], first["cpu_seconds"]), (8, 2))
        self.assertEqual((first["warnings"], other["parameters"]["seed"], self.log), ([], 1, ""))
        (stepwise,), (direct,) = self.merged(first, jobs[2]), self.merged(*jobs)
        self.assertEqual(stepwise["parameters"], direct["parameters"])
        for key in ("mean", "error"):
            self.assertAlmostEqual(*(point["observables"]["density"][key]
                                     for point in (stepwise, direct)))

    def test_runs_that_disagree_get_a_warning_and_the_error_of_their_scatter(self):
        (point,) = self.merged(job(1, 1.1), job(2, 1.2))
        self.assertAlmostEqual(point["observables"]["density"]["error"], 0.05)
        self.assertIn("disagree on density,", point["observables"]["density"]["doubts"][0])
        self.assertIn("warning: the merged runs disagree", self.log)
        self.assertEqual(point["observables"]["scaled_stiffness"]["doubts"], [])

    def test_a_seed_counts_once_in_merges_and_fits(self):
        scans = [self.write(f"seed{seed}", results.scan(seed=seed)) for seed in (1, 2)]
        both = str(self.folder / "both.json")
        self.assertIn("runs=2", meron("merge", *scans, "--output", both).stdout)
        (single,), (double,) = self.fits("transition", scans[0]), self.fits("transition", both)
        self.assertAlmostEqual(*(scale * fit["results"]["critical_temperature"]["error"]
                                 for scale, fit in [(1, single), (math.sqrt(2), double)]), places=5)
        for words in [("merge", scans[0], scans[0]), ("merge", both, scans[1]),
                      ("fit", "transition", both, scans[1])]:
            run = meron(*words)
            self.assertEqual(run.returncode, 2)
            self.assertIn("count its data twice", run.stderr)

    def test_an_empty_run_is_left_out_and_an_old_table_gets_the_coordinates(self):
        old, new, empty = job(1), job(2), job(3) | {"warnings": ["too little data"]}
        for point, columns in [(old, {}), (new, {"x": [0, 2]})]:
            point["tables"] = {"local_density": {"columns": {"site": [0, 1]} | columns,
                                                 "mean": [1, 2], "error": [0.1, 0.1]}}
        for value in empty["observables"].values():
            value.update(mean=None, error=None)
        (point,) = self.merged(old, new, empty)
        self.assertEqual(point["tables"]["local_density"]["columns"]["x"], [0, 2])
        self.assertEqual(point["observables"]["density"]["doubts"], [])
        self.assertIn("1 of 3 runs have no estimate", self.log)

    def test_jobs_of_one_realization_each_make_a_disorder_average(self):
        jobs = [json.loads(meron(*f"hubbard --size 4 --beta 1 --disorder 2 --sweeps 200 --chains 1 "
                                 f"--seed {seed} --json".split()).stdout)["points"][0]
                for seed in range(8)]
        (point,) = self.merged(*jobs)
        means = [one["observables"]["density"]["mean"] for one in jobs]
        scatter = math.sqrt(sum((mean - sum(means) / 8) ** 2 for mean in means) / 56)
        self.assertAlmostEqual(point["observables"]["density"]["error"], scatter)
        self.assertEqual(point["parameters"]["realizations"], 8)
        self.assertNotIn("realization", self.log)


if __name__ == "__main__":
    unittest.main()
