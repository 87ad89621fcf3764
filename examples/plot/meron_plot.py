#!/usr/bin/env python3
"""Plots an observable of meron's JSON results against a parameter, or a table against a column."""

from __future__ import annotations

import argparse
import importlib
import json
import math
import os
import re
import shutil
import subprocess
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

Point = dict[str, Any]  # one entry of a result's "points"

# These change the precision or the cost of a run, not the physics: they start no new curve.
RUN_CONTROLS = {"sweeps", "warmup", "chains", "seed", "realizations", "measure", "time_intervals"}
CHOSEN_BY_AUTO = {"meron-worm", "meron-sectors"}  # it may change its mind within a scan
MARKERS = "os^Dv<>ph"
MAX_DEPTH = 32  # of arrays and objects within each other, as for meron fit


class InputError(Exception):
    """Bad input. The message names the remedy."""


class Sample(NamedTuple):
    x: float
    mean: float
    error: float
    doubtful: bool  # a warning concerns it


def require_matplotlib() -> None:
    """If this Python lacks matplotlib, starts the script again in the first one that has it."""
    try:
        importlib.import_module("matplotlib.figure")
        return
    except ImportError as error:
        reason = str(error)
    pythons = (shutil.which("python3", path=folder) for folder in [*os.get_exec_path(), "/usr/bin"])
    probe = "import sys, matplotlib.figure; sys.exit(sys.version_info < (3, 10))"
    for python in dict.fromkeys(filter(None, pythons)):
        if "MERON_PLOT_RESTARTED" in os.environ:
            break
        if subprocess.run([python, "-c", probe], cwd="/", capture_output=True).returncode == 0:
            os.execve(python, [python, *sys.argv], os.environ | {"MERON_PLOT_RESTARTED": "1"})
    raise InputError(f"matplotlib is missing ({reason}); install it for any python3 on the PATH, "
                     "as with 'sudo apt install python3-matplotlib' or "
                     "'python3 -m pip install matplotlib', and run this again")


def load_json(path: Path) -> Any:
    too_deep = InputError(f"{path} is no result (it is nested beyond the limit of {MAX_DEPTH} "
                          "levels); write one with meron --output")
    try:
        document = json.loads(path.read_bytes())
    except RecursionError as error:
        raise too_deep from error
    level = [document]
    for _ in range(MAX_DEPTH):
        level = [inner for outer in level
                 for inner in (outer.values() if isinstance(outer, dict) else outer)
                 if isinstance(inner, (dict, list))]
    if level:
        raise too_deep
    return document


def concerns(warning: str, name: str, observables: Iterable[str]) -> bool:
    """Whether a warning of a file without doubts names this observable, or none.

    That of one of several realisations is only an example, and so concerns all.
    """
    named = set(re.split("[ ,;]", warning)).intersection(observables)
    return name in named or not named or " realizations: " in warning


def with_doubts(point: Point) -> Point:
    """Gives doubts to the observables and tables that have none, as meron fit does."""
    warnings, observables = point.get("warnings", []), point["observables"]
    for name, estimate in observables.items():
        estimate.setdefault("doubts", [text for text in warnings
                                       if concerns(text, name, observables)])
    for table in point.get("tables", {}).values():
        table.setdefault("doubtful", [bool(warnings)] * len(table["mean"]))
        table.setdefault("doubts", warnings)
    return point


def checked(point: Point) -> Point:
    """Raises ValueError, KeyError or TypeError unless numbers stand where they belong."""
    rows = [(estimate["mean"], estimate["error"]) for estimate in point["observables"].values()]
    for table in point.get("tables", {}).values():
        rows += zip(table["mean"], table["error"], *table["columns"].values(), strict=True)
    if not (point["parameters"].get("beta", 1) > 0 and all(
            value is None or isinstance(value, (int, float)) for row in rows for value in row)):
        raise ValueError("no number")
    return point


def read_points(paths: Iterable[Path]) -> list[Point]:
    points: list[Point] = []
    for path in paths:
        try:
            result = load_json(path)
            if result["format"] != 1:
                raise InputError(f"{path} has format {result['format']}; use a newer meron-plot")
            points += [with_doubts(checked(point)) for point in result["points"]
                       if point["parameters"] and point["observables"] is not None]
        except OSError as error:
            raise InputError(f"cannot read {path}: {error.strerror}") from error
        except (ValueError, KeyError, TypeError, AttributeError) as error:
            raise InputError(f"{path} is no result; write one with meron --output") from error
    return points


def text_of(value: Any) -> str:
    if isinstance(value, list):
        return ("x" if all(isinstance(v, int) for v in value) else ",").join(map(text_of, value))
    return f"{value:.6g}" if isinstance(value, float) else str(value)


def flattened(name: str, value: Any) -> dict[str, Any]:
    """The entries of a model file, under names like model_file.bond.1.weight."""
    if isinstance(value, list) and any(isinstance(item, (dict, list)) for item in value):
        value = dict(enumerate(value, 1))
    if isinstance(value, dict):
        return {inner: entry for key, part in value.items()
                for inner, entry in flattened(f"{name}.{key}", part).items()}
    return {name: ",".join(map(text_of, value)) if isinstance(value, list) else value}


def physics(point: Point) -> dict[str, Any]:
    """The parameters that tell points apart, with the temperature in place of beta."""
    values = {name: value for name, value in point["parameters"].items()
              if name not in RUN_CONTROLS}
    if "model_file" in values:
        values |= flattened("model_file", values.pop("model_file"))
    if "beta" in values:
        values["temperature"] = 1 / values.pop("beta")
    return values


def varying(points: Sequence[Point]) -> list[str]:
    values = [physics(point) for point in points]
    names = dict.fromkeys(name for value in values for name in value)
    methods = [(text_of(value.get("method")), repr(sorted((value | {"method": ""}).items())))
               for value in values]
    compared = len(set(methods)) > len({others for _, others in methods})
    if not compared and {method for method, _ in methods} <= CHOSEN_BY_AUTO:
        names.pop("method", None)
    return [name for name in names if len({text_of(value.get(name)) for value in values}) > 1]


def coordinate(point: Point, name: str) -> float:
    """A parameter as a number. The size counts by its first extent."""
    values = point["parameters"] | physics(point)
    value = values.get(name)
    if name == "size" and value:
        return float(value[0])
    if not isinstance(value, (int, float)):
        numbers = [key for key, v in values.items() if isinstance(v, (int, float)) or key == "size"]
        raise InputError(f"'{name}' is no numeric parameter; choose from {', '.join(numbers)}")
    return float(value)


def matches(value: Any, wanted: str) -> bool:
    try:
        return math.isclose(value, float(wanted), rel_tol=1e-5)
    except (TypeError, ValueError):
        return text_of(value) == wanted


def keep_rows(table: dict[str, Any], column: str, wanted: str) -> None:
    rows = [row for row, value in enumerate(table["columns"][column]) if matches(value, wanted)]
    for values in (*table["columns"].values(), table["mean"], table["error"], table["doubtful"]):
        values[:] = [values[row] for row in rows]


def select(points: Sequence[Point], conditions: Sequence[str]) -> list[Point]:
    """The points that meet each condition NAME=VALUE. One on a column removes rows of tables."""
    for condition in conditions:
        name, _, wanted = condition.partition("=")
        if tables := [table for point in map(with_doubts, points)
                      for table in point.get("tables", {}).values() if name in table["columns"]]:
            for table in tables:
                keep_rows(table, name, wanted)
            continue
        values = [(point["parameters"] | physics(point)).get(name) for point in points]
        points = [point for point, value in zip(points, values) if matches(value, wanted)]
        if not points:
            known = ", ".join(dict.fromkeys(text_of(v) for v in values if v is not None))
            remedy = f"{name} is one of {known}" if known else "name a parameter: NAME=VALUE"
            raise InputError(f"--where {condition} leaves no point; {remedy}")
    return list(points)


def samples(point: Point, name: str, against: str) -> list[Sample]:
    """An observable's one sample or a table's rows, without those that have no estimate."""
    if name in with_doubts(point).get("tables", {}):
        table = point["tables"][name]
        if against not in table["columns"]:
            columns = ", ".join(table["columns"])
            raise InputError(f"{name} has no column '{against}'; choose from {columns}")
        rows = list(zip(table["columns"][against], table["mean"], table["error"],
                        table["doubtful"]))
    else:
        estimate = point["observables"].get(name, {})
        rows = [(coordinate(point, against), estimate.get("mean"), estimate.get("error"),
                 bool(estimate.get("doubts")))]
    return [Sample(x, mean, error, doubtful)
            for x, mean, error, doubtful in rows if mean is not None and error is not None]


def curves(points: Sequence[Point], name: str, against: str) -> dict[str, list[Sample]]:
    """One curve, by its label, for each combination of the other parameters that vary."""
    others = [key for key in varying(points)
              if key != ("temperature" if against == "beta" else against)]

    def order(point: Point) -> list[tuple[str, Any]]:
        values = map(physics(point).get, others)
        return [("", float(v)) if isinstance(v, (int, float)) else (type(v).__name__, v or "")
                for v in values]

    found: dict[str, list[Sample]] = {}
    for point in sorted(points, key=order):
        label = ", ".join(f"{key} = {text_of(physics(point).get(key))}" for key in others)
        found.setdefault(label, []).extend(samples(point, name, against))
    return {label: sorted(curve) for label, curve in found.items() if curve}


def draw_curves(axes: Axes, labelled: dict[str, list[Sample]], joined: bool = True) -> None:
    """Draws error bars, with hollow markers for doubtful samples."""
    for index, (label, curve) in enumerate(labelled.items()):
        x, mean, error, _ = zip(*curve)
        style = {"color": f"C{index}", "marker": MARKERS[index % len(MARKERS)], "markersize": 4.5}
        line = "-" if joined and len(set(x)) == len(x) else "none"
        axes.errorbar(x, mean, error, label=label, linestyle=line, linewidth=1, capsize=2, **style)
        doubtful = [sample for sample in curve if sample.doubtful]
        axes.plot([sample.x for sample in doubtful], [sample.mean for sample in doubtful],
                  linestyle="none", markerfacecolor="white", zorder=3, **style)
    if any(labelled):
        axes.legend(frameon=False)


def default_axis(points: Sequence[Point], name: str) -> str:
    for point in points:
        if name in point.get("tables", {}):
            columns = list(point["tables"][name]["columns"])
            return str("distance" if "distance" in columns else columns[0])
    scanned = varying(points)
    if len(scanned) != 1:
        names = ", ".join(scanned) or "none"
        raise InputError(f"choose a parameter with --against; the scanned ones are: {names}")
    return scanned[0]


def literal(text: str) -> str:
    """Text from a file, which matplotlib must not take for a formula."""
    return text.replace("$", r"\$")


def plot(points: Sequence[Point], name: str, against: str | None, log: str) -> Figure:
    from matplotlib.figure import Figure

    known = sorted({key for p in points for key in [*p["observables"], *p.get("tables", {})]})
    if name not in known:
        raise InputError(f"there is no observable named '{name}'; choose from {', '.join(known)}")
    points = [p for p in points if name in p["observables"] or name in p.get("tables", {})]
    against = against or default_axis(points, name)
    labelled = curves(points, name, against)
    if not labelled:
        raise InputError(f"no point has an estimate of {name}; add sweeps or relax --where")
    figure = Figure(figsize=(6, 4.2), layout="constrained")
    axes = figure.subplots()
    draw_curves(axes, {literal(label): curve for label, curve in labelled.items()})
    axes.set(xlabel=literal(against), ylabel=literal(name),
             xscale="log" if "x" in log else "linear", yscale="log" if "y" in log else "linear")
    if any(sample.doubtful for curve in labelled.values() for sample in curve):
        axes.set_title("hollow: a warning concerns the value", loc="right", fontsize="small")
    return figure


def main() -> None:
    parser = argparse.ArgumentParser(
        prog="meron-plot", description=__doc__,
        epilog="example: meron-plot pair_susceptibility scan.json --against size --log xy")
    parser.add_argument("observable", help="an observable or a table")
    parser.add_argument("results", nargs="+", type=Path, help="files from meron --output")
    parser.add_argument("--against", metavar="NAME",
                        help="a parameter or a column; by default the scanned one, or distance")
    parser.add_argument("--where", metavar="NAME=VALUE", action="append", default=[],
                        help="only these points or rows, such as size=16x16 or dy=0; repeatable")
    parser.add_argument("--log", choices=["x", "y", "xy"], help="logarithmic axes")
    parser.add_argument("--output", metavar="FILE", type=Path,
                        help=".png, .pdf or .svg; by default OBSERVABLE.png")
    options = parser.parse_args()
    output = options.output or Path(f"{options.observable}.png")
    try:
        require_matplotlib()
        points = select(read_points(options.results), options.where)
        figure = plot(points, options.observable, options.against, options.log or "")
        if output.suffix not in (".png", ".pdf", ".svg"):
            raise InputError(f"--output {output} is no picture; end it in .png, .pdf or .svg")
        figure.savefig(output, dpi=150)
    except (InputError, OSError) as error:
        print(f"meron-plot: {error}", file=sys.stderr)
        sys.exit(2)
    print(output)


if __name__ == "__main__":
    main()
