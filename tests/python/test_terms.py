"""Models of terms, their parameters, and lists of models."""

import pickle

import numpy as np
import pytest

import meron
from meron import Bond, Model, Term

ISING = Model("boson", terms=[Term("Z Z", -1), Term("X", "-gamma")], parameters={"gamma": 3})
EXACT = {"size": 4, "beta": 1, "method": "exact"}


def energies(*models, **options):
    return [point["energy"].mean for point in meron.run(*models, **EXACT, **options)]


def test_parameters_are_keywords():
    expected = pytest.approx(energies("ising", transverse_field=[1, 2]))
    assert energies(ISING, gamma=np.array([1, 2])) == expected
    assert energies(ISING, set={"gamma": [1, 2]}) == expected
    [point] = meron.run(ISING, gamma=0.5, size=4, beta="L/2", sweeps=1000)
    assert (point.parameters["gamma"], point.parameters["beta"]) == (0.5, 2)
    assert meron.run(**point.parameters)[0]["energy"] == point["energy"]
    with pytest.raises(ValueError, match="gama is none of the model's parameters, gamma"):
        energies(ISING, gama=1)


def test_a_list_of_models_is_a_scan():
    xy = Model("boson", terms=[Term("S+ S-", 0.5, plus_hc=True)])
    assert energies([xy, "ising", ISING]) == energies(xy) + energies("ising") + energies(ISING)
    assert energies(xy) == pytest.approx(energies("xxz", Jz=0))
    with pytest.raises(ValueError, match="gamma.*does not apply"):
        energies([ISING, xy], gamma=1)


def test_matrices_are_terms():
    y = np.array([[0, 1j], [-1j, 0]])
    model = Model("boson", terms=[Term(np.kron(y, y), 0.25), Term(np.diag([-1, 1]), "h")],
                  parameters={"h": 0.5})
    assert np.array_equal(model.link_hamiltonian(), np.kron(y, y) / 4)
    assert np.array_equal(model.site_hamiltonian(), np.diag([-0.5, 0.5]))
    assert energies(model) == energies(Model("boson", terms=[Term("Sy Sy"), Term("Sz")]))
    assert Model.from_dict(model.to_dict()) == model == pickle.loads(pickle.dumps(model))
    assert hash(model) == hash(Model.from_dict(model.to_dict()))


def test_the_bonds_of_terms_are_an_ordinary_model():
    assert ISING.bond_set() == Model("boson", [Bond("frozen_alike", 2), Bond("broken", 3)],
                                     link_energy=1, site_energy=3)
    xyz = Model("boson", terms=[Term("Sx Sx", 0.4), Term("Sy Sy"), Term("Sz Sz", -0.3)])
    assert energies(xyz.bond_set()) == pytest.approx(energies(xyz))
    weak = Model("fermion", terms=[Term("c+ c", -1, plus_hc=True), Term("nu nu")])
    assert not meron.check_meron_conditions(weak)
    with pytest.raises(ValueError, match="at least 2t"):
        weak.bond_set()
    assert weak.bond_set("chain", boundary="open").bonds


def test_an_order_is_a_wave_vector_or_weights():
    def square(order):
        [point] = meron.run("xxz", size=(4, 2), beta=1, method="exact", order=order,
                            measure="order_parameter")
        return point["order_parameter_squared"].mean

    assert square((np.pi, 0)) == pytest.approx(square(np.tile([1, -1], (2, 2))))
    assert square("pi,pi") == pytest.approx(square("staggered"))
