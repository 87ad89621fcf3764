"""Reads and checks the JSON that meron writes."""

import json
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from .selection import InputError, Point, select

Document = Mapping[str, Any]  # a result, or what meron fit --json prints

MALFORMED = (ValueError, LookupError, TypeError, AttributeError, ArithmeticError)


def no_result(source: object) -> InputError:
    return InputError(f"{source} is no result; write one with meron --output")


def load_json(path: Path) -> Any:
    try:
        return dict(json.loads(path.read_bytes()).items())
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from error
    except (*MALFORMED, RecursionError) as error:
        raise no_result(path) from error


def with_doubts(point: Point) -> Point:
    """Gives doubts to the observables and tables that have none."""
    if not all("doubts" in entry for kind in ("observables", "tables")
               for entry in point.get(kind, {}).values()):
        point.update(select([point], [])[0])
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


def without_bins(point: Point) -> Point:
    return point | {"tables": {name: {key: value for key, value in table.items() if key != "bins"}
                               for name, table in point.get("tables", {}).items()}}


def require_format(document: Document, source: object) -> None:
    if document["format"] != 1:
        raise InputError(f"{source} has format {document['format']}; use a newer meron-plot")


def points_of(document: Document, source: object) -> list[Point]:
    try:
        require_format(document, source)
        return select([checked(without_bins(point)) for point in document["points"]
                       if point["parameters"] and point["observables"] is not None], [])
    except InputError as error:
        raise InputError(str(error).replace("the file /dev/stdin", str(source))) from None
    except (*MALFORMED, RecursionError) as error:
        raise no_result(source) from error


def read_points(paths: Iterable[Path]) -> list[Point]:
    return [point for path in paths for point in points_of(load_json(path), path)]
