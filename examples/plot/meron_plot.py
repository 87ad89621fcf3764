#!/usr/bin/env python3
"""Runs meron-plot from the source tree, and gives scripts the parts that it is made of."""

from collections.abc import Iterable
from typing import Any

from meron_figures.command import main, require_matplotlib
from meron_figures.documents import checked, load_json, read_points, with_doubts
from meron_figures.lines import (MARKERS, Sample, curves, default_axis, draw_curves, literal, plot,
                                 samples)
from meron_figures.parameters import coordinate, physics, text_of, varying
from meron_figures.selection import InputError, Point, find_program, select

__all__ = ["MARKERS", "InputError", "Point", "Sample", "checked", "concerns",
           "coordinate", "curves", "default_axis", "draw_curves", "keep_rows", "literal",
           "load_json", "main", "matches", "physics", "plot", "read_points", "require_matplotlib",
           "samples", "select", "text_of", "varying", "with_doubts"]


# The rest serves the scripts that were written for releases 1.0 and 1.1.
def __getattr__(name: str) -> Any:
    if name not in ("RUN_CONTROLS", "MAX_DEPTH"):
        raise AttributeError(name)
    return 32 if name == "MAX_DEPTH" else set(find_program()[1]["run_controls"])


def concerns(warning: str, name: str, observables: Iterable[str]) -> bool:
    point = {"parameters": {}, "observables": {key: {} for key in [name, *observables]}}
    return bool(with_doubts(point | {"warnings": [warning]})["observables"][name]["doubts"])


def matches(value: Any, wanted: str) -> bool:
    try:
        return bool(select([{"parameters": {"x": value}, "observables": {}}], [f"x={wanted}"]))
    except InputError:
        return False


def keep_rows(table: dict[str, Any], column: str, wanted: str) -> None:
    point = {"parameters": {}, "observables": {}, "tables": {"the table": table}}
    table.update(select([point], [f"{column}={wanted}"])[0]["tables"]["the table"])


if __name__ == "__main__":
    main()
