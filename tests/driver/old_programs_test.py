"""Programs for old releases open the checkpoints that they wrote with those."""

import os
import shutil
import subprocess
import tempfile
import unittest

from driver import DATA


class Releases(unittest.TestCase):
    def check(self, release):
        """It prints the stored values, and carries on to the exact ones."""
        program, data = os.environ[f"MERON_PROGRAM_{release}"], DATA / f"program_{release}"
        with tempfile.TemporaryDirectory() as folder:
            shutil.copytree(data, folder, dirs_exist_ok=True)
            printed = subprocess.run([program, folder, "more"], check=True,
                                     stdout=subprocess.PIPE, text=True).stdout.split()
        stored = (data / "printed.txt").read_text().split()
        self.assertEqual(printed[::2], stored[::2])
        for name, value, expected in zip(stored[::2], printed[1::2], stored[1::2]):
            self.assertAlmostEqual(float(value), float(expected), places=6, msg=name)

    def test_1_0(self):
        self.check("1_0")

    def test_1_1(self):
        self.check("1_1")


if __name__ == "__main__":
    unittest.main()
