"""Models, their matrices and conditions, and lattices, as written in Python."""

import pickle
import re
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import meron
from meron import Bond, Lattice, Model, alike

SHORT = {"beta": 1, "sweeps": 50, "warmup": 20, "chains": 1}
SHORT_WORDS = "--beta 1 --sweeps 50 --warmup 20 --chains 1"
SWAP = [alike("lower_a", "upper_b"), alike("lower_b", "upper_a")]
FREE_FERMIONS = Model("fermion", [Bond(ties=SWAP, signs=np.diag([1, 1, 1, -1])[[0, 2, 1, 3]])])


def hopping_and_repulsion(V):
    """-(c†_a c_b + c†_b c_a) + V ν_a ν_b"""
    hamiltonian = np.diag([V, -V, -V, V]) / 4
    hamiltonian[1, 2] = hamiltonian[2, 1] = -1
    return hamiltonian


def test_a_model_is_a_model_file(driver):
    Path("model.toml").write_text("""
        statistics = "fermion"
        layers = 2
        link_energy = 0.25
        site_energy = [0, 0, 0, -1]
        bond = [{kind = "horizontal", weight = 0.75}]""")
    model = Model("fermion", [Bond("horizontal", np.float32(0.75))], layers=2, link_energy=0.25,
                  site_energy=np.array([0, 0, 0, -1]))
    result = meron.run(model, size=(4, 2), mu=1, **SHORT)
    driver.assert_gives(f"custom --model-file model.toml --size 4x2 --mu 1 {SHORT_WORDS}", result)
    assert Model.load("model.toml") == model == pickle.loads(pickle.dumps(model))
    assert Model.from_dict(result[0].parameters["model_file"]) == model
    assert meron.run(**result[0].parameters) == result
    assert eval(repr(model)) == model


def test_free_fermions_have_the_energy_of_their_levels():
    [point] = meron.run(FREE_FERMIONS, size=6, beta=1.5, method="exact")
    levels = 2 - 2 * np.cos(2 * np.pi * np.arange(6) / 6)  # of H = -Σ (K + 1 - n_a - n_b)
    assert point["energy"].mean == pytest.approx(np.mean(levels / (1 + np.exp(1.5 * levels))) - 1)


def test_a_ferromagnet_on_a_complete_graph_has_the_levels_of_its_total_spin():
    """Four spins with H = -Σ S·S = 3/2 - S(S + 1)/2, and 5, 9 and 2 states of S = 2, 1 and 0."""
    weights = np.array([5, 9, 2]) * np.exp([3, 1, 0])
    fourth, second = weights @ [34 / 5, 2 / 3, 0], weights @ [2, 2 / 3, 0]
    point = meron.run(Model("boson", [Bond("crossed", 0.5)]), lattice=nx.complete_graph("abcd"),
                      beta=1, measure="binder_ratio", order="uniform", sweeps=4000)[0]
    ratio = point["binder_ratio"]
    assert ratio.error < 0.02
    assert abs(ratio.mean - fourth * weights.sum() / second**2) < 4.5 * ratio.error


def test_matrices():
    model = Model("boson", [Bond("horizontal", 0.5), Bond("frozen", 2, link_type=1),
                            Bond("broken", 0.1, place="odd_site", direction=-1)], link_energy=0.25)
    heisenberg = hopping_and_repulsion(2) / 2
    assert np.array_equal(model.link_hamiltonian(), heisenberg)
    assert model.link_hamiltonian(eta=-1)[1, 2] == 0.5
    assert np.array_equal(model.link_hamiltonian(link_type=1), heisenberg - np.diag([0, 2, 2, 0]))
    assert np.array_equal(model.site_hamiltonian(1), [[-0.1, 0.1], [0.1, -0.1]])
    assert np.allclose(np.linalg.eigvalsh(model.transfer_matrix(2)), np.exp([-0.5] * 3 + [1.5]))
    assert np.allclose(model.site_transfer_matrix(2, 0), np.eye(2))

    layered = Model("boson", model.bonds, layers=2, link_energy=0.25)
    with pytest.raises(ValueError, match=r"use model.bond_set\(\)"):
        layered.link_hamiltonian()
    assert layered.bond_set() == model


def test_find_weights():
    found = meron.find_weights(hopping_and_repulsion(3), "fermion")
    assert [bond.kind for bond in found.bonds] == ["horizontal", "frozen"]
    assert [bond.weight for bond in found.bonds] == [1, 0.5]
    assert found.link_energy == 0.75

    candidates = [Bond("vertical"), Bond(ties=SWAP, name="swap"), Bond("crossed"),
                  Bond("horizontal")]
    found = meron.find_weights(hopping_and_repulsion(1), "boson", candidates)
    assert [bond.name or bond.kind for bond in found.bonds] == ["swap", "horizontal"]
    assert np.allclose(found.link_hamiltonian(), hopping_and_repulsion(1))


@pytest.mark.parametrize("hamiltonian, reason", [
    (hopping_and_repulsion(1), 'needs a negative weight, such as -0.5'),
    (-hopping_and_repulsion(3), "whose element there is -1"),
    (hopping_and_repulsion(3) + np.diag([1, 0, 0, 0]), "the closest one misses h(0, 0) by 0.5"),
    (np.triu(hopping_and_repulsion(3)), "not Hermitian"),
    (np.full((4, 4), np.nan), "finite numbers"),
    (1j * np.eye(4), "real numbers"),
    (np.eye(2), "4x4"),
])
def test_find_weights_says_why_there_are_none(hamiltonian, reason):
    with pytest.raises(ValueError) as caught:
        meron.find_weights(hamiltonian, "fermion", [Bond("horizontal"), Bond("frozen")])
    assert reason in str(caught.value)


def test_the_meron_conditions_depend_on_the_lattice():
    model = Model("fermion", [Bond("horizontal"), Bond("frozen_alike")])
    on_chain = meron.check_meron_conditions(model, size=4, boundary="open", configurations=10_000)
    assert on_chain and on_chain.failed_condition is None and "hold" in repr(on_chain)
    on_ring = meron.check_meron_conditions(model, nx.cycle_graph(4))
    assert not on_ring and on_ring.failed_condition == 2 and "frozen alike" in on_ring.verdict
    assert meron.check_meron_conditions(FREE_FERMIONS, configurations=100_000)
    assert meron.check_meron_conditions(Model("fermion", [Bond("crossed")])).failed_condition == 1


@pytest.mark.parametrize("make, message", [
    (lambda: Model("fermions and bosons", []), "statistics"),
    (lambda: Model("boson", [Bond("horizontl")]), "did you mean horizontal?"),
    (lambda: Model("boson", [Bond("horizontal", -1)]), "weight = -1 is negative"),
    (lambda: Model("boson", [Bond("horizontal", float("nan"))]), 'weight = "nan" is not a number'),
    (lambda: Model("boson", [Bond(ties=SWAP, signs=np.eye(4))]), "the ties"),
    (lambda: Model("boson", [Bond()]), "neither a kind nor ties"),
    (lambda: Model("boson", Bond("horizontal")), "is no list of meron.Bond"),
    (lambda: Model("boson", [], site_energy=[0, 1, 2]), "has 3 values"),
    (lambda: Model.load("missing.toml"), "missing.toml"),
    (lambda: FREE_FERMIONS.link_hamiltonian(eta=0), "no hopping sign"),
    (lambda: meron.run(FREE_FERMIONS, model_file="a.toml"), "model-file does not go with"),
    (lambda: meron.check_meron_conditions(FREE_FERMIONS, size=[4, 6]), "one lattice at a time"),
    (lambda: meron.check_meron_conditions(FREE_FERMIONS, beta=1), "does not describe a lattice"),
    (lambda: meron.run(FREE_FERMIONS, lattice=nx.cycle_graph(3), beta=1), "0 - 1 - 2 - 0"),
    (lambda: Lattice(nx.Graph(["ab", "bb"])), "site k is list(graph.nodes)[k]"),
    (lambda: Lattice([(0, 1), (1, 2, -1)]), "the link '1 2 -1': coupling = -1 is negative"),
    (lambda: Lattice([(0, 1.5)]), "1.5"),
    (lambda: Lattice([(0, 1), (1, "b")]), "site = 'b'"),
    (lambda: Lattice({"source": [0, 1], "target": [1, 2]}), "the neighbours of every node"),
    (lambda: Lattice(np.nonzero(nx.to_numpy_array(nx.cycle_graph(6)))), "transpose it"),
    (lambda: Lattice([0, 1]), "is not (a, b)"),
    (lambda: Lattice(nx.Graph([(0, 1, {"weight": "1\n1 2"})])), "coupling"),
    (lambda: Lattice(np.eye(5)), "joins a site to itself"),
    (lambda: Lattice(np.eye(5, k=1) + 2 * np.eye(5, k=-1)), "make them equal"),
    (lambda: Lattice([]), "there are no links"),
    (lambda: Lattice(3), "is no lattice"),
    (lambda: meron.run("hubbard", lattice=[(0, 1)], size=2, beta=1), "are both given"),
    (lambda: meron.run("hubbard", lattice=[(0, 1)], first_site=1), "from 1 to"),
    (lambda: meron.run("hubbard", lattice=Lattice([(0, 1)]), first_site=1), "give it to that"),
    (lambda: meron.run("hubbard", lattice=[(0, 1)], site_mu={0: 1}), "no value for 1"),
])
def test_bad_models_and_lattices_are_refused(make, message):
    with pytest.raises(ValueError, match=re.escape(message)):
        make()


LINKS = [(0, 1, 1), (0, 3, 1 / 3), (1, 2, 0.5), (2, 3, 2)]
GRAPH = nx.Graph()
GRAPH.add_nodes_from(range(4))
GRAPH.add_weighted_edges_from(LINKS)


@pytest.mark.parametrize("graph", [
    LINKS, np.array(LINKS), Lattice(iter(LINKS)), GRAPH.edges(data=True),
    pd.DataFrame(LINKS, columns=["source", "target", "weight"])[["weight", "source", "target"]],
    nx.to_numpy_array(GRAPH), GRAPH, nx.MultiGraph(GRAPH), GRAPH.to_directed(),
    nx.relabel_nodes(GRAPH, {0: "a #", 1: (1, 2), 2: 0, 3: frozenset()}),
], ids=lambda graph: type(graph).__name__)
def test_all_forms_of_a_graph_are_the_file_of_its_links(driver, graph):
    Path("links.txt").write_text("".join(f"{a} {b} {J}\n" for a, b, J in LINKS))
    result = meron.run("heisenberg", lattice=graph, **SHORT)
    driver.assert_gives(f"heisenberg --links links.txt --links-format list {SHORT_WORDS}", result)
    assert meron.run("heisenberg", links=graph, **SHORT) == result
    assert meron.run(**result[0].parameters) == result


def test_signs_types_crossings_and_isolated_sites():
    graph = nx.Graph([(2, 1, {"sign": -1}), (1, 0, {"type": 1, "crossing_x": 1})])
    graph.add_node(3)
    [point] = meron.run("spinless", lattice=graph, beta=1, method="exact")
    listed = Lattice([(2, 1, 1, -1), (1, 0, 1, 1, 1, {"type": 1})], sites=4)
    assert meron.run("spinless", lattice=listed, beta=1, method="exact")[0] == point
    assert point.parameters["link_list"][0] == "sites 4" and not point.warnings
    assert Lattice(graph).nodes == (0, 1, 2, 3) and "4 sites, 2 links" in repr(listed)
    assert "4 sites, 3 links" in repr(Lattice(np.array(nx.to_numpy_array(nx.path_graph(4)), bool)))
    assert "3 sites, 2 links" in repr(Lattice(np.array([[0, 1], [1, 2]])))


def test_values_on_labelled_sites():
    lattice = Lattice(nx.path_graph("cab"))
    [point] = meron.run("hubbard", lattice=lattice, site_mu={"a": 0, "b": 9, "c": -9}, beta=2,
                        method="exact", measure="local_density")
    density = dict(zip(lattice.nodes, point["local_density"].mean))
    assert density["c"] < 0.5 < density["a"] < 1.5 < density["b"]
    assert point.parameters["site_mu"] == [-9, 0, 9]
