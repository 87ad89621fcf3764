"""Tables over the sites as maps, and over pairs of sites as matrices."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from .lines import literal, new_figure
from .parameters import label_of, varying
from .selection import InputError, Point

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.cm import ScalarMappable
    from matplotlib.figure import Figure

MOST_PANELS = 12
# A row: its two coordinates, its mean, its error, and whether it is doubtful.
Cell = tuple[float, float, float, float, bool]


def map_axes(table: dict[str, Any]) -> list[str]:
    """The columns that span a map, and then those that tell its layers apart. Or none."""
    spread = [key for key, values in table["columns"].items() if len(set(values)) > 1]
    for pair in (["j", "i"], ["index_1", "index_0"]):
        if sorted(spread) == sorted(pair):
            return pair
    places = [key for key in spread if key != "site"]
    return places if len(places) > 1 and set(places) <= set("xyz456789") else []


def fills_map(points: Sequence[Point], name: str) -> bool:
    tables = [point["tables"][name] for point in points if name in point.get("tables", {})]
    return bool(tables) and all(map(map_axes, tables))


def layers_of(table: dict[str, Any]) -> dict[str, list[Cell]]:
    across, up, *others = (table["columns"][key] for key in map_axes(table))
    layers: dict[str, list[Cell]] = {}
    for row, (mean, error) in enumerate(zip(table["mean"], table["error"])):
        if mean is not None and error is not None:
            label = ", ".join(f"{key} = {column[row]:.4g}"
                              for key, column in zip(map_axes(table)[2:], others))
            layers.setdefault(label, []).append(
                (across[row], up[row], mean, error, table["doubtful"][row]))
    return layers


def nearest_distance(places: Sequence[tuple[float, float]]) -> float:
    """From some of the places, which on a lattice is enough."""
    return min((math.dist(one, other) for one in places[::len(places) // 20 + 1]
                for other in places if one != other), default=1)


def draw_cells(axes: Axes, cells: Sequence[Cell], colours: dict[str, Any]) -> ScalarMappable:
    """Squares on whole coordinates, and otherwise discs. A missing site stays white."""
    from matplotlib.collections import EllipseCollection

    places = [cell[:2] for cell in cells]
    axes.set(aspect="equal")
    if all(float(part).is_integer() for place in places for part in place):
        xs, ys = (range(int(min(parts)), int(max(parts)) + 1) for parts in zip(*places))
        if len(xs) * len(ys) <= 16 * len(cells):
            means = {cell[:2]: cell[2] for cell in cells}
            axes.locator_params(integer=True)
            return axes.pcolormesh(xs, ys, [[means.get((x, y), math.nan) for x in xs] for y in ys],
                                   shading="nearest", rasterized=True, **colours)
    width = nearest_distance(places)
    discs = EllipseCollection(width, width, 0, units="xy", offsets=places,
                              offset_transform=axes.transData, **colours)
    discs.set_array([cell[2] for cell in cells])
    axes.add_collection(discs)
    xlim, ylim = ((min(parts) - width, max(parts) + width) for parts in zip(*places))
    axes.set(xlim=xlim, ylim=ylim)
    return discs


def colours_for(means: Sequence[float]) -> dict[str, Any]:
    """One scale for all panels. Values of both signs have 0 in its middle."""
    from matplotlib.colors import Normalize

    low, high = min(means), max(means)
    if low < 0 < high:
        return {"cmap": "coolwarm", "norm": Normalize(min(low, -high), max(high, -low))}
    return {"cmap": "viridis", "norm": Normalize(low, high)}


def draw_maps(points: Sequence[Point], name: str) -> Figure:
    """A panel for each point, and for each of its layers."""
    points = [point for point in points if name in point.get("tables", {})]
    scanned = varying(points)
    panels = [(", ".join(filter(None, [label_of(point, scanned), layer])), cells,
               map_axes(point["tables"][name]))
              for point in points for layer, cells in layers_of(point["tables"][name]).items()]
    if not panels:
        raise InputError(f"no point has an estimate of {name}; add sweeps or relax --where")
    if len(panels) > MOST_PANELS:
        raise InputError(f"these {len(panels)} maps do not fit into one picture; choose with "
                         "--where among "
                         + (", ".join([*scanned, *panels[0][2][2:]]) or "their seeds"))
    across = 2 if len(panels) == 4 else min(len(panels), 3)
    down = math.ceil(len(panels) / across)
    figure = new_figure(4.4 * across + 1.2, 4.5 * down)
    colours = colours_for([cell[2] for _, cells, _ in panels for cell in cells])
    for number, (label, cells, (x, y, *_)) in enumerate(panels, 1):
        axes = figure.add_subplot(down, across, number)
        drawn = draw_cells(axes, cells, colours)
        doubtful = [cell for cell in cells if cell[4]]
        axes.plot([cell[0] for cell in doubtful], [cell[1] for cell in doubtful], "o",
                  color="black", markerfacecolor="white",
                  markersize=min(3, 100 / math.sqrt(len(cells))))
        largest = max(cell[3] for cell in cells)
        remarks = [f"errors up to {largest:.2g}" if largest else "",
                   "hollow: a warning concerns the value" if doubtful else ""]
        axes.set_title("\n".join(filter(None, [literal(label), *remarks])), fontsize="medium")
        axes.set(xlabel=literal(x), ylabel=literal(y))
        if x in ("j", "index_1"):
            axes.invert_yaxis()
    figure.colorbar(drawn, ax=figure.axes, label=literal(name), shrink=0.8)
    return figure
