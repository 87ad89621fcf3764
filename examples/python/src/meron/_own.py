"""Observables of your own: the functions, and the answers that they give to a run."""

import functools
import inspect
import json
import math
import re
import reprlib
import time
import zlib
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from . import _core
from ._observables import Array
from ._sweeps import Rows, Sweep
from ._versions import version_of
from ._weighted import sums_of
from ._words import is_list

Function = Callable[[Sweep], object]

# Observables share the lines of the CSV files with these, and the last three are added after them.
_TAKEN = {name.replace("-", "_") for name, _, _, _ in _core.option_table()} - {"order"} | {
    "model", "point", "cpu_seconds", "warnings", "realization", "chain", "bin", "weight",
    "chemical_potential", "compressibility", "renyi_entropy"}
_NAME = re.compile(r"[A-Za-z]\w{0,79}", re.ASCII)


@dataclass(frozen=True)
class Observable:
    """A function for `run(..., observables=...)`, with what it needs.

    Attributes:
        function: gets a `Sweep`, and returns a dictionary of numbers and arrays, or just one of
            them. Their names and shapes must be the same in all sweeps of a system. It must keep
            nothing from one call to the next.
        name: that of a value that comes without a dictionary; by default the function's.
        derived: functions of the means by their names, as in
            `{"binder": lambda m2, m4: m4 / m2**2}`. Their arguments name values of the function.
        fourth_moments: whether it reads `Moments.third` or `fourth`.
        over_time: whether it asks for moments over time.
        bond_places: whether it reads `Sweep.bond_places`.
        version: a checkpoint fits only the same. By default it is a checksum of the code and of the
            values that this names.
    """

    function: Function
    name: str | None = None
    derived: Mapping[str, Callable[..., object]] = field(default_factory=dict)
    fourth_moments: bool = False
    over_time: bool = False
    bond_places: bool = False
    version: str | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.derived, Mapping):
            raise ValueError(f"derived = {reprlib.repr(self.derived)} is no dictionary; write it "
                             'like {"variance": lambda x, xx: xx - x**2}')
        for function in [self.function, *self.derived.values()]:
            if not callable(function):
                raise ValueError(f"the observable {reprlib.repr(function)} is no function; give "
                                 "one, or name a built-in observable with measure")

    @property
    def _label(self) -> str:
        return self.name or str(getattr(self.function, "__name__", type(self.function).__name__))


Observables = (Function | Observable | Iterable[Function | Observable] | Mapping[str, Function]
               | None)


def observables_in(given: Observables) -> list[Observable]:
    if isinstance(given, Mapping):
        return [replace(item, name=name) if isinstance(item, Observable)
                else Observable(item, name) for name, item in given.items()]
    items: list[Any] = [] if given is None else list(given) if is_list(given) else [given]
    return [item if isinstance(item, Observable) else Observable(item) for item in items]


@dataclass
class _Value:
    """A number or an array, with the coordinates that were given to it."""

    numbers: Array
    columns: dict[str, Array]

    def form(self) -> list[object]:
        """What must not change."""
        return [list(self.numbers.shape),
                [[name, zlib.crc32(column.tobytes())] for name, column in self.columns.items()]]

    def table_columns(self) -> list[tuple[str, bytes]]:
        indices = np.indices(self.numbers.shape, dtype=float)
        columns = self.columns or {"index" if len(indices) == 1 else f"index_{axis}": index
                                   for axis, index in enumerate(indices)}
        return [(name, column.tobytes()) for name, column in columns.items()]


def _value_of(name: str, given: object, weight: float) -> _Value:
    rows = given if isinstance(given, Rows) else Rows(given, {})
    try:
        numbers = sums_of(rows.values, weight)
        columns = {key: np.broadcast_to(np.asarray(column, float), numbers.shape)
                   for key, column in rows.columns.items()}
    except (TypeError, ValueError) as error:
        raise ValueError(f"the observable {name} cannot be averaged: {error}") from None
    if numbers.dtype.kind == "c":
        raise ValueError(f"the observable {name} is complex; return its real and imag apart")
    return _Value(numbers.astype(float, copy=False), columns)


def _check(name: object, value: _Value) -> None:
    if not (isinstance(name, str) and _NAME.fullmatch(name)):
        raise ValueError(f"an observable cannot be called {reprlib.repr(name)}; return a "
                         "dictionary with names of letters, digits and _")
    if name in _TAKEN or name.endswith(("_error", "_tau", "_doubtful", "_jackknife")):
        raise ValueError(f"the name {name} has another meaning in results; give the observable "
                         "another")
    if value.numbers.size == 0:
        raise ValueError(f"the observable {name} is empty; give it the same entries in all sweeps, "
                         "also in one without bonds")
    for key, column in value.columns.items():
        if key in (name, "point") or not np.isfinite(column).all():
            raise ValueError(f"the column {key} of {name} is not allowed; give it a name of its "
                             "own, and finite numbers")


@functools.lru_cache(maxsize=64)
def _forms_in(description: str) -> tuple[dict[str, Any], dict[str, Any]]:
    """Those of the measured values, and of the derived ones."""
    measured, derived = json.loads(description)
    return measured, derived


class Answers:
    """Runs the functions for the threads of a job, in the caller's thread.

    Attributes:
        stopping: once set, an exception ends the chains, which lose their sweeps since their save.
    """

    def __init__(self, observables: list[Observable]) -> None:
        self.questions = _core.Questions()
        self.stopping = False
        self._failure: BaseException | None = None
        self._observables = observables
        self._descriptions: dict[int, str] = {}  # by the system
        self._layouts: dict[str, tuple[list[Any], int]] = {}  # by the description
        self._derived: dict[str, tuple[Callable[..., object], list[str]]] = {}
        for name, function in (item for one in observables for item in one.derived.items()):
            if name in self._derived:
                raise ValueError(f"two observables are called {name}; give each its own name")
            self._derived[name] = function, [
                key for key, argument in inspect.signature(function).parameters.items()
                if argument.default is argument.empty]

    def request(self) -> "_core.OwnRequest":
        own = self._observables
        versions = (str(one.version or version_of(one.function)) for one in own)
        return (self.questions, ",".join(versions), any(one.fourth_moments for one in own),
                any(one.over_time for one in own), any(one.bond_places for one in own))

    def give(self, seconds: float) -> None:
        """Answers for about so long. A question that ends in an exception is asked again."""
        end = time.monotonic() + seconds
        while (left := end - time.monotonic()) > 0 and (question := self.questions.first(left)):
            core, description, output, means = question
            sweep = None if core is None else Sweep(core, not description)
            if self.stopping and sweep and sweep._exact:
                return time.sleep(left)  # the job does not wait for an exact solution
            try:
                if self._failure and sweep and not sweep.is_trial:
                    raise self._failure  # a function that hangs is not entered again
                if sweep is None:
                    self._answer_derived(description, output, np.frombuffer(means))
                elif sweep.is_trial:
                    self._describe(sweep)
                else:
                    self._answer_sums(sweep, _forms_in(description)[0])
            except BaseException as error:
                if not self.stopping:
                    raise
                self._failure = self._failure or error
                if sweep is None:
                    shape, _ = self._derived_form(description, output)[1]
                    self.questions.answer(np.full(shape, math.nan).tobytes())
                else:
                    self.questions.refuse(f"an observable of your own failed with {ascii(error)}")

    def _measure(self, sweep: Sweep) -> dict[str, _Value]:
        values: dict[str, _Value] = {}
        for observable in self._observables:
            given = observable.function(sweep)
            for name, value in (given if isinstance(given, Mapping)
                                else {observable._label: given}).items():
                if name in values or name in self._derived:
                    raise ValueError(f"two observables are called {name}; give each its own name")
                values[name] = _value_of(name, value, sweep._weight)
        return values

    def _derive(self, name: str, means: Mapping[str, Array]) -> _Value:
        function, arguments = self._derived[name]
        if unknown := [key for key in arguments if key not in means]:
            raise ValueError(f"the argument {unknown[0]} of the derived observable {name} is no "
                             f"value of your functions; choose from {', '.join(means)}")
        with np.errstate(all="ignore"):  # what is not finite has no estimate
            return _value_of(name, function(**{key: means[key][()] for key in arguments}), 1)

    def _describe(self, trial: Sweep) -> None:
        """The results so far need a trial too, and must not depend on a function that failed."""
        core = trial._core
        system = hash((core.facts(), trial.size, core.links(), core.positions()))
        if not (self.stopping and system in self._descriptions):
            self._descriptions[system] = self._lay_out(trial)
        description = self._descriptions[system]
        self.questions.describe(*self._layouts[description], description)

    def _lay_out(self, trial: Sweep) -> str:
        with np.errstate(all="ignore"):
            measured = self._measure(trial)
        means = {name: value.numbers for name, value in measured.items()}
        derived = {name: self._derive(name, means) for name in self._derived}
        channels: dict[str, range] = {}
        count = 0
        for name, numbers in means.items():
            channels[name] = range(count, count := count + numbers.size)
        outputs = []
        for name, value in (measured | derived).items():
            _check(name, value)
            inputs = self._derived[name][1] if name in derived else [name]
            outputs.append((name, value.table_columns(),
                            [k for key in inputs for k in channels[key]], name in derived))
        description = json.dumps(
            [{name: value.form() for name, value in part.items()} for part in (measured, derived)])
        self._layouts[description] = outputs, count
        return description

    def _answer_sums(self, sweep: Sweep, forms: Mapping[str, Any]) -> None:
        values = self._measure(sweep)
        if values.keys() != forms.keys():
            raise ValueError(f"the observables were {', '.join(forms)} and are now "
                             f"{', '.join(map(str, values))}; return the same ones in all sweeps")
        for name, value in values.items():
            _require_form(name, value, forms[name])
            if not np.isfinite(value.numbers).all():
                raise ValueError(f"the observable {name} is not finite in a sweep; return numbers "
                                 "in all, and take ratios and logarithms of the means with derived")
        self.questions.answer(b"".join(values[name].numbers.tobytes() for name in forms))

    @staticmethod
    def _derived_form(description: str, output: int) -> tuple[str, Any]:
        measured, derived = _forms_in(description)
        return list(derived.items())[output - len(measured)]

    def _answer_derived(self, description: str, output: int, flat: Array) -> None:
        name, form = self._derived_form(description, output)
        means = {}
        for key in self._derived[name][1]:
            shape, _ = _forms_in(description)[0][key]
            means[key], flat = flat[:math.prod(shape)].reshape(shape), flat[math.prod(shape):]
        value = self._derive(name, means)
        _require_form(name, value, form)
        self.questions.answer(value.numbers.tobytes())


def _require_form(name: str, value: _Value, form: Any) -> None:
    if value.numbers.shape != tuple(form[0]):
        raise ValueError(f"the observable {name} had the shape {tuple(form[0])} and now has "
                         f"{value.numbers.shape}; keep it, as with minlength in np.bincount")
    if value.form() != form:
        raise ValueError(f"the columns of the observable {name} have changed; keep them fixed")
