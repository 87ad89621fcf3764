"""An observable against a parameter, or a table against a column."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from .documents import with_doubts
from .parameters import coordinate, label_of, physics, varying
from .selection import InputError, Point

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

MARKERS = "os^Dv<>ph"
MOST_CURVES = 9  # of one table in tau


class Sample(NamedTuple):
    x: float
    mean: float
    error: float
    doubtful: bool  # a warning concerns it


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


def parts_in_time(point: Point, name: str, against: str) -> dict[str, Point]:
    """A table in tau gets a curve for each place, or against a place for each time.

    Of many places it shows the nearest distances, and of many times a few.
    """
    table = with_doubts(point).get("tables", {}).get(name, {"columns": {}})
    columns = table["columns"]
    if "tau" not in columns:
        return {"": point}
    keys = [key for key, values in columns.items() if len(set(values)) > 1
            and key not in ("distance", against) and (against == "tau" or key == "tau")]
    places: dict[tuple[float, ...], list[int]] = {}
    for row in range(len(table["mean"])):
        places.setdefault(tuple(columns[key][row] for key in keys), []).append(row)
    shown = list(places)
    if len(shown) > MOST_CURVES and against == "tau" and "distance" in columns:
        first = {columns["distance"][places[place][0]]: place for place in reversed(shown)}
        shown = [first[distance] for distance in sorted(first)[:5]]
    elif len(shown) > MOST_CURVES:
        shown = shown[::math.ceil((len(shown) - 1) / 4)]

    def part(rows: list[int]) -> Point:
        lists = {key: [table[key][row] for row in rows] for key in ("mean", "error", "doubtful")}
        kept = {key: [values[row] for row in rows] for key, values in columns.items()}
        return point | {"tables": {name: lists | {"columns": kept}}}

    return {", ".join(f"{key} = {value:.4g}" for key, value in zip(keys, place)):
            part(places[place]) for place in shown}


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
        for place, part in parts_in_time(point, name, against).items():
            label = ", ".join(filter(None, [label_of(point, others), place]))
            found.setdefault(label, []).extend(samples(part, name, against))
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
            return str(next((key for key in ("tau", "distance") if key in columns), columns[0]))
    scanned = varying(points)
    if len(scanned) != 1:
        names = ", ".join(scanned) or "none"
        raise InputError(f"choose a parameter with --against; the scanned ones are: {names}")
    return scanned[0]


def literal(text: str) -> str:
    """Text from a file, which matplotlib must not take for a formula."""
    return text.replace("$", r"\$")


def new_figure(width: float = 6, height: float = 4.2) -> Figure:
    from matplotlib.figure import Figure

    return Figure(figsize=(width, height), layout="constrained")


def set_scales(axes: Axes, log: str) -> None:
    axes.set(xscale="log" if "x" in log else "linear", yscale="log" if "y" in log else "linear")


def explain_hollow(axes: Axes, labelled: dict[str, list[Sample]]) -> None:
    if any(sample.doubtful for curve in labelled.values() for sample in curve):
        axes.set_title("hollow: a warning concerns the value", loc="right", fontsize="small")


def plot(points: Sequence[Point], name: str, against: str | None, log: str) -> Figure:
    known = sorted({key for p in points for key in [*p["observables"], *p.get("tables", {})]})
    if name not in known:
        raise InputError(f"there is no observable named '{name}'; choose from {', '.join(known)}")
    points = [p for p in points if name in p["observables"] or name in p.get("tables", {})]
    against = against or default_axis(points, name)
    labelled = curves(points, name, against)
    if not labelled:
        raise InputError(f"no point has an estimate of {name}; add sweeps or relax --where")
    figure = new_figure()
    axes = figure.subplots()
    draw_curves(axes, {literal(label): curve for label, curve in labelled.items()})
    axes.set(xlabel=literal(against), ylabel=literal(name))
    set_scales(axes, log)
    explain_hollow(axes, labelled)
    return figure
