"""Models of terms or bonds, as the content of a model file, which the driver reads and checks."""

import dataclasses
import json
import math
import re
import reprlib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._words import FilePath, as_number, encoded, is_list, whole_number

Tie = tuple[str, str, str]
Matrix = NDArray[np.float64]


def alike(first: str, second: str) -> Tie:
    """Ties two legs to the same occupation.

    The legs are "lower_a", "lower_b", "upper_a" and "upper_b", or "lower" and "upper" on a site.
    """
    return ("alike", first, second)


def opposite(first: str, second: str) -> Tie:
    """Ties two legs to opposite occupations; see `alike`."""
    return ("opposite", first, second)


def _frozen(value: Any) -> Any:
    """With Python's own numbers, and tuples in the place of lists and arrays."""
    if isinstance(value, np.ndarray):
        value = value.tolist()
    if is_list(value):
        return tuple(map(_frozen, value))
    if isinstance(value, complex) and value.imag == 0:
        return value.real
    return value if (number := as_number(value)) is None else number


def _content(value: Any) -> Any:
    """What JSON lacks becomes text, so that the driver names it in its refusal."""
    value = _frozen(value)
    if isinstance(value, Bond | Term):
        value = vars(value)
    if isinstance(value, Mapping):
        return {str(key): _content(item) for key, item in value.items() if item is not None}
    if isinstance(value, tuple):
        return [_content(item) for item in value]
    is_json = isinstance(value, int | str) or isinstance(value, float) and math.isfinite(value)
    return value if is_json else reprlib.repr(value)


def json_of(content: Mapping[str, object]) -> str:
    return json.dumps(_content(content))


def _freeze_fields(instance: object) -> None:
    for name, value in list(vars(instance).items()):
        object.__setattr__(instance, name, _frozen(value))


def _call_text(instance: object) -> str:
    given = (f"{key}={value!r}" for key, value in vars(instance).items() if value is not None)
    return f"{type(instance).__name__}({', '.join(given)})"


@dataclass(frozen=True)
class Bond:
    """A term -weight × O of the Hamiltonian, with the keys of a [[bond]] in a model file.

    Attributes:
        kind: "horizontal", "vertical", "crossed", "fermionic_crossed", "frozen", "frozen_alike",
            "solid" or "broken". A bond has a kind, ties or both.
        weight: 0 or above.
        ties: from `alike` and `opposite`. O is ±1 for the occupations that obey them, else 0.
        signs: the matrix O, with rows and columns numbered n_a + 2 n_b, or one sign for all.
        link_type: only on the links of this type, which on a hypercubic lattice is the axis.
        place: "plaquette", "site", "even_site" or "odd_site".
        direction: ±1 in the 1 ± σˣ of a broken bond.
        name: its name in messages.
    """

    kind: str | None = None
    weight: float | str = 1
    _: KW_ONLY
    ties: Sequence[Tie] | None = None
    signs: ArrayLike | None = None
    link_type: int | None = None
    place: str | None = None
    direction: int | None = None
    name: str | None = None

    def __post_init__(self) -> None:
        _freeze_fields(self)

    def __repr__(self) -> str:
        return _call_text(self)


@dataclass(frozen=True, init=False)
class Term:
    """A term of the Hamiltonian on every link or site, with the keys of a [[term]] in a model file.

        Term("Sz Sz", 1.5), Term("X", "-gamma"), Term("c+ c", -1, plus_hc=True)

    The first argument is the `link` or the `site`, by its number of operators or its shape.

    Attributes:
        link: two of Sx, Sy, Sz, S+, S-, X, Y, Z, n, nu, c+, c and 1, for the even site a and the
            odd site b; or a real 4 × 4 matrix with rows and columns numbered n_a + 2 n_b. An
            occupied site has spin up, so state 0 has both spins down.
        site: one operator, or a 2 × 2 matrix.
        coefficient: a number, or a formula in the model's parameters.
        plus_hc: whether the adjoint is added.
        link_type: only on the links of this type, which on a hypercubic lattice is the axis.
        place: "even_site" or "odd_site", for a term on one sublattice.
    """

    link: ArrayLike | None
    site: ArrayLike | None
    coefficient: float | str
    plus_hc: bool | None
    link_type: int | None
    place: str | None

    def __init__(self, operators: ArrayLike | None = None, coefficient: float | str = 1, *,
                 link: ArrayLike | None = None, site: ArrayLike | None = None,
                 plus_hc: bool | None = None, link_type: int | None = None,
                 place: str | None = None) -> None:
        if operators is not None:
            if link is not None or site is not None:
                raise ValueError("a term has its operators twice; give them first, or by keyword")
            given = _frozen(operators)
            of_site = len(given.split()) == 1 if isinstance(given, str) else (
                isinstance(given, tuple) and len(given) == 2)
            link, site = (None, given) if of_site else (given, None)
        vars(self).update(link=link, site=site, coefficient=coefficient, plus_hc=plus_hc,
                          link_type=link_type, place=place)
        _freeze_fields(self)

    def __repr__(self) -> str:
        return _call_text(self)


@dataclass(frozen=True)
class Model:
    """A model of your own, for `run`: a sum of terms, or a bond set with its layers.

        Model("boson", terms=[Term("Z Z", -1), Term("X", "-gamma")], parameters={"gamma": 3})

    Terms are of one layer, and the library finds their bonds. A model of bonds is
    H = Σ_links J (link_energy - Σ_bonds weight Π_f O_f) + Σ_sites (E_i - Σ_bonds weight Π_f O_f),
    with f running over the layers. The options `mu`, `U` and `field` add their terms to E_i.
    Raises ValueError for a model that the driver would refuse in a model file.

    Attributes:
        statistics: "fermion", or "boson" for spins and hard-core bosons.
        bonds: at most 16 for the samplers.
        layers: spins or flavours, 1 to 8.
        link_energy: the constant of a link.
        site_energy: E_i, as one number or one for each state Σ n_f 2^f of a site.
        staggered_energy: such a list, added on even sites and subtracted on odd ones.
        terms: in place of bonds.
        parameters: names with their values, or only names. Any number of the model may be a
            formula in them, such as "0.5*gamma", and `run` sets or scans them as keywords.
    """

    statistics: str
    bonds: Sequence[Bond] = ()
    _: KW_ONLY
    layers: int = 1
    link_energy: float | str = 0
    site_energy: ArrayLike = 0
    staggered_energy: ArrayLike | None = None
    terms: Sequence[Term] | None = None
    parameters: Mapping[str, float] | Sequence[str] | None = field(default=None, hash=False)

    def __post_init__(self) -> None:
        _freeze_fields(self)
        if isinstance(self.parameters, Mapping):
            vars(self)["parameters"] = {key: _frozen(x) for key, x in self.parameters.items()}
        if self.terms is not None and not (
                is_list(self.terms) and all(isinstance(term, Term) for term in self.terms)):
            raise ValueError(f"terms = {reprlib.repr(self.terms)} is no list of meron.Term; "
                             'write it like [meron.Term("Sz Sz", 0.5)]')
        if not is_list(self.bonds) or not all(isinstance(bond, Bond) for bond in self.bonds):
            raise ValueError(f"bonds = {reprlib.repr(self.bonds)} is no list of meron.Bond; "
                             'write it like [meron.Bond("horizontal", 0.5)], or give terms=')
        _core.read_model(self._json().encode())

    @staticmethod
    def load(path: FilePath) -> "Model":
        """Reads a model file, in TOML or JSON."""
        content = json.loads(_core.read_model(encoded("path", path)))
        bonds = [Bond(**bond) for bond in content.pop("bond", [])]
        terms = [Term(**term) for term in content.pop("term", [])]
        return Model(bonds=bonds, terms=terms or None, **content)

    @staticmethod
    def from_dict(content: Mapping[str, object]) -> "Model":
        """From the content of a model file, such as `point.parameters["model_file"]`."""
        return Model.load(json_of(content))

    def to_dict(self) -> dict[str, Any]:
        """The content of a model file, ready for `json.dump`."""
        content: dict[str, Any] = _content(vars(self))
        content["bond"] = content.pop("bonds")
        if terms := content.pop("terms", None):
            defaults = {"bond": [], "layers": 1, "link_energy": 0, "site_energy": 0}
            content = {key: value for key, value in content.items() if value != defaults.get(key)}
            content["term"] = terms
        return content

    def bond_set(self, lattice: object = None, **options: object) -> "Model":
        """The bonds of one layer and the constants, without the energies of a site's states.

        Those of terms depend on the lattice, which is given as for `run` and by default is 4x4.
        They have the signs of sites and hops changed. Raises ValueError if there are none.
        """
        if not self.terms:
            constant = 0 if is_list(self.site_energy) else self.site_energy
            return dataclasses.replace(self, layers=1, staggered_energy=None, site_energy=constant,
                                       parameters=self._parameters_in(self.bonds, self.link_energy,
                                                                      constant))
        from ._options import lattice_options
        made, link, site = _core.bonds_of_terms(self._json(), lattice_options(lattice, options))
        return Model(self.statistics, [_made_bond(*bond) for bond in made], link_energy=link,
                     site_energy=site)

    def link_hamiltonian(self, eta: int = 1, link_type: int = 0) -> Matrix:
        """The 4 × 4 h of a link with the hopping sign `eta`; its states are n_a + 2 n_b."""
        elements = _core.link_hamiltonian(self._bonds_alone(), whole_number("eta", eta, -1, 1),
                                          whole_number("link_type", link_type, 0, 255))
        return np.reshape(elements, (4, 4))

    def site_hamiltonian(self, sublattice: int = 0) -> Matrix:
        """The 2 × 2 h of an even (0) or odd (1) site."""
        side = whole_number("sublattice", sublattice, 0, 1)
        return np.reshape(_core.site_hamiltonian(self._bonds_alone(), side), (2, 2))

    def transfer_matrix(self, epsilon: float, eta: int = 1, link_type: int = 0) -> Matrix:
        """exp(-ε h) of a link."""
        return _boltzmann_factor(self.link_hamiltonian(eta, link_type), epsilon)

    def site_transfer_matrix(self, epsilon: float, sublattice: int = 0) -> Matrix:
        """exp(-ε h) of a site."""
        return _boltzmann_factor(self.site_hamiltonian(sublattice), epsilon)

    def _json(self) -> str:
        return json.dumps(self.to_dict())

    def _parameters_in(self, *parts: object) -> Mapping[str, float] | Sequence[str] | None:
        """Those that these parts name."""
        words = set(re.findall(r"[A-Za-z]\w*", json.dumps(_content(parts))))
        if isinstance(self.parameters, Mapping):
            return {key: x for key, x in self.parameters.items() if key in words} or None
        return [key for key in self.parameters or () if key in words] or None

    def _bonds_alone(self) -> str:
        if not self.terms and self != self.bond_set():
            raise ValueError("matrices leave out a model's layers and on-site energy; "
                             "if you mean that, use model.bond_set()")
        return self._json()


def _made_bond(name: str, weight: float, link_type: int | None, place: int,
               ties: list[list[int]]) -> Bond:
    if place != 0:
        return Bond(name, weight, place=[None, None, "even_site", "odd_site"][place])
    if name in ("horizontal", "vertical", "crossed", "frozen", "frozen alike"):
        return Bond(name.replace(" ", "_"), weight, link_type=link_type)
    legs = ["lower_a", "lower_b", "upper_a", "upper_b"]
    return Bond(weight=weight, name=name, link_type=link_type,
                ties=[(alike if same else opposite)(legs[a], legs[b]) for same, a, b in ties])


def _boltzmann_factor(hamiltonian: Matrix, epsilon: float) -> Matrix:
    number = as_number(epsilon)
    if number is None or not math.isfinite(number):
        raise ValueError(f"epsilon = {reprlib.repr(epsilon)} is not allowed; give a finite number")
    energies, states = np.linalg.eigh(hamiltonian)
    return np.asarray(states * np.exp(-number * energies) @ states.T)


def find_weights(hamiltonian: ArrayLike, statistics: str,
                 candidates: Iterable[Bond] | None = None) -> Model:
    """The fewest bonds with non-negative weights that give the 4 × 4 Hamiltonian of a link.

    Its states are numbered n_a + 2 n_b. It tries horizontal, frozen, crossed and frozen-alike
    bonds, or the `candidates`, whose own weights do not count. Raises ValueError with the reason
    if there are none. Whether the set is free of a sign problem is for `check_meron_conditions`.
    A `Term` with this matrix also finds an on-site energy and the signs of the sites.
    """
    matrix = np.asarray(hamiltonian)
    if matrix.shape != (4, 4) or matrix.dtype.kind not in "iufc" or np.any(matrix.imag):
        raise ValueError("a Hamiltonian of two sites must be a 4x4 matrix of real numbers")
    bonds = [dataclasses.replace(bond, weight=0) if isinstance(bond, Bond) else bond
             for bond in (() if candidates is None else candidates)]
    if candidates is not None and not bonds:
        raise ValueError("candidates is empty; give some bonds, or leave it out")
    found, constant = _core.find_weights(matrix.real.ravel().tolist(),
                                         Model(statistics, bonds)._json())
    return Model(statistics, link_energy=constant,
                 bonds=[dataclasses.replace(bonds[place], weight=weight) if bonds
                        else Bond(name.replace(" ", "_"), weight) for place, name, weight in found])
