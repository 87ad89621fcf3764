"""A script for release 1.1.0 runs as it is."""

import json
import runpy
from pathlib import Path

import pytest

TESTS = Path(__file__).resolve().parent.parent


def test_the_script_of_release_1_1_gives_the_same_values(capsys):
    names = runpy.run_path(str(TESTS / "release_1_1/script.py"))
    rows = json.loads((TESTS / "data/large.json").read_text())
    [(pairs, _)] = [row["observables"]["pair_susceptibility"] for row in rows
                    if (row["parameters"]["size"], row["parameters"]["beta"]) == ([8, 8], 1.9)]
    assert float(capsys.readouterr().out.split()[0]) == pytest.approx(pairs, rel=0.05)
    assert names["result"][0]["transverse_staggered_susceptibility"].error < 0.3
    assert names["green"].mean[0] + names["green"].mean[-1] == pytest.approx(1, abs=0.05)
    assert Path("green.png").stat().st_size > 0
