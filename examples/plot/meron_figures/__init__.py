"""The pictures of meron-plot, from parsed JSON.

The modules import each other relatively, so the package works under any name. They import
matplotlib only to draw.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from .documents import Document, points_of
from .fits import FORMS, draw_fit
from .lines import plot
from .maps import draw_maps, fills_map
from .selection import InputError, Point, select
from .zone import draw_zone, fills_zone

if TYPE_CHECKING:
    from matplotlib.figure import Figure

__all__ = ["InputError", "draw", "draw_fit"]


def draw(name: str, documents: Iterable[Document], *, against: str | None = None,
         where: Sequence[str] = (), log: str = "", sources: Sequence[object] = ()) -> Figure:
    """The picture of an observable or a table of results, or of fits of the form `name`.

    The options are those of meron-plot, with `where` such as ["size=16x16", "k_x=pi"]. Messages
    call the documents by their `sources`. They are not changed. Bad input raises InputError, which
    is a ValueError.
    """
    if log not in ("", "x", "y", "xy"):
        raise InputError(f"log = {log!r} is unknown; choose from x, y, xy")
    points: list[Point] = []
    fits: list[Document] = []
    for index, document in enumerate(documents):
        source = sources[index] if sources else f"result {index + 1}"
        if isinstance(document, dict) and "fits" in document:
            if document.get("form") != name:
                raise InputError(f"{source} is a fit of the form {document.get('form')}, not "
                                 f"{name}; draw that, or give a result")
            fits.append(document)
        else:
            points += points_of(document, source)
    if fits and points:
        raise InputError("fits and results cannot share a picture; give one kind")
    if fits:
        return draw_fit(*fits, against=against, where=where, log=log)
    if name in FORMS and not any(name in p["observables"] or name in p["tables"] for p in points):
        raise InputError(f"{name} is drawn from a fit; write one with meron fit {name} --json")
    points = select(points, where) if where else points
    if against is None and fills_map(points, name):
        return draw_maps(points, name)
    if against is None and fills_zone(points, name):
        return draw_zone(points, name, log)
    return plot(points, name, against, log)
