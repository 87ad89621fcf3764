"""Python's values as the words that the driver reads."""

import datetime
import numbers
import os
import reprlib
from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import Any, TypeGuard

import numpy as np

FilePath = str | bytes | os.PathLike[str]


def is_bool(value: object) -> bool:
    return isinstance(value, bool | np.bool_)


def is_list(value: object) -> TypeGuard[Iterable[Any]]:
    """Whether the value has items: a list, a tuple, a range, an array, a generator."""
    return (isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping)
            and getattr(value, "ndim", 1) != 0)


def as_number(value: object) -> int | float | None:
    """Python's own type for a real number of any type, and None for everything else."""
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    if is_bool(value) or isinstance(value, np.timedelta64):
        return None
    if isinstance(value, numbers.Integral):
        return int(value)
    return float(value) if isinstance(value, numbers.Real | Decimal) else None


def word(name: str, value: object) -> str:
    """A number reads back exactly, and has no point if it is whole, so that 1e5 is a count."""
    if isinstance(value, str | bytes | os.PathLike):
        text = os.fsdecode(value)
        if "\0" in text:
            raise ValueError(f"{name} = {reprlib.repr(text)} has a null character; remove it")
        return text
    if name == "measure" and callable(value):
        raise ValueError("measure takes the names of built-in observables; give a function of "
                         "your own as observables")
    number = value.total_seconds() if isinstance(value, datetime.timedelta) else as_number(value)
    if number is None:
        raise ValueError(f"{name} = {reprlib.repr(value)} has the wrong type; "
                         "give a real number or text")
    return repr(number).removesuffix(".0")


def encoded(name: str, value: object) -> bytes:
    return os.fsencode(word(name, value))


def whole_number(name: str, value: object, lowest: int, highest: int) -> int:
    number = as_number(value)
    if number is None or not lowest <= number <= highest or number != int(number):
        raise ValueError(f"{name} = {reprlib.repr(value)} is not allowed; "
                         f"give a whole number from {lowest} to {highest}")
    return int(number)
