"""The table, JSON, CSV and bins."""

import csv
import json
import math
import os
import pty
import resource
import subprocess
import unittest

from driver import DriverCase, command, timeless

RUN = "hubbard --size 4x2 --beta 1 --mu 0 1 --sweeps 500 --warmup 100 --chains 2"


class Output(DriverCase):
    def rows(self, name):
        with open(self.folder / name, newline="", encoding="utf-8") as file:
            return list(csv.DictReader(file))

    def test_all_files_tell_the_same(self):
        options = RUN + " --measure local_density"
        run = self.meron(options + " --output r.json --csv r.csv --bins bins.csv")
        self.assertRegex(run.stdout, r"\ndensity +1\.0\d+\(\d+\) +\d\.\d\n")
        result = json.loads((self.folder / "r.json").read_text())
        self.assertEqual(result["format"], 1)
        self.assertEqual(timeless(result), self.points(options))
        point = result["points"][1]
        self.assertGreater(point["cpu_seconds"], 0)

        row = self.rows("r.csv")[1]
        self.assertEqual((row["size"], row["boundary"]), ("4x2", "periodic,periodic"))
        for name, estimate in point["observables"].items():
            self.assertEqual([float(row[name + end]) for end in ("", "_error", "_tau")],
                             [estimate[key] for key in ("mean", "error", "tau")])
        sites = [row for row in self.rows("r.local_density.csv") if row["point"] == "1"]
        self.assertEqual([float(row["local_density"]) for row in sites],
                         point["tables"]["local_density"]["mean"])

        bins = [{key: float(value) for key, value in row.items()}
                for row in self.rows("bins.csv") if row["point"] == "1"]
        self.assertEqual(sum(row["sweeps"] for row in bins), 1000)
        energy = point["observables"]["energy"]
        self.assertAlmostEqual(sum(row["sweeps"] * row["weight"] * row["energy"] for row in bins)
                               / sum(row["sweeps"] * row["weight"] for row in bins), energy["mean"])
        jackknife = math.sqrt(sum((row["energy_jackknife"] - energy["mean"]) ** 2 for row in bins))
        self.assertAlmostEqual(jackknife / energy["error"], 1, delta=0.4)

    def test_only_the_doubtful_values_are_marked_in_all_files(self):
        # At so high a temperature no loop winds round the ring.
        run = self.meron("heisenberg --size 12 --beta 0.5 --field 1 --sweeps 2000 --output r.json "
                         "--csv r.csv")
        [point] = json.loads((self.folder / "r.json").read_text())["points"]
        [row] = self.rows("r.csv")
        for name, estimate in point["observables"].items():
            doubtful = name == "winding_squared_x"
            self.assertEqual(estimate["doubts"], point["warnings"] if doubtful else [])
            self.assertEqual(row[name + "_doubtful"], str(int(doubtful)))
        marked = [line.split()[0] for line in run.stdout.splitlines() if line.endswith("doubtful")]
        self.assertEqual(marked, ["winding_squared_x"])

    def test_too_little_data_is_no_estimate(self):
        options = "hubbard --size 4 --beta 1 --sweeps 2 --warmup 0"
        run = self.meron(options)
        self.assertRegex(run.stdout, "energy +no estimate")
        self.assertIn("warning: too little data", run.stdout)
        self.assertIn("warning: too little data", run.stderr)
        [point] = self.points(options)
        self.assertEqual({value["error"] for value in point["observables"].values()}, {None})
        self.assertIn("too little data", point["warnings"][0])

    def test_a_full_disk_keeps_the_old_file_and_prints_the_result(self):
        (self.folder / "r.json").write_text("old")
        run = self.meron(RUN + " --output r.json", status=1,
                         preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100)))
        self.assertIn("r.json cannot be written", run.stderr)
        self.assertIn("pair_susceptibility", run.stdout)
        self.assertEqual([path.read_text() for path in self.folder.iterdir()], ["old"])

    def test_links_and_pipes_are_written_through(self):
        (self.folder / "target").write_text("old")
        (self.folder / "link").symlink_to("target")
        run = self.meron(RUN + " --output link --csv /dev/stdout")
        self.assertTrue((self.folder / "link").is_symlink())
        self.assertIn("points", json.loads((self.folder / "target").read_text()))
        self.assertTrue(run.stdout.startswith("point,model,"))

    def test_only_a_terminal_gets_a_bar(self):
        self.assertNotIn("[", self.meron(RUN).stderr)
        screen, terminal = pty.openpty()
        self.addCleanup(os.close, screen)
        self.addCleanup(os.close, terminal)
        subprocess.run(command(RUN), stdout=subprocess.DEVNULL, stderr=terminal, check=True)
        self.assertRegex(os.read(screen, 1000).decode(), r"^\r\[[#.]{24}\] \d+% after")

    def on_a_terminal(self, options: str) -> list[str]:
        screen, terminal = pty.openpty()
        self.addCleanup(os.close, screen)
        self.addCleanup(os.close, terminal)
        subprocess.run(command(options), stdout=terminal, stderr=subprocess.DEVNULL, check=True)
        os.write(terminal, b"\0")
        text = b""
        while not text.endswith(b"\0"):
            text += os.read(screen, 4096)
        return text.decode().splitlines()

    def test_a_terminal_gets_a_row_per_point_and_the_temperature_as_typed(self):
        options = "heisenberg --size 4 --sweeps 300 --warmup 50 --chains 1 --temperature 0.526"
        self.assertIn("  temperature=0.526  ", self.on_a_terminal(options)[0])
        common, _, head, *rows = self.on_a_terminal(options + " 1.50")
        self.assertRegex(common, "^heisenberg .* size=4 ")
        self.assertEqual(head.split()[:2], ["temperature", "energy"])
        piped = self.meron(options + " 1.50").stdout
        self.assertIn("  beta=1.9011406844106462  ", piped)
        energies = [line.split()[1] for line in piped.splitlines() if line.startswith("energy ")]
        self.assertEqual([row.split()[:2] for row in rows[:2]],
                         [["0.526", energies[0]], ["1.50", energies[1]]])


class NothingIsLost(DriverCase):
    SHORT = "hubbard --size 4 --beta 1 --sweeps 50 --warmup 10 --chains 1"
    FILES = " --measure local_density --output r.json --csv r.csv --bins bins.csv"

    def files(self) -> dict[str, bytes]:
        return {path.name: path.read_bytes() for path in self.folder.iterdir()}

    def test_a_run_without_a_measurement_replaces_nothing(self):
        early = "hubbard --size 4 --beta 1 --warmup 1e12 --max-time 0.05" + self.FILES
        self.meron(early + " --sweeps 10")  # A job script looks here for "complete": false.
        self.assertIn(b'"complete": false', self.files()["r.json"])
        self.meron(self.SHORT + self.FILES)
        before = self.files()
        for options in (early, early + " --sweeps 10"):
            self.assertIn("r.json stays as it was", self.meron(options).stderr)
            self.assertEqual(self.files(), before)

    def test_an_unfinished_run_sets_a_finished_result_aside(self):
        self.meron(self.SHORT + self.FILES)
        (self.folder / "r.json").chmod(0o600)
        before = self.files()
        for _ in range(2):
            self.meron(self.SHORT.replace("50", "1e12") + self.FILES + " --max-time 1")
            after = self.files()
            self.assertIn(b'"complete": false', after["r.json"])
            self.assertEqual({name: after[name + ".previous"] for name in before}, before)
        for name in ("r.json", "r.json.previous"):
            self.assertEqual((self.folder / name).stat().st_mode & 0o777, 0o600)

    def test_every_file_is_checked_before_any_work(self):
        options = "hubbard --size 4 --beta 1 --measure local_density --csv u.csv"
        for method in (" --sweeps 1e12", " --method exact"):
            self.refused(options + method + " --output u.local_density.csv", "also given as output")
        options += " --sweeps 1e12"
        (self.folder / "link").symlink_to("u.csv")
        self.refused(options + " --bins link", "also given as csv")
        self.refused(options + " --checkpoint run --output run/index", "belongs to the checkpoint")
        (self.folder / "u.local_density.csv").mkdir()
        self.refused(options, "u.local_density.csv", "it is a folder")

    def test_standard_output_in_a_file_holds_the_one_result(self):
        for options in ("--output /dev/stdout", "--output /dev/fd/1 --json", "--output r.json"):
            with open(self.folder / "r.json", "wb") as file:
                subprocess.run(command(f"{self.SHORT} {options}"), cwd=self.folder, stdout=file,
                               stderr=subprocess.DEVNULL, check=True)
            self.assertEqual(timeless(json.loads(self.files()["r.json"])), self.points(self.SHORT))

    def test_a_reader_that_has_gone_costs_no_file(self):
        reader, writer = os.pipe()
        os.close(reader)
        self.addCleanup(os.close, writer)
        subprocess.run(command(self.SHORT + " --output /dev/stdout --csv r.csv"), cwd=self.folder,
                       stdout=writer, stderr=writer)
        self.assertIn(b"energy", self.files()["r.csv"])


if __name__ == "__main__":
    unittest.main()
