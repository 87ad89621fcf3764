"""Results, which are the driver's JSON seen as objects."""

import copy
import csv
import json
import math
import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, overload

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._doubts import warn
from ._observables import Estimate, Table, dataframe, estimate_of, table_of
from ._text import parameter_line, points_text
from ._words import FilePath, encoded, is_list

Bins = dict[str, NDArray[Any]]

_COUNTS_OF_BINS = {"realization", "chain", "bin", "sweeps"}


class Point(Mapping[str, Any]):
    """One point of a result. `point["energy"]` is an `Estimate` or a `Table`.

    Attributes:
        parameters: the keywords with which `run` repeats it.
        observables: the Estimates by name.
        tables: the Tables by name.
        warnings: all reasons to doubt its numbers.
        complete: false if a stop, the time limit or a failure came before the goal.
        cpu_seconds: of all chains, over all restarts.
        seeds: that of its run, or those of the runs that were merged into it.
        bins: after `run(..., bins=True)`, the columns of the driver's --bins as arrays with an
            entry per bin; otherwise None.
    """

    def __init__(self, content: Mapping[str, Any], bins: Bins | None = None) -> None:
        self._content = content
        self.parameters: dict[str, Any] = copy.deepcopy(dict(content["parameters"]))
        if "size" in self.parameters:
            self.parameters["size"] = tuple(self.parameters["size"])
        self.observables: dict[str, Estimate] = {
            name: estimate_of(entry) for name, entry in content["observables"].items()}
        self.tables: dict[str, Table] = {
            name: table_of(name, entry) for name, entry in content.get("tables", {}).items()}
        self.warnings: tuple[str, ...] = tuple(content.get("warnings", ()))
        self.complete: bool = content.get("complete", True)
        self.cpu_seconds: float = content.get("cpu_seconds", math.nan)
        self.seeds: tuple[int, ...] = tuple(
            run["seed"] for run in content.get("merged", [self.parameters]) if "seed" in run)
        self.bins = bins

    def __getitem__(self, name: str) -> Any:
        if name in self.observables:
            return self.observables[name]
        if name in self.tables:
            return self.tables[name]
        raise KeyError(f"there is no observable named {name!r}; " + (
            f"choose from {', '.join(self)}" if self else "this point has measured nothing"))

    def __iter__(self) -> Iterator[str]:
        return iter([*self.observables, *self.tables])

    def __len__(self) -> int:
        return len(self.observables) + len(self.tables)

    def __eq__(self, other: object) -> bool:
        """Whether all that a file holds is the same, but for the time and how β was given."""
        timeless = {"cpu_seconds": 0, "thermal_parameter": ""}
        return isinstance(other, Point) and (
            {**self._content, **timeless} == {**other._content, **timeless})

    def __repr__(self) -> str:
        return points_text([self._content])

    def _flat_parameters(self) -> dict[str, object]:
        """As the driver's CSV has them."""
        flat: dict[str, object] = {}
        for name, value in self.parameters.items():
            flat["target_density" if name == "density" else name] = value
            if isinstance(value, dict):
                flat[name] = json.dumps(value, separators=(",", ":"))
            if isinstance(value, list | tuple):
                flat[name] = ("x" if name == "size" else ",").join(
                    str(item).removesuffix(".0") for item in value)
            if name == "beta":
                flat["temperature"] = float(f"{1 / value:.15g}")
        return flat


class Result(Sequence[Point]):
    """The points of a scan, with later options of the driver varying faster.

    A slice is a Result too, and so are `one + other` and `Result(points)`. Its `version` is that
    of meron when it was computed.
    """

    def __init__(self, points: Iterable[Point], version: str = _core.version) -> None:
        self._points = tuple(points)
        self.version = version
        if not all(isinstance(point, Point) for point in self._points):
            raise ValueError("a Result is made of points; join whole results with +")

    @overload
    def __getitem__(self, index: int) -> Point: ...

    @overload
    def __getitem__(self, index: slice) -> "Result": ...

    def __getitem__(self, index: int | slice) -> "Point | Result":
        if isinstance(index, slice):
            return Result(self._points[index], self.version)
        if isinstance(index, str):
            raise TypeError(f"a result is a sequence of points; write result[0][{index!r}]")
        return self._points[index]

    def __len__(self) -> int:
        return len(self._points)

    def __add__(self, other: "Result") -> "Result":
        return Result([*self, *other], self.version)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Result) and self._points == other._points

    def to_json(self) -> str:
        """The content of the driver's --output."""
        return self._json(with_tables=True) + "\n"

    def _content(self) -> dict[str, Any]:
        return {"format": _core.result_format, "version": self.version,
                "points": [point._content for point in self]}

    def _json(self, with_tables: bool) -> str:
        content = self._content()
        if not with_tables:
            content["points"] = [{**point, "tables": {}} for point in content["points"]]
        return json.dumps(content, ensure_ascii=False)

    def save(self, path: FilePath) -> None:
        """Writes the driver's JSON, whole or not at all. It has no `Point.bins`."""
        _core.write_file(encoded("path", path), self.to_json().encode())

    def to_dataframe(self, table: str | None = None) -> Any:
        """A pandas DataFrame with the columns of the driver's CSV and a row for each point.

        With the name of a `table` it has that table's rows, each with its point's parameters.
        """
        if table is not None:
            return self._table_dataframe(table)
        rows = []
        for number, point in enumerate(self):
            row: dict[str, object] = {"point": number, **point._flat_parameters()}
            for name, value in point.observables.items():
                row |= {name: value.mean, f"{name}_error": value.error, f"{name}_tau": value.tau}
            row |= {"cpu_seconds": point.cpu_seconds, "warnings": " | ".join(point.warnings)}
            rows.append(row | {f"{name}_doubtful": bool(value.doubts)
                               for name, value in point.observables.items()})
        return dataframe(rows)

    def _table_dataframe(self, name: str) -> Any:
        rows = []
        for number, point in enumerate(self):
            if name in point.tables:
                own: dict[str, object] = {"point": number, **point._flat_parameters()}
                rows += [own | row for row in point.tables[name].to_dataframe().to_dict("records")]
        if not rows:
            names = ", ".join(dict.fromkeys(other for point in self for other in point.tables))
            raise ValueError(f"there is no table named {name!r}; "
                             + (f"choose from {names}" if names else "ask for one with measure"))
        return dataframe(rows)

    def _warnings(self) -> list[str]:
        """Each text once, with the parameters of the first point that has it."""
        doubted: dict[str, list[Point]] = {}
        for point in self:
            for warning in dict.fromkeys(point.warnings):
                doubted.setdefault(warning, []).append(point)
        return [f"{warning} [{parameter_line(first._content)}"
                + (f", and {len(others)} more]" if others else "]")
                for warning, (first, *others) in doubted.items()]

    def __repr__(self) -> str:
        return points_text([point._content for point in self]) or "a result without points"


def _bins_by_point(text: str) -> dict[int, Bins]:
    lines = csv.reader(text.splitlines())
    _, *names = next(lines, None) or ["point"]
    rows: dict[int, list[list[float]]] = {}
    for point, *fields in lines:
        rows.setdefault(int(point), []).append([float(field or "nan") for field in fields])
    return {point: {name: column.astype(int if name in _COUNTS_OF_BINS else float)
                    for name, column in zip(names, np.transpose(table))}
            for point, table in rows.items()}


def result_of(text: str, bins_text: str = "") -> Result:
    content, bins = json.loads(text), _bins_by_point(bins_text)
    return Result((Point(point, bins.get(k)) for k, point in enumerate(content["points"])),
                  content.get("version", ""))


def read(path: Any) -> Result:
    text = _core.read_result(encoded("path", path))
    try:
        return result_of(text)
    except (AttributeError, KeyError, TypeError, ValueError) as error:
        raise ValueError(f"the file {os.fsdecode(path)} is no result ({error!r}); "
                         "write one with --output") from None


def load(path: FilePath | Iterable[FilePath]) -> Result:
    """Reads the JSON of `Result.save` or of the driver's --output, from any release; or several.

    Raises ValueError if that is no such file. Its warnings come again as DoubtWarning.
    """
    parts = [read(one) for one in (path if is_list(path) else [path])]
    result = Result((point for part in parts for point in part), *(p.version for p in parts[:1]))
    warn(result._warnings())
    return result
