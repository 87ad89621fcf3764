"""Scans, threads, ranks, stopping and disorder."""

import os
import statistics
import unittest

from driver import DriverCase, needs_mpi

SCAN = "hubbard --size 4 4x2 --beta 1 --mu 0 1 --U -1 --warmup 100 --chains 3"
FIXED = SCAN + " --sweeps 300 --measure density_correlation"
TARGET = SCAN + " --target-error energy=0.004"


class Parallel(DriverCase):
    def test_threads_change_nothing(self):
        for options in (FIXED, TARGET):
            self.assertEqual(self.points(options + " --threads 2"),
                             self.points(options + " --threads 1"))

    @needs_mpi
    def test_ranks_change_nothing(self):
        self.assertEqual(self.points(FIXED, ranks=3), self.points(FIXED + " --threads 1"))
        self.assertEqual(self.points(TARGET + " --threads 2", ranks=3), self.points(TARGET))

    @needs_mpi
    def test_ranks_give_one_message(self):
        for mistake in (" --sweeps -1", " --output absent/file", " --target-error none=1"):
            run = self.meron(SCAN + mistake, status=2, ranks=3)
            self.assertEqual(run.stderr.count("meron: "), 1, run.stderr)

    def test_tasks_that_would_repeat_each_other_are_refused(self):
        def run(status: int, **variables: str) -> str:
            options = "hubbard --size 2 --beta 1 --sweeps 10 --warmup 0"
            return str(self.meron(options, status=status, env=os.environ | variables).stderr)
        for variables in ({"SLURM_STEP_NUM_TASKS": "4"}, {"SLURM_PROCID": "3"}):
            self.assertIn("one of 4 tasks", run(2, **variables))
            self.assertIn("warning: this is one of 4", run(0, SLURM_TASK_PID="1", **variables))
            self.assertNotIn("tasks", run(0, MERON_SEPARATE_TASKS="1", **variables))
        # A batch script, and one task of a larger job.
        self.assertNotIn("tasks", run(0, SLURM_NTASKS="4", SLURM_PROCID="0"))
        self.assertNotIn("tasks", run(0, SLURM_NTASKS="4", SLURM_STEP_NUM_TASKS="1"))

    def test_a_point_is_the_same_alone(self):
        scan = self.points(FIXED)
        parameters = [point["parameters"] for point in scan]
        self.assertEqual([(given["size"], given["mu"]) for given in parameters],
                         [([4], 0), ([4], 1), ([4, 2], 0), ([4, 2], 1)])
        alone = FIXED.replace("4 4x2", "4x2").replace("mu 0 1", "mu 1")
        self.assertEqual(self.points(alone), scan[3:])
        [reseeded] = self.points(alone + " --seed 2")
        self.assertNotEqual(reseeded["observables"], scan[3]["observables"])


class Stopping(DriverCase):
    def test_a_target_error_is_met_without_much_waste(self):
        for point in self.points(TARGET):
            energy = point["observables"]["energy"]
            self.assertLessEqual(energy["error"], 0.004 * abs(energy["mean"]))
            if point["parameters"]["sweeps"] > 1024:
                self.assertGreater(energy["error"], 0.0025 * abs(energy["mean"]))

    def test_the_default_length_depends_on_the_point_alone(self):
        scan = self.points("heisenberg --size 2 --beta 1 200 --chains 1 --warmup 10")
        self.assertEqual([point["parameters"]["sweeps"] for point in scan], [10000, 7250])

    def test_sweeps_cap_a_target_error(self):
        [point] = self.points("hubbard --size 4 --beta 1 --target-error energy=1e-6 --sweeps 1100")
        self.assertEqual(point["parameters"]["sweeps"], 1100)
        self.assertIn("missed the target", point["warnings"][-1])

    def test_a_time_limit_ends_the_run(self):
        endless = "hubbard --size 4 --beta 1 --warmup 10 --max-time 0.2"
        self.assertTrue(self.points(endless)[0]["complete"])
        [point] = self.points(endless + " --sweeps 1e12")
        self.assertFalse(point["complete"])
        self.assertIn("the time was up", point["warnings"][-1])


class Disorder(DriverCase):
    def test_the_average_agrees_with_exact_diagonalisation_of_the_same_samples(self):
        options = "hubbard --size 4 --beta 1.5 --mu 1 --U -1 --disorder 2 --realizations 8"
        [exact] = self.points(options + " --method exact")
        [point] = self.points(options + " --sweeps 3000 --chains 2 --warmup 300")
        self.assertEqual(point["warnings"], [])
        for name in ("energy", "density", "pair_susceptibility"):
            ours, theirs = point["observables"][name], exact["observables"][name]
            # The error is nearly all scatter, which the two share.
            self.assertAlmostEqual(ours["error"] / theirs["error"], 1, delta=0.2)
            self.assertAlmostEqual(ours["mean"], theirs["mean"], delta=0.5 * theirs["error"])

    def test_thousands_of_realizations_need_no_more_memory_than_their_running_chains(self):
        [point] = self.points("hubbard --size 64x64 --beta 2 --mu 1 --disorder 1 --max-time 0.2"
                              " --realizations 5000 --threads 2 --max-total-memory 200MB")
        self.assertEqual(point["parameters"]["realizations"], 5000)

    def test_the_error_is_the_scatter_between_seeds(self):
        options = "hubbard --size 2 --beta 1 --disorder 2 --realizations 10 --method exact --seed "
        runs = [self.points(options + str(seed))[0]["observables"]["density"] for seed in range(40)]
        ratio = (statistics.stdev(run["mean"] for run in runs)
                 / statistics.mean(run["error"] for run in runs))
        self.assertAlmostEqual(ratio, 1, delta=0.4)


if __name__ == "__main__":
    unittest.main()
