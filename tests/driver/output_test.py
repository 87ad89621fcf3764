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


if __name__ == "__main__":
    unittest.main()
