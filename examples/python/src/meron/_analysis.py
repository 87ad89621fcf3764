"""`meron fit` and `meron continuation`, on results in memory."""

import json
import os
import reprlib
import textwrap
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, overload

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._doubts import warn
from ._observables import Array, Estimate, estimate_of
from ._results import Point, Result, read
from ._text import aligned, parameter_line
from ._words import FilePath, encoded, is_bool, is_list, word

Source = Result | Point | FilePath | Iterable[Result | Point | FilePath]
Where = Mapping[str, object] | None


class Fit(Mapping[str, Estimate]):
    """One fit. `fit["critical_point"]` is an Estimate. If the data allow none, it is empty.

    Attributes:
        parameters: those that its points share.
        against: the parameter whose value `critical_point` is, such as "temperature"; or None.
        chi_squared: at the minimum.
        degrees_of_freedom: of that.
        p_value: the chance of a larger χ², or None.
        warnings: reasons to doubt it, or why there is none.
        content: all that `meron fit --json` says of it, such as `crossings` and `points`.
    """

    def __init__(self, content: Mapping[str, Any]) -> None:
        self.content = content
        self.parameters: dict[str, Any] = content["parameters"]
        self.against: str | None = content.get("against")
        self.chi_squared: float = content["chi_squared"]
        self.degrees_of_freedom: int = content["degrees_of_freedom"]
        self.p_value: float | None = content["p_value"]
        self.warnings: tuple[str, ...] = tuple(content["warnings"])

    def __getitem__(self, name: str) -> Estimate:
        if name not in self.content["results"]:
            raise KeyError(f"the fit has no {name!r}; "
                           + (f"choose from {', '.join(self)}" if self else self.warnings[0]))
        return estimate_of({**self.content["results"][name], "doubts": self.warnings})

    def __iter__(self) -> Iterator[str]:
        return iter(self.content["results"])

    def __len__(self) -> int:
        return len(self.content["results"])

    def __repr__(self) -> str:
        rows = [[name, repr(value), f"in {self.against}" if name == "critical_point" else ""]
                for name, value in self.items()]
        place = {"temperature": self.content.get("temperatures", self.content.get("temperature")),
                 **self.content.get("where", {})}
        shown = self.parameters | {name: at for name, at in place.items() if at is not None}
        rows.append(["chi^2/dof", f"{self.chi_squared:.1f}/{self.degrees_of_freedom}"])
        return "\n".join([parameter_line({"parameters": shown}), aligned(rows),
                          *(f"warning: {warning}" for warning in self.warnings)])


class Fits(Sequence[Fit]):
    """What `fit` returns: a Fit for each series of points. It prints as `meron fit` does.

    Attributes:
        form: the name of the fit.
    """

    def __init__(self, json_text: str, text: str) -> None:
        self._json, self._text = json_text, text
        content = json.loads(json_text)
        self.form: str = content["form"]
        self._fits = [Fit(entry) for entry in content["fits"]]

    @overload
    def __getitem__(self, index: int) -> Fit: ...

    @overload
    def __getitem__(self, index: slice) -> list[Fit]: ...

    def __getitem__(self, index: int | slice) -> Fit | list[Fit]:
        if isinstance(index, str):
            raise TypeError(f"this is a sequence of fits; write fits[0][{index!r}]")
        return self._fits[index]

    def __len__(self) -> int:
        return len(self._fits)

    def to_json(self) -> str:
        """What `meron fit --json` prints, and `meron-plot` reads."""
        return self._json

    def save(self, path: FilePath) -> None:
        """Writes that JSON, whole or not at all."""
        _core.write_file(encoded("path", path), self._json.encode())

    def __repr__(self) -> str:
        return self._text.rstrip("\n")


@dataclass(frozen=True, eq=False)
class ContinuationInput:
    """A table at one point and one place, as programs for analytic continuation take it.

    Attributes:
        parameters: those of the point.
        where: the coordinates of the place.
        beta: the last of the times.
        tau, mean, error: an entry for each time.
        bins: as [bin, time]; there are none of an exact table.
        independent_times: the places in `tau` of those that symmetry does not tie to others.
        covariance: that of their means.
        alf_channel, ana_cont_kernel, deac_kernel: what ALF, ana_cont and SmoQyDEAC must be told.
        warnings: reasons to doubt it.
        folder: that of its files, within `output`.
    """

    parameters: dict[str, Any]
    where: dict[str, float]
    beta: float
    tau: Array = field(repr=False)
    mean: Array = field(repr=False)
    error: Array = field(repr=False)
    bins: Array = field(repr=False)
    independent_times: NDArray[np.int_] = field(repr=False)
    covariance: Array = field(repr=False)
    alf_channel: str
    ana_cont_kernel: str
    deac_kernel: str
    warnings: tuple[str, ...]
    folder: str


def result_in(source: Source) -> Result:
    if isinstance(source, str | bytes | os.PathLike):
        return read(source)
    if isinstance(source, Result):
        return source
    if isinstance(source, Point):
        return Result([source])
    if is_list(source):
        return Result(point for part in source for point in result_in(part))
    raise ValueError(f"{reprlib.repr(source)} is no result; give that of run or load, or a path")


def conditions(where: Where) -> list[str]:
    """The words of --where."""
    if not isinstance(where, Mapping | None):
        raise ValueError(f"where = {reprlib.repr(where)} is no dictionary; write it like "
                         '{"size": (8, 8), "k_x": "pi"}')

    def text(name: str, value: object) -> str:
        if is_list(value):
            return ("x" if name == "size" else ",").join(text(name, item) for item in value)
        return str(value).lower() if is_bool(value) else word(name, value)

    return [f"{name}={text(name, value)}" for name, value in (where or {}).items()]


def _words(where: Where, options: Mapping[str, object]) -> list[bytes]:
    words = [os.fsencode(f"--where={condition}") for condition in conditions(where)]
    for keyword, value in options.items():
        if keyword in ("help", "json"):
            raise ValueError(f"{keyword} is an option of the command alone; leave it out")
        name = keyword.replace("_", "-")
        if is_bool(value):
            words += [os.fsencode(f"--{name}=true")] if value else []
        elif value is not None:
            words += [os.fsencode(f"--{name}"), b""] if value == "" else [
                os.fsencode(f"--{name}={word(name, value)}")]
    return words


def fit(form: str, *results: Source, where: Where = None, **options: object) -> Fits:
    """Fits results as `meron fit` does.

        fit("crossing", result, observable="binder_ratio", min_size=8)[0]["critical_point"]

    The `results` are those of `run` or `load`, points, or paths. `where` selects among them, as in
    {"mu": 1, "k_x": "pi"}. Raises ValueError for bad input, and if no series allows a fit. The
    warnings of the fits come as DoubtWarning. The `options` are those of the command, with _ for -:
    """
    if not isinstance(form, str) or form.startswith("-"):
        raise ValueError(f"the form {reprlib.repr(form)} is unknown; name one first, "
                         'such as "crossing"')
    texts = [result_in(source)._json(with_tables=form == "gap") for source in results]
    fits = Fits(*_core.analyse([b"fit", encoded("form", form), *_words(where, options)], texts))
    warn(warning if len(fits) == 1 else f"fit {number}: {warning}"
         for number, one in enumerate(fits) for warning in one.warnings)
    return fits


def continuation(*results: Source, output: FilePath | None = None, where: Where = None,
                 **options: object) -> list[ContinuationInput]:
    """Prepares a table in imaginary time for analytic continuation, as `meron continuation` does.

    With `output` it also writes the files for ALF's MaxEnt, ana_cont and SmoQyDEAC into that
    folder. The other arguments are as for `fit`:
    """
    texts = [result_in(source).to_json() for source in results]
    content = json.loads(_core.analyse([b"continuation", *_words(where, options)], texts)[0])
    if output is not None:
        _core.analyse([b"continuation", *_words(where, {"output": output, **options})], texts)
    inputs = [_input_of(entry) for entry in content["inputs"]]
    warn(dict.fromkeys([*content["warnings"], *(text for one in inputs for text in one.warnings)]))
    return inputs


def _input_of(entry: Mapping[str, Any]) -> ContinuationInput:
    tau, mean, error, bins, covariance = (
        np.array(entry[name], float) for name in ["tau", "mean", "error", "bins", "covariance"])
    return ContinuationInput(
        entry["parameters"], dict(entry["where"]), entry["beta"], tau, mean, error,
        bins.reshape(-1, len(tau)), np.array(entry["independent_times"], dtype=int), covariance,
        entry["alf_channel"], entry["ana_cont_kernel"], entry["deac_kernel"],
        tuple(entry["warnings"]), entry["folder"])


for _function in (fit, continuation):
    if _function.__doc__:
        _help = _core.analyse([_function.__name__.encode(), b"--help"], [])[1]
        _help = _help.partition("\nExamples:")[0]
        _function.__doc__ = f"{_function.__doc__.rstrip()}\n\n{textwrap.indent(_help, '    ')}"
