"""Asks `meron select`, which alone knows how results and conditions are read."""

import functools
import importlib
import json
import os
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

Point = dict[str, Any]  # one entry of a result's "points"

MODULE = "meron._core"


class InputError(ValueError):
    """Bad input. The message names the remedy."""


def ask(program: str, points: Sequence[object], conditions: Sequence[str]) -> Any:
    """`program` is a driver, or the Python module. Raises ValueError with its refusal."""
    words = [f"--where={condition}" for condition in conditions]
    text = json.dumps({"format": 1, "points": points})
    if program == MODULE:
        return json.loads(importlib.import_module(MODULE).analyse(["select", *words], [text])[1])
    run = subprocess.run([program, "select", "/dev/stdin", *words], input=text,
                         capture_output=True, encoding="utf-8", errors="replace", check=False)
    if run.returncode != 0:
        raise ValueError(run.stderr.strip().removeprefix("meron: "))
    return json.loads(run.stdout)


@functools.cache
def find_program() -> tuple[str, dict[str, list[str]]]:
    """The first that answers, and its lists `run_controls` and `automatic_methods`."""
    script = Path(sys.argv[0]).resolve()
    built = Path(__file__, "../../../../build/bin/meron")
    for program in filter(None, [
            MODULE if MODULE in sys.modules else None, os.environ.get("MERON"),
            str(script.with_name("meron")) if script.name == "meron-plot" else None,
            MODULE, os.path.normpath(built), "meron"]):
        try:
            return program, ask(program, [], [])
        except (ImportError, OSError, TypeError, ValueError):
            continue  # missing, or of an earlier release
    raise InputError("the driver meron of this release is missing; put it beside meron-plot or on "
                     "the PATH, name it in the variable MERON, or install the Python module")


def select(points: Sequence[Point], conditions: Sequence[str]) -> list[Point]:
    """The points that meet each NAME=VALUE, with their doubts. A column chooses rows of tables."""
    try:
        return list(ask(find_program()[0], points, conditions)["points"])
    except ValueError as error:
        raise InputError(str(error)) from None
