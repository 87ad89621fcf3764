"""Restarts, signals, kills, and checkpoints that must not be used."""

import json
import random
import resource
import shutil
import signal
import time
import unittest

from driver import DATA, DriverCase, needs_mpi, slow, timeless

SMALL = "hubbard --size 4x2 --beta 1 --mu 1 --warmup 100 --chains 2"
SAVED = " --checkpoint run"
OFTEN = SAVED + " --checkpoint-interval 0.01"


class CheckpointCase(DriverCase):
    def files(self):
        return {path.name: path.read_bytes() for path in (self.folder / "run").iterdir()}

    def chains(self):
        return sorted(self.folder.glob("run/*.chain"))

    def assert_resumes(self, options):
        self.assertEqual(self.points(options + SAVED), self.points(options))

    def start_and_wait_for_a_save(self, options, ranks=0):
        def saves():
            return [path.stat().st_mtime_ns for path in self.chains()]
        before = saves()
        process = self.start(options, ranks)
        self.wait_until(lambda: saves() != before, process)
        return process


class Restart(CheckpointCase):
    def test_337_and_663_sweeps_are_1000(self):
        for model in [
            "hubbard --mu 0 1 --U -1 0 3 --measure local_density",
            "hubbard --mu 1 --disorder 1 --realizations 2",
            "hubbard --mu 1 --method bridge",
            "hubbard --mu 1 --time-steps 6",
            "hubbard --mu 1 --method reweight",
            "spinless --V 2 3",
            "spinless --method reweight --time-steps 6",
            "heisenberg --field 0 1",
            "heisenberg --field 1 --method broken-bonds",
            "flavours --mu 0.5",
        ]:
            with self.subTest(model):
                shutil.rmtree(self.folder / "run", ignore_errors=True)
                options = model + " --size 4x2 --beta 0.7 --warmup 100 --chains 1"
                self.meron(options + SAVED + " --sweeps 337 --threads 1")
                # These turns are so short that the warm-up and the rest are cut many times.
                cut = " --checkpoint cut --checkpoint-interval 0.001 --sweeps 1000"
                whole = self.points(options + " --sweeps 1000")
                self.assertEqual(self.points(options + SAVED + " --sweeps 1000 --threads 2"), whole)
                self.assertEqual(self.points(options + cut), whole)
                shutil.rmtree(self.folder / "cut")

    def test_a_restart_does_not_repeat_the_work(self):
        options = SMALL + SAVED + " --sweeps 500 --json"
        first = json.loads(self.meron(options).stdout)
        self.assertEqual(json.loads(self.meron(options).stdout), first)  # with the CPU time
        [fewer] = self.points(SMALL + SAVED + " --sweeps 100")
        self.assertEqual(fewer["observables"], first["points"][0]["observables"])
        self.assertIn("holds 500 sweeps", fewer["warnings"][-1])

    def test_a_scan_may_grow_and_shrink(self):
        self.meron(SMALL + SAVED + " --sweeps 100 --output run/result.json")
        wider = SMALL.replace("--mu 1", "--mu 2 1").replace("chains 2", "chains 3")
        self.assert_resumes(wider + " --sweeps 200")
        self.assert_resumes(SMALL + " --sweeps 300")

    def test_a_target_error_ends_at_the_same_sweep(self):
        options = SMALL + " --target-error energy=0.002"
        self.meron(options + SAVED + " --sweeps 1100")
        self.meron(options + SAVED + " --max-time 0.01")
        self.assert_resumes(options)

    @needs_mpi
    def test_ranks_and_threads_take_over_from_each_other(self):
        self.meron(SMALL + OFTEN + " --sweeps 337", ranks=3)
        self.meron(SMALL + OFTEN + " --sweeps 600 --threads 2")
        self.assertEqual(self.points(SMALL + OFTEN + " --sweeps 1000", ranks=2),
                         self.points(SMALL + " --sweeps 1000"))


class Interruption(CheckpointCase):
    def carries_on(self, options):
        """An endless run that was cut short, taken a little further, equals one in a piece."""
        [reached] = self.points(options + SAVED + " --sweeps 1")
        further = f" --sweeps {reached['parameters']['sweeps'] + 50}"
        self.assert_resumes(options + further)

    def test_signals_save_and_report(self):
        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGUSR1, signal.SIGUSR2):
            process = self.start_and_wait_for_a_save(SMALL + OFTEN + " --sweeps 1e12 --json")
            process.send_signal(number)
            [point] = json.loads(process.communicate()[0])["points"]
            self.assertEqual(process.returncode, 128 + number)
            self.assertFalse(point["complete"])
            self.assertIn("run it again to carry on", point["warnings"][-1])
        self.carries_on(SMALL)

    def test_a_hangup_saves_unless_under_nohup(self):
        for inherited, last in [(signal.SIG_DFL, signal.SIGHUP), (signal.SIG_IGN, signal.SIGTERM)]:
            before = signal.signal(signal.SIGHUP, inherited)
            process = self.start_and_wait_for_a_save(SMALL + OFTEN + " --sweeps 1e12")
            signal.signal(signal.SIGHUP, before)
            process.send_signal(signal.SIGHUP)
            if last != signal.SIGHUP:
                time.sleep(0.2)
                process.send_signal(last)
            self.assertIn("run it again to carry on", process.communicate()[0])
            self.assertEqual(process.returncode, 128 + last)

    def test_a_signal_saves_before_the_first_periodic_save(self):
        process = self.start(SMALL + SAVED + " --sweeps 1e12 --threads 2")
        self.wait_until((self.folder / "run/index").exists, process)
        time.sleep(0.1)
        process.terminate()
        self.assertIn("energy", process.communicate()[0])
        self.assertEqual(len(self.chains()), 2)

    @slow
    def test_a_stop_in_the_middle_of_the_warm_up(self):
        options = SMALL.replace("warmup 100", "warmup 30000") + " --U -0.5 --sweeps 300"
        [early] = self.points(options + SAVED + " --max-time 0.03")
        self.assertIsNone(early["observables"]["energy"]["mean"])
        self.assertEqual(self.points(options + SAVED + " --threads 1"), self.points(options))

    def test_kills_at_any_moment(self):
        moments = random.Random(1)
        for _ in range(12):
            process = self.start(SMALL + SAVED + " --checkpoint-interval 0.0005 --sweeps 1e12")
            time.sleep(moments.uniform(0, 0.06))
            process.kill()
            self.assertEqual(process.wait(), -signal.SIGKILL)
        process = self.start_and_wait_for_a_save(SMALL + OFTEN + " --sweeps 1e12")
        process.kill()
        process.wait()
        self.carries_on(SMALL)
        self.assertEqual(len(self.files()), 4)  # two chains, the index and the lock

    @needs_mpi
    def test_a_signal_to_mpirun(self):
        options = SMALL + OFTEN + " --sweeps 1e12 --output r.json"
        process = self.start_and_wait_for_a_save(options, ranks=3)
        process.send_signal(signal.SIGUSR1)
        process.communicate()
        self.assertFalse(json.loads((self.folder / "r.json").read_text())["points"][0]["complete"])
        self.carries_on(SMALL)


class Refusal(CheckpointCase):
    def setUp(self):
        super().setUp()
        self.meron(SMALL + SAVED + " --sweeps 300")

    def refused_unharmed(self, options, *words):
        before = self.files()
        self.refused(options + SAVED, *words)
        self.assertEqual(self.files(), before)

    def test_other_parameters(self):
        self.refused_unharmed(SMALL.replace("--mu 1", "--mu 2"), "mu = 1 there, 2 here")
        self.refused_unharmed(SMALL.replace("4x2", "2x4"), "size = 4x2 there, 2x4 here")
        self.refused_unharmed(SMALL + " --seed 5", "seed = 1 there, 5 here")
        self.refused_unharmed(SMALL + " --method bridge", "method = worm there, bridge here")
        self.refused_unharmed(SMALL + " --pi-flux", "links")
        self.refused_unharmed(SMALL + " --measure specific_heat", "observables")

    def test_damage(self):
        first, second = self.chains()
        for path in (second, self.folder / "run/index"):
            whole = path.read_bytes()
            flipped = whole[:40] + bytes([whole[40] ^ 1]) + whole[41:]
            for damaged in (b"", whole[:-1], flipped, first.read_bytes()):
                path.write_bytes(damaged)
                self.refused_unharmed(SMALL, path.name, "damaged")
            path.write_bytes(whole)
        second.unlink()  # the remedy of the message
        self.assert_resumes(SMALL + " --sweeps 400")
        (self.folder / "run/index").unlink()
        self.refused_unharmed(SMALL, "index", "missing")

    def test_a_later_format(self):
        path = self.chains()[0]
        data = b"meronchk\2" + path.read_bytes()[9:-8]
        checksum = 0xcbf29ce484222325
        for byte in data:
            checksum = (checksum ^ byte) * 0x100000001b3 % 2**64
        path.write_bytes(data + checksum.to_bytes(8, "little"))
        self.refused_unharmed(SMALL, "format 2")

    def test_a_second_process(self):
        process = self.start_and_wait_for_a_save(SMALL + OFTEN + " --sweeps 1e12")
        self.refused(SMALL + SAVED, "in use by another process")
        self.assertIsNone(process.poll())

    def test_a_full_disk(self):
        before = self.files()
        options = SMALL + " --sweeps 600 --threads 2"
        run = self.meron(options + SAVED, status=1,
                         preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (999, 999)))
        self.assertIn("make room on the disk", run.stderr)
        self.assertRegex(run.stdout, r"energy +-\d")
        self.assertEqual(self.files(), before)
        self.assert_resumes(options)

    def test_a_file_in_place_of_the_folder(self):
        self.refused(SMALL + " --checkpoint run/index", "checkpoint = 'run/index'")


class Format1(DriverCase):
    """tests/data/format1 was written, in that folder, by

        meron --config NAME.toml --checkpoint NAME --output NAME.json && rm NAME/lock

    for each sampler, by release 1.0.0 or, for the meron worm and the Green function, 1.1.0. Later
    versions must read it as it is.
    """

    def setUp(self):
        super().setUp()
        shutil.copytree(DATA / "format1", self.folder, dirs_exist_ok=True)

    def test_each_checkpoint_gives_the_stored_result(self):
        for sampler in ("worm", "bridge", "bond_set", "sectors", "meron_worm", "green"):
            [stored] = timeless(json.loads((self.folder / f"{sampler}.json").read_text()))
            [point] = self.points(f"--config {sampler}.toml --checkpoint {sampler}")
            self.assertLessEqual(stored.keys(), point.keys())
            self.assertLessEqual(stored["parameters"].keys(), point["parameters"].keys())
            for name, estimate in stored["observables"].items():
                for key, value in estimate.items():
                    self.assertAlmostEqual(point["observables"][name][key], value, places=6)

    def test_the_checkpoint_carries_on_to_the_exact_values(self):
        [point] = self.points("--config worm.toml --checkpoint worm --sweeps 20000")
        for name, exact, largest_error in [("energy", -3.58386671, 0.006),
                                           ("density", 1.12309949, 0.002),
                                           ("pair_susceptibility", 3.9893703, 0.025)]:
            self.assert_agrees(point["observables"][name], exact, largest_error)

    def test_a_green_function_without_the_worm_carries_on_so_and_is_doubted(self):
        [point] = self.points("--config green.toml --checkpoint green --sweeps 3000")
        green = point["tables"]["green_function"]
        self.assertAlmostEqual(green["mean"][4], 0.007829636616665758, places=12)  # as in 1.1.0
        self.assertTrue(green["doubtful"][4])
        self.assertIn("start afresh", green["doubts"][-1])
        [point] = self.points("--config green.toml --checkpoint green --sweeps 3000 --chains 2")
        self.assertTrue(point["tables"]["green_function"]["doubtful"][4])
        [fresh] = self.points("--config green.toml --sweeps 3000")
        self.assertEqual(fresh["tables"]["green_function"]["doubts"], [])

    def test_a_checkpoint_made_under_auto_keeps_its_method(self):
        [fresh] = self.points("--config sectors.toml")
        self.assertEqual(fresh["parameters"]["method"], "meron-worm")
        [point] = self.points(
            "--config sectors.toml --checkpoint sectors --sweeps 20000 --chains 2")
        self.assertEqual(point["parameters"]["method"], "meron-sectors")
        for name, exact, largest_error in [("energy", -1.05032839, 0.01),
                                           ("staggered_susceptibility", 2.16517696, 0.05)]:
            self.assert_agrees(point["observables"][name], exact, largest_error)


if __name__ == "__main__":
    unittest.main()
