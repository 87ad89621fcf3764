"""Options, configuration files, and the messages for bad ones."""

import json
import resource
import unittest

from driver import DriverCase, slow

GOOD = "hubbard --size 4 --beta 1"
QUICK = " --sweeps 40 --warmup 10 --chains 1"
CONFIG = ('# μ scan\nmodel = "hubbard"\nsize = "4x2"\nboundary = ["periodic", "open"]\n'
          'temperature = 0.5\nmu = [0.5, 1]\nU = -1\npi_flux = true\nsweeps = 4e1\n'
          'warmup = 10\nchains = 1\n')
SAME = ("hubbard --size 4x2 --boundary periodic,open --temperature 0.5 --mu 0.5 1 --U -1 --pi-flux"
        + QUICK)


class BadInput(DriverCase):
    def test_messages_name_the_option_the_value_and_the_remedy(self):
        for options, *words in [
            ("", "model", "hubbard"),
            ("hubard --size 4 --beta 1", "did you mean hubbard"),
            ("hubbard --beta 1", "size", "16x16"),
            ("hubbard --size 4", "--temperature", "--beta"),
            ("hubbard --beta 1 --size 4x", "size = '4x'", "16x16"),
            ("hubbard --beta 1 --size 4.5x4", "size = '4.5x4'", "whole"),
            ("hubbard --beta 1 --size 4x0", "size = 4x0"),
            ("hubbard --beta 1 --size 5x4", "5x4", "odd", "open boundary"),
            ("hubbard --beta 1 --size 99999999999", "99999999999"),
            ("hubbard --beta 1 --size 100000x100000", "100000x100000", "limit"),
            ("hubbard --size 4 --beta 1e12", "beta", "max-memory"),
            ("hubbard --size 4 --beta nan", "beta = 'nan'", "finite"),
            ("hubbard --size 4 --beta 1 -2", "beta = -2", "above 0"),
            ("hubbard --size 4 --temperature 0", "temperature = 0", "above 0"),
            ("hubbard --size 4 --temperature 1e-320", "temperature"),
            ("hubbard --size 4 --temperature 0,526", "decimal comma", "0.526"),
            ("hubbard --size 4 --beta 0,4,0,5", "decimal comma", "spaces"),
            ("spinless --size 4 --beta 1 --V 1.5", "V = 1.5", "V >= 2"),
            ("spinless --size 4 --beta 1 --mu 1", "mu = 1", "spinless"),
            ("heisenberg --size 4 --beta 1 --disorder 1", "disorder = 1", "heisenberg"),
            ("flavours --size 4 --beta 1 --flavours 3 --mu 1", "flavours = 3", "even"),
            ("hubbard --size 8x8 --beta 1 --method exact", "exact", "64"),
            (GOOD + " --temperature 1", "beta = 1 and temperature = 1", "one of them"),
            ("spinless --size 4 --beta 1 --field 1", "field = 1", "heisenberg"),
            (GOOD + " --mu -inf", "mu", "finite"),
            (GOOD + " --mu", "--mu"),
            (GOOD + " --mu 1 1.0", "twice"),
            (GOOD + " --mu 1 --site-mu 1,1,1,1", "both given"),
            (GOOD + " --site-mu 1,2", "site-mu has 2", "4 sites"),
            (GOOD + " --site-mu-file absent", "absent", "cannot be read"),
            (GOOD + " --sweeps -5", "sweeps = '-5'", "whole number"),
            (GOOD + " --sweeps 10.000", "sweeps = '10.000'"),
            (GOOD + " --sweeps 5 --sweeps 6", "sweeps", "give one"),
            (GOOD + " --chains 0", "chains = '0'"),
            (GOOD + " --chains 2000000000", "max-total-memory"),
            (GOOD + " --threads -1", "threads = '-1'"),
            (GOOD + " --seed 18446744073709551616", "seed"),
            (GOOD + " --sweps 5", "--sweps", "did you mean --sweeps?"),
            (GOOD + " --json yes", "'yes'"),
            (GOOD + " --boundary periodic,open", "boundary", "size = 4"),
            (GOOD + " --boundary perodic", "did you mean periodic"),
            (GOOD + " --method broken-bonds", "broken-bonds", "worm"),
            (GOOD + " --standard-hubbard", "--method exact"),
            (GOOD + " --interlayer 2", "interlayer = 2"),
            (GOOD + " --realizations 5", "realizations = 5", "disorder"),
            (GOOD + " --disorder -1", "disorder = -1"),
            (GOOD + " --dilution 2", "dilution = 2"),
            (GOOD + " --measure specific_het", "did you mean specific_heat"),
            (GOOD + " --target-error 0.01", "energy=0.001"),
            (GOOD + " --target-error enrgy=0.01", "'enrgy'", "choose from energy"),
            (GOOD + " --target-error energy=0,01", "decimal comma"),
            (GOOD + " --max-time soon", "max-time = 'soon'", "12h"),
            (GOOD + " --max-time 0", "max-time = 0"),
            (GOOD + " --max-memory 1kB", "max-memory"),
            (GOOD + " --output absent/result.json", "output = 'absent/result.json'"),
            (GOOD + " --output .", "output", "folder"),
            (GOOD + " --output ''", "output"),
            (GOOD + " --output a --csv ./a", "csv", "output"),
        ]:
            with self.subTest(options):
                self.refused(options, *words)
        self.assertEqual(list(self.folder.iterdir()), [])

    def test_a_bad_point_stops_the_scan_before_any_file_changes(self):
        (self.folder / "old.json").write_text("old")
        self.refused("spinless --size 4 --beta 1 --V 2 1 --checkpoint run --output old.json", "V")
        self.assertEqual([path.read_text() for path in self.folder.iterdir()], ["old"])

    @slow  # the address sanitizer needs more address space
    def test_a_huge_lattice_is_refused_before_it_is_built(self):
        run = self.meron("hubbard --size 2048x2048 --beta 100", status=2,
                         preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (1 << 27,) * 2))
        self.assertIn("max-memory", run.stderr)


class Configuration(DriverCase):
    def config(self, text, encoding="utf-8"):
        (self.folder / "run.toml").write_bytes(text.encode(encoding))
        return "--config run.toml"

    def test_every_encoding_reads_like_the_command_line(self):
        expected = self.points(SAME)
        for encoding in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be"):
            for newline in ("\n", "\r\n"):
                with self.subTest(encoding=encoding, newline=newline):
                    self.assertEqual(
                        self.points(self.config(CONFIG.replace("\n", newline), encoding)), expected)

    def test_the_command_line_wins(self):
        [point] = self.points(self.config(CONFIG) + " --beta 3 --mu -.5")
        self.assertEqual([point["parameters"][key] for key in ("beta", "mu", "U")], [3, -0.5, -1])

    def test_mistakes_name_their_line(self):
        for line, *words in [
            ("temprature = 1", "line 2", "temprature", "did you mean temperature?"),
            ("beta = 0,5", "line 2", "decimal comma"),
            ('beta = "0,5"', "decimal comma"),
            ("beta = nan", "beta", "finite"),
            ("size = 4x4", "line 2", '"8x8"'),
            ("size = [4.5, 4]\nbeta = 1", "4.5x4"),
            ("mu = []", "mu", "empty"),
            ("beta = true", "line 2", "beta"),
            ("pi-flux = 1", "true or false"),
            ("[run]\nsweeps = 1", "top level"),
            ("time_steps = 1\ntime-steps = 2", "twice"),
        ]:
            with self.subTest(line):
                size = "" if line.startswith("size") else "--size 4 "
                self.refused(size + self.config(f'model = "hubbard"\n{line}\n'), *words)
        self.refused(self.config(CONFIG) + " --output run.toml", "config")

    def test_the_parameters_of_a_result_repeat_it(self):
        (self.folder / "links").write_text("sites 5\n0 1 0.5\n1 2\n2 3 1 -1\n3 0 1 1 1\n")
        (self.folder / "mu").write_bytes("0.5\r\n1\r\n-1\r\n0\r\n2\r\n".encode("utf-16"))
        for options in [
            "hubbard --links links --site-mu-file mu --temperature 0.7 --U -1",
            "hubbard --size 4x2 --pi-flux --beta 1 --mu 1 --time-steps 5 --seed 7",
            "hubbard --size 4x2 --beta 1 --disorder 1 --dilution 0.2 --realizations 2",
            "hubbard --size 2 --beta 1 --U 4 --method exact --standard-hubbard",
            "heisenberg --lattice bilayer --interlayer 2 --size 2x2 --beta 1 --field 1"
            " --measure pair-time-correlation,specific_heat --time-intervals 4",
            "spinless --lattice honeycomb --size 2x2 --beta 1 --max-merons all --meron-weight 0.5",
            "flavours --flavours 2 --size 4 --beta 1 --mu 0.5 --link-dilution 0.3",
        ]:
            with self.subTest(options):
                [point] = self.points(options + " --sweeps 40 --chains 1")
                lines = [f"{key} = {json.dumps(value)}"
                         for key, value in point["parameters"].items()]
                self.assertEqual(point["thermal_parameter"] == "beta", "--beta" in options)
                self.assertEqual(self.points(self.config("\n".join(lines))),
                                 [point | {"thermal_parameter": "beta"}])

    def test_help_has_examples(self):
        self.assertIn("\n  meron hubbard --size 32x32", self.meron("--help").stdout)
        self.assertRegex(self.meron("fit --help").stdout,
                         r"(?s)\n  power-law    amplitude.*\n  --min-size FLOAT {12}leave out")
        self.assertRegex(self.meron("--version").stdout, r"^meron \d+\.\d+\.\d+\n$")


if __name__ == "__main__":
    unittest.main()
