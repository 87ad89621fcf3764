"""Terms of a sweep that already carry its weight."""

from __future__ import annotations

from typing import Any, NoReturn

import numpy as np
from numpy.typing import ArrayLike, NDArray


class Weighted:
    """What one sweep adds to an expectation value, with the weight of the sweep in it.

    That weight can be 0 while the term is not, so it has no value by itself, and only what is
    linear makes sense: +, -, * and / and @ with fixed numbers or arrays, indices, `sum`, `mean`,
    `real` and `imag`. Functions of its expectation value are `derived`; see `Observable`.

    Attributes:
        sums: the bare terms. The result is their mean over that of `sweep.weight.sums`.
    """

    __array_ufunc__ = None  # so that an array on the left leaves the operator to this class

    def __init__(self, sums: ArrayLike, weight: float) -> None:
        self.sums: NDArray[Any] = np.asarray(sums)
        self._weight = weight

    def _with(self, sums: ArrayLike) -> Weighted:
        return Weighted(sums, self._weight)

    def __add__(self, other: Weighted | ArrayLike) -> Weighted:
        return self._with(self.sums + sums_of(other, self._weight))

    def __sub__(self, other: Weighted | ArrayLike) -> Weighted:
        return self._with(self.sums - sums_of(other, self._weight))

    def __rsub__(self, other: ArrayLike) -> Weighted:
        return -self + other

    def __neg__(self) -> Weighted:
        return self._with(-self.sums)

    def __mul__(self, factor: ArrayLike) -> Weighted:
        return self._with(self.sums * np.asarray(factor))

    def __truediv__(self, divisor: ArrayLike) -> Weighted:
        return self._with(self.sums / np.asarray(divisor))

    def __matmul__(self, matrix: ArrayLike) -> Weighted:
        return self._with(self.sums @ np.asarray(matrix))

    def __rmatmul__(self, matrix: ArrayLike) -> Weighted:
        return self._with(np.asarray(matrix) @ self.sums)

    __radd__ = __add__
    __rmul__ = __mul__

    def __getitem__(self, index: Any) -> Weighted:
        return self._with(self.sums[index])

    def __len__(self) -> int:
        return len(self.sums)

    def sum(self, axis: int | None = None, **options: Any) -> Weighted:
        return self._with(self.sums.sum(axis, **options))

    def mean(self, axis: int | None = None, **options: Any) -> Weighted:
        return self._with(self.sums.mean(axis, **options))

    @property
    def real(self) -> Weighted:
        return self._with(self.sums.real)

    @property
    def imag(self) -> Weighted:
        return self._with(self.sums.imag)

    def _refuse(self, *_: object, **__: object) -> NoReturn:
        raise TypeError("a moment carries the weight of its sweep, so it can only be added and "
                        "scaled; return it, and give any other function of its mean as "
                        "meron.Observable(function, derived=...)")

    __array__ = __float__ = __complex__ = __bool__ = __abs__ = _refuse
    __pow__ = __rpow__ = __rtruediv__ = __lt__ = __le__ = __gt__ = __ge__ = _refuse

    def __repr__(self) -> str:
        return f"Weighted({self.sums!r}, {self._weight!r})"


def sums_of(value: object, weight: float) -> NDArray[Any]:
    """The terms of a value. Plain numbers get the weight, and count for nothing if that is 0."""
    if isinstance(value, Weighted):
        return value.sums
    if isinstance(value, list | tuple) and not all(isinstance(v, int | float) for v in value):
        parts = [sums_of(item, weight) for item in value]
        if len({part.shape for part in parts}) > 1:
            raise TypeError("its rows differ in length")
        return np.array(parts)
    plain = np.asarray(value)
    if plain.dtype.kind not in "biufc":
        raise TypeError(f"it is a {type(value).__name__}, and no number or array of numbers")
    return plain.astype(np.result_type(plain, float)) * weight if weight else np.zeros(plain.shape)
