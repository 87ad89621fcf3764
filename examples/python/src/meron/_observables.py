"""What a point has measured: numbers and tables. NaN stands for "no estimate"."""

import importlib
import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._text import aligned, ends, estimate_text
from ._words import word

Array = NDArray[np.float64]


def dataframe(data: object) -> Any:
    try:
        return importlib.import_module("pandas").DataFrame(data)
    except ImportError as error:
        raise ImportError("to_dataframe needs pandas; install it with pip, or on Debian and Ubuntu "
                          "the package python3-pandas") from error


@dataclass(frozen=True, repr=False)
class Estimate:
    """A number with its error bar. A member is NaN if there is no estimate of it.

    Attributes:
        mean: the value.
        error: one standard error; 0 if the value is exact.
        tau: the integrated autocorrelation time in sweeps.
        doubts: the warnings that concern it. A sound value has none.
    """

    mean: float
    error: float
    tau: float = math.nan
    doubts: tuple[str, ...] = ()

    def __float__(self) -> float:
        return self.mean

    def __format__(self, specification: str) -> str:
        if specification:
            return f"{self.mean:{specification}} ± {self.error:{specification}}"
        return repr(self)

    def __repr__(self) -> str:
        return estimate_text(self.mean, self.error) + (" ?" if self.doubts else "")


def estimate_of(entry: Mapping[str, Any]) -> Estimate:
    mean, error, tau = (math.nan if value is None else float(value)
                        for value in (entry["mean"], entry["error"], entry.get("tau")))
    return Estimate(mean, error, tau, tuple(entry.get("doubts", ())))


@dataclass(frozen=True, repr=False, eq=False)
class Table:
    """An observable with many rows, such as a correlation. `table["tau"]` is a column.

    Attributes:
        name: that of the observable.
        columns: the coordinates of the rows.
        mean: the value of each row, or NaN if there is no estimate.
        error: its standard error.
        doubtful: whether a warning concerns the row.
        doubts: those warnings.
        bins: independent samples of equal weight as [bin, row], whose mean is `mean`. Only sampled
            tables have them, and without a column `tau` only with table_bins=True; otherwise None.
    """

    name: str
    columns: Mapping[str, Array]
    mean: Array
    error: Array
    doubtful: NDArray[np.bool_]
    doubts: tuple[str, ...] = ()
    bins: Array | None = None

    @cached_property
    def covariance(self) -> Array | None:
        """That of the means of all rows, from `bins`. Of a long table, first take `where`."""
        if self.bins is None:
            return None
        return np.array(np.cov(self.bins, rowvar=False) / len(self.bins), ndmin=2)

    def where(self, **coordinates: float | str) -> "Table":
        """The rows at these coordinates, as in `where(k_x="-pi/2", k_y=0)`, to three digits."""
        rows = np.arange(len(self))
        for name, value in coordinates.items():
            column = self[name][rows].tolist()
            rows = rows[_core.rows_at(self.name, name, column, word(name, value))]
        return Table(self.name, {name: column[rows] for name, column in self.columns.items()},
                     self.mean[rows], self.error[rows], self.doubtful[rows],
                     self.doubts if self.doubtful[rows].any() else (),
                     None if self.bins is None else self.bins[:, rows])

    def to_dataframe(self) -> Any:
        """A pandas DataFrame with the coordinates, the value, its `_error` and `_doubtful`."""
        return dataframe({**self.columns, self.name: self.mean, f"{self.name}_error": self.error,
                          f"{self.name}_doubtful": self.doubtful})

    def __len__(self) -> int:
        return len(self.mean)

    def __getitem__(self, column: str) -> Array:
        if column not in self.columns:
            raise KeyError(f"{self.name} has no column {column!r}; "
                           f"choose from {', '.join(self.columns)}")
        return self.columns[column]

    def __repr__(self) -> str:
        def cells(row: int) -> list[str]:
            return [*(f"{column[row]:.6g}" for column in self.columns.values()),
                    estimate_text(self.mean[row], self.error[row]),
                    "doubtful" if self.doubtful[row] else ""]

        return aligned([[*self.columns, self.name],
                        *(["..."] if row is None else cells(row)
                          for row in ends(range(len(self))))])


def table_of(name: str, entry: Mapping[str, Any]) -> Table:
    def array(values: object, dtype: type = float) -> NDArray[Any]:
        converted: NDArray[Any] = np.array(values, dtype=dtype)  # None becomes NaN
        if converted.shape[-1:] != (len(entry["mean"]),):
            raise ValueError(f"the lists of the table {name} differ in length")
        converted.flags.writeable = False
        return converted

    return Table(name, {key: array(column) for key, column in entry["columns"].items()},
                 array(entry["mean"]), array(entry["error"]), array(entry["doubtful"], bool),
                 tuple(entry["doubts"]), array(entry["bins"]) if entry.get("bins") else None)
