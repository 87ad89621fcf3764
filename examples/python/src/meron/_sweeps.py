"""One sweep, as an observable of your own sees it."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._observables import Array
from ._weighted import Weighted

Integers = NDArray[np.int_]


def _integers(values: Array) -> Integers:
    converted = values.astype(int)
    converted.flags.writeable = False
    return converted


class Moments:
    """The powers of a linear form X, summed over all flips of all clusters. Each is `Weighted`."""

    def __init__(self, sums: Array, weight: float, exact: bool) -> None:
        self._sums, self._weight, self._exact = sums, weight, exact  # [part of X, ..., power]

    @property
    def first(self) -> Weighted:
        """⟨X⟩."""
        real, *imaginary = self._sums[..., 0]
        return Weighted(real + 1j * imaginary[0] if imaginary else real, self._weight)

    @property
    def second(self) -> Weighted:
        """⟨|X|²⟩."""
        return Weighted(self._sums[..., 1].sum(axis=0), self._weight)

    @property
    def third(self) -> Weighted:
        """⟨X³⟩ of a real X. It needs `Observable(function, fourth_moments=True)`."""
        return self._higher(2)

    @property
    def fourth(self) -> Weighted:
        """⟨X⁴⟩, likewise."""
        return self._higher(3)

    def _higher(self, index: int) -> Weighted:
        if len(self._sums) > 1:
            raise ValueError("a complex form has only `first` and `second`; give real weights")
        if np.isnan(self._sums[..., index]).any():
            raise ValueError(
                "method = exact has no third or fourth moment over time; leave it out"
                if self._exact else "a third or fourth moment has terms of up to four merons; pass "
                "the function as meron.Observable(function, fourth_moments=True)")
        return Weighted(self._sums[0, ..., index], self._weight)


@dataclass(frozen=True)
class Rows:
    """What `Sweep.table` returns."""

    values: object
    columns: Mapping[str, ArrayLike]


class Sweep:
    """What an observable of your own sees of one sweep. Its arrays are made when they are read.

    A member that would give a wrong result raises ValueError with the reason, before the run.

    Attributes:
        sites: their number V.
        layers: the number of spins or flavours.
        beta: the inverse temperature.
        weight: that of the sweep, as a `Weighted`. Plain values get it by themselves.
        is_trial: whether the sweep is made up, only to learn the names and shapes of the values.
    """

    def __init__(self, core: _core.Sweep, is_trial: bool) -> None:
        self._core = core
        self.sites, self.layers, self.beta, self._weight, self._exact = core.facts()
        self.weight = Weighted(self._weight, self._weight)
        self.is_trial = is_trial

    @cached_property
    def size(self) -> tuple[int, ...]:
        """The extents in cells. A list of links has none."""
        return tuple(self._core.size())

    @cached_property
    def positions(self) -> Array:
        """Cartesian, as [site, axis]."""
        if not self.size:
            raise ValueError("a list of links has no sweep.positions; use an array of your own")
        return np.frombuffer(self._core.positions()).reshape(-1, self.sites).T

    @cached_property
    def sublattice(self) -> Array:
        """+1 on the even sites of a bipartite lattice, and -1 on the odd ones."""
        return np.frombuffer(self._core.sublattice())

    @cached_property
    def links(self) -> Integers:
        """The two sites of each link, as [link, end]."""
        return _integers(np.frombuffer(self._core.links()).reshape(-1, 2))

    def moments(self, n: ArrayLike | None = None, *, nu: ArrayLike | None = None,
                spin: ArrayLike | None = None, over_time: bool = False) -> Moments:
        """The moments of X = Σ_i (n[i] n_i + nu[i] ν_i + spin[i] S_i), right also with merons.

        n_i is summed over the layers, and ν_i = n_i - layers/2. S_i is (n↑ - n↓)/2 for two layers,
        and ν_i for one. The weights may be complex, and must not depend on the sweep. Their last
        axis is the site; any others count forms, and are those of the moments.

        X is taken at τ = 0. With `over_time` it is averaged over τ, so that β ⟨|X|²⟩ is a
        susceptibility; that needs `Observable(function, over_time=True)`.
        """
        given = {name: self._weights(name, value)
                 for name, value in [("n", n), ("nu", nu), ("spin", spin)] if value is not None}
        if not given:
            raise ValueError("moments has no weights; give n, nu or spin, with one for each site")
        if "spin" in given and self.layers > 2:
            raise ValueError(f"{self.layers} layers or flavours have no spin; give n or nu")
        zero = 0 * sum(given.values(), np.zeros(self.sites))
        has_spin = "spin" in given and self.layers == 2
        of_spin = given.pop("spin") + zero if has_spin else zero[..., :0]
        forms = [sum(given.values(), zero), of_spin,
                 (given.get("n", 0) + zero).sum(axis=-1) * self.layers / 2]
        parts = [np.real, np.imag] if zero.dtype.kind == "c" else [np.real]
        sums = b"".join(self._core.moments(part(forms[0]).tobytes(), part(forms[1]).tobytes(),
                                           part(forms[2]).tobytes(), over_time) for part in parts)
        return Moments(np.frombuffer(sums).reshape(len(parts), *zero.shape[:-1], 4), self._weight,
                       self._exact)

    def _weights(self, name: str, value: ArrayLike) -> NDArray[Any]:
        weights = np.asarray(value)
        if weights.dtype.kind not in "biufc" or not np.isfinite(weights).all():
            raise ValueError(f"the weights {name} are not all finite numbers; give such")
        if weights.shape[-1:] not in [(), (self.sites,)]:
            raise ValueError(f"the weights {name} have the shape {weights.shape}; give one for "
                             f"each of the {self.sites} sites along the last axis")
        return weights.astype(complex if weights.dtype.kind == "c" else float)

    @cached_property
    def _drawn(self) -> Array:
        return np.frombuffer(self._core.occupations()).reshape(2, -1)

    @cached_property
    def occupations(self) -> Integers:
        """A snapshot of all n_i at τ = 0, summed over the layers. All weights must be positive."""
        return _integers(self._drawn[0])

    @property
    def spins(self) -> Array:
        """All S_i of the same snapshot."""
        if self.layers > 2:
            raise ValueError(f"{self.layers} layers or flavours have no spin; use the occupations")
        spins: Array = self._drawn[1] / 2 if self.layers == 2 else self._drawn[0] - 0.5
        return spins

    @cached_property
    def bonds(self) -> Integers:
        """The number of bonds of each kind, in the order of the model's bonds, and then zeros."""
        return _integers(np.frombuffer(self._core.bonds()))

    @cached_property
    def bond_places(self) -> Mapping[str, NDArray[Any]]:
        """The `link` (or -1), `site`, `kind` and `time` of each bond, if they were asked for."""
        link, site, kind, time = np.frombuffer(self._core.bond_places()).reshape(-1, 4).T
        return {"link": _integers(link), "site": _integers(site), "kind": _integers(kind),
                "time": time}

    @cached_property
    def clusters(self) -> Mapping[str, NDArray[Any]]:
        """The `length`, `sign`, `charge` and `winding` [cluster, axis] of each cluster.

        The signs of the last two are those of an arbitrary orientation.
        """
        table = np.frombuffer(self._core.clusters()).reshape(-1, 3 + _core.max_axes)
        return {"length": table[:, 0], "sign": _integers(table[:, 1]), "charge": table[:, 2],
                "winding": _integers(table[:, 3:3 + (len(self.size) or _core.max_axes)])}

    @cached_property
    def cluster_of_site(self) -> Integers:
        """The number of the cluster through each site at τ = 0."""
        return _integers(np.frombuffer(self._core.cluster_of_site()))

    @staticmethod
    def table(values: object, /, **columns: ArrayLike) -> Rows:
        """An array with coordinates for its entries, as in `table(counts, N=range(5))`."""
        return Rows(values, columns)
