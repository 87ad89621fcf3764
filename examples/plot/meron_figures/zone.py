"""Tables over the Brillouin zone: the momentum distribution, and functions of k and tau."""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from .lines import (MOST_CURVES, Sample, draw_curves, explain_hollow, literal, new_figure,
                    set_scales)
from .parameters import label_of, varying
from .selection import InputError, Point

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

Wave = tuple[float, ...]

MOST_PANELS = 9
# The corners of a path through the zone, in units of pi, by the number of axes.
PATHS: dict[int, list[Wave]] = {
    1: [(0,), (1,)],
    2: [(0, 0), (1, 0), (1, 1), (0, 0)],
    3: [(0, 0, 0), (1, 0, 0), (1, 1, 0), (1, 1, 1), (0, 0, 0)]}


def wave_axes(table: dict[str, Any]) -> list[str]:
    return [key for key, values in table["columns"].items()
            if key.startswith("k_") and len(set(values)) > 1]


def fills_zone(points: Sequence[Point], name: str) -> bool:
    """Whether it is a table against k that a plain curve would not show."""
    tables = [point["tables"][name] for point in points if name in point.get("tables", {})]
    return bool(tables) and all(
        wave_axes(table) and (name == "momentum_distribution" or "tau" in table["columns"])
        for table in tables)


class Zone:
    """The rows of a table by wave vector. Further axes and columns keep their first value.

    Wave vectors that the user has named fill no grid. They are `named`, by their places on the
    path, or else by their numbers.
    """

    def __init__(self, point: Point, name: str, label: str, most_axes: int) -> None:
        table = point["tables"][name]
        columns = table["columns"]
        self.axes = [key for key in columns if key.startswith("k_")]
        waves = list(zip(*(columns[key] for key in self.axes)))
        self.named: dict[float, Wave] = {}
        self.joined = "path" in columns
        if self.joined:
            self.named = dict(zip(columns["path"], waves))
        elif (name in ("green_function_k", "momentum_distribution")
              and "wave_vectors" in point["parameters"]
              or len(set(waves)) < math.prod(len(set(columns[key])) for key in self.axes)):
            self.named = dict(enumerate(dict.fromkeys(waves)))
        else:
            self.axes = wave_axes(table)[:most_axes]
        self.grids = [sorted(set(columns[key])) for key in self.axes]
        self.times = sorted(set(columns.get("tau", [])))
        fixed = {key: values[0] for key, values in columns.items()
                 if key not in [*self.axes, "tau", "path"] and len(set(values)) > 1}
        cut = [f"{key} = {value:.4g}" for key, value in fixed.items()]
        self.label = literal(", ".join(filter(None, [label, *cut])))
        self.samples: dict[Wave, list[Sample]] = {}
        for row, (mean, error) in enumerate(zip(table["mean"], table["error"])):
            if mean is None or error is None or any(
                    columns[key][row] != value for key, value in fixed.items()):
                continue
            samples = self.samples.setdefault(tuple(columns[key][row] for key in self.axes), [])
            sample = Sample(columns["tau"][row] if self.times else 0, mean, error,
                            table["doubtful"][row])
            if sample not in samples[-1:]:  # a path may pass a wave vector twice
                samples.append(sample)
        if not self.samples:
            raise InputError(f"a point has no estimate of {name}; add sweeps or use --where")

    def nearest(self, wave: Wave) -> Wave:
        """The wave vector on the grid that is nearest to one in units of pi."""
        return tuple(min(grid, key=lambda k: round(abs(math.remainder(k - part * math.pi,
                                                                      math.tau)), 9))
                     for grid, part in zip(self.grids, wave))

    def path(self) -> tuple[list[Wave], list[int]]:
        """The wave vectors along the path, and the places of its corners among them."""
        if self.named:
            return list(self.named.values()), [
                index for index, place in enumerate(self.named) if place == int(place)]
        corners = PATHS[len(self.axes)]
        waves, places = [self.nearest(corners[0])], [0]
        steps = 2 * max(map(len, self.grids))
        for start, end in zip(corners, corners[1:]):
            for step in range(1, steps + 1):
                wave = self.nearest(tuple(a + (b - a) * step / steps for a, b in zip(start, end)))
                if wave != waves[-1]:
                    waves.append(wave)
            places.append(len(waves) - 1)
        return waves, places


def bracketed(parts: Sequence[str]) -> str:
    return f"({', '.join(parts)})" if len(parts) > 1 else parts[0]


def wave_label(wave: Wave) -> str:
    def part(turns: float) -> str:
        ratio = Fraction(turns).limit_denominator(12)
        if abs(ratio - turns) > 1e-9:
            return f"{turns:.3g}π"
        above = {0: "0", 1: "π"}.get(ratio.numerator, f"{ratio.numerator}π")
        return above + (f"/{ratio.denominator}" if ratio.denominator > 1 else "")

    return bracketed([part(k / math.pi) for k in wave])


def centred(k: float) -> float:
    """In units of pi, above -1 and up to 1."""
    return 1 - (1 + 1e-12 - k / math.pi) % 2


def draw_map(axes: Axes, zone: Zone, name: str, limits: tuple[float, float]) -> None:
    xs, ys = (sorted(grid, key=centred) for grid in zone.grids)
    values = [[zone.samples[x, y][0].mean if (x, y) in zone.samples else math.nan for x in xs]
              for y in ys]
    mesh = axes.pcolormesh(list(map(centred, xs)), list(map(centred, ys)), values,
                           shading="nearest", vmin=limits[0], vmax=limits[1])
    axes.figure.colorbar(mesh, ax=axes, label=literal(name))
    doubtful = [wave for wave, samples in zone.samples.items() if samples[0].doubtful]
    axes.plot([centred(x) for x, _ in doubtful], [centred(y) for _, y in doubtful], "o",
              color="black", markerfacecolor="white", markersize=2.5)
    explain_hollow(axes, {"": [samples[0] for samples in zone.samples.values()]})
    axes.set(xlabel=literal(zone.axes[0]) + " / π", ylabel=literal(zone.axes[1]) + " / π",
             aspect="equal")
    axes.locator_params(nbins=5)


def draw_in_time(curves: Axes, image: Axes, zone: Zone, name: str, log: str) -> None:
    """The corners of the path against tau, and all of it in colours where it is not noise."""
    from matplotlib.colors import LogNorm

    waves, places = zone.path()
    shown = [waves[place] for place in places[:MOST_CURVES]]
    if not zone.named:
        shown.append(zone.nearest((0.5,) * len(zone.axes)))
    labelled = {"k = " + wave_label(wave): zone.samples[wave]
                for wave in shown if wave in zone.samples}
    draw_curves(curves, labelled)
    explain_hollow(curves, labelled)
    curves.set(xlabel="τ", ylabel=literal(name))
    set_scales(curves, log)

    clear = {(wave, sample.x): sample.mean for wave in waves
             for sample in zone.samples.get(wave, []) if sample.mean > 2 * sample.error + 1e-12}
    if clear:
        values = [[clear.get((wave, tau), math.nan) for wave in waves] for tau in zone.times]
        mesh = image.pcolormesh(range(len(waves)), zone.times, values, shading="nearest",
                                norm=LogNorm())
        image.figure.colorbar(mesh, ax=image, label=literal(name))
    image.set_xticks(places, [wave_label(waves[place]) for place in places])
    image.set(xlabel=literal(bracketed(zone.axes)), ylabel="τ")
    if len(clear) < len(set(waves)) * len(zone.times):
        image.set_title("white: not two errors above 0", loc="right", fontsize="small")


def draw_chains(zones: Sequence[Zone], name: str, log: str) -> Figure:
    figure = new_figure()
    axes = figure.subplots()
    labelled: dict[str, list[Sample]] = {}
    for zone in zones:
        labelled.setdefault(zone.label, []).extend(
            samples[0]._replace(x=centred(wave[0])) for wave, samples in zone.samples.items())
    draw_curves(axes, {label: sorted(curve) for label, curve in labelled.items()})
    explain_hollow(axes, labelled)
    axes.set(xlabel=literal(zones[0].axes[0]) + " / π", ylabel=literal(name))
    set_scales(axes, log)
    return figure


def draw_named(zones: Sequence[Zone], name: str, log: str) -> Figure:
    figure = new_figure()
    axes = figure.subplots()
    labelled: dict[str, list[Sample]] = {}
    for zone in zones:
        labelled.setdefault(zone.label, []).extend(
            zone.samples[wave][0]._replace(x=place) for place, wave in zone.named.items()
            if wave in zone.samples)
    draw_curves(axes, labelled, zones[0].joined)
    explain_hollow(axes, labelled)
    set_scales(axes, log.replace("x", ""))
    corners, *others = ({place: wave_label(wave) for place, wave in zone.named.items()
                         if place == int(place)} for zone in zones)
    if any(other != corners for other in others):
        raise InputError("these points have other wave vectors each; choose one with --where")
    axes.set_xticks(list(corners), list(corners.values()))
    axes.set(xlabel=literal(bracketed(zones[0].axes)), ylabel=literal(name))
    return figure


def draw_zone(points: Sequence[Point], name: str, log: str) -> Figure:
    """A panel for each point, or in one dimension and along a path a curve."""
    points = [point for point in points if name in point.get("tables", {})]
    scanned = varying(points)
    in_time = "tau" in points[0]["tables"][name]["columns"]
    zones = [Zone(point, name, label_of(point, scanned), 3 if in_time else 2) for point in points]
    if not in_time and any(zone.named for zone in zones):
        return draw_named(zones, name, log)
    if not in_time and all(len(zone.axes) == 1 for zone in zones):
        return draw_chains(zones, name, log)
    if len(zones) > MOST_PANELS or len({len(zone.axes) for zone in zones}) > 1:
        raise InputError(f"these {len(zones)} points do not fit into one picture; choose with "
                         f"--where among {', '.join(scanned) or 'their seeds'}")
    across = 1 if in_time else min(len(zones), 3)
    down = math.ceil(len(zones) / across)
    figure = new_figure(11 if in_time else 5.2 * across, 4.3 * down)
    means = [samples[0].mean for zone in zones for samples in zone.samples.values()]
    for panel, zone in zip(figure.subfigures(down, across, squeeze=False).flat, zones):
        if zone.label:
            panel.suptitle(zone.label, fontsize="medium")
        if in_time:
            curves, image = panel.subplots(1, 2)
            draw_in_time(curves, image, zone, name, log)
        else:
            draw_map(panel.subplots(), zone, name, (min(means), max(means)))
    return figure
