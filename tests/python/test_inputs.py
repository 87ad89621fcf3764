"""Graphs and values per site in the forms that other libraries give them."""

import re
import warnings
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import meron

pytestmark = pytest.mark.filterwarnings("error::meron.DoubtWarning")

RING = nx.to_numpy_array(nx.cycle_graph(6))
CHAIN = nx.to_numpy_array(nx.path_graph(3))
STAR = nx.Graph([("b", "a"), ("b", "c")])
MU = {"a": 1, "b": 0, "c": 0}


def kind(value):
    return type(value).__name__


def energy(model="heisenberg", **options):
    return meron.run(model, beta=2, method="exact", progress=False, **options)[0]["energy"].mean


def site_mu(value, **options):
    [point] = meron.run("hubbard", site_mu=value, beta=1, method="exact", **options)
    return point.parameters["site_mu"]


@pytest.mark.parametrize("links", [
    np.argwhere(RING), nx.to_pandas_edgelist(nx.cycle_graph(6).to_directed()),
    nx.to_pandas_edgelist(nx.DiGraph(RING)), list(nx.cycle_graph("abcdef").to_directed().edges),
    zip(*np.nonzero(RING)),
], ids=kind)
def test_links_in_both_directions_count_once(links):
    with pytest.warns(meron.DoubtWarning, match="both directions, and was counted once"):
        assert energy(lattice=links) == pytest.approx(-0.35028, abs=1e-5)


def test_the_format_settles_a_doubt_about_a_list():
    links = np.argwhere(RING)
    assert energy(lattice=links, links_format="both-directions") == pytest.approx(energy(size=6))
    assert energy(lattice=links, links_format="list") == pytest.approx(-0.88755, abs=1e-5)
    neighbours = [[(k + 1) % 6, (k - 1) % 6] for k in range(6)]
    assert energy(lattice=neighbours, links_format="neighbours") == pytest.approx(energy(size=6))
    for double, words in [([(0, 1), (1, 0)], "counted twice"), ([(0, 1)] * 2, "more than once")]:
        with pytest.warns(meron.DoubtWarning, match=words):
            assert energy(lattice=double) == pytest.approx(energy(lattice=[(0, 1, 2)]))


@pytest.mark.parametrize("chain", [
    CHAIN.tolist(), list(CHAIN), np.triu(CHAIN).tolist(), CHAIN.view(np.matrix), CHAIN > 0,
    pd.DataFrame(CHAIN), pd.DataFrame(CHAIN, columns=list("xyz")),
    pd.DataFrame(CHAIN, columns=list("012")), nx.to_pandas_adjacency(STAR)[["c", "b", "a"]],
    [(1, 2), (0, 1)], STAR.edges, STAR.edges(), STAR.adj, nx.MultiGraph(STAR).edges,
    nx.to_dict_of_lists(STAR),
    {(0, 1): 1, (1, 2): 1.0}, pd.Series({("a", "b"): 1, ("b", "c"): 1}), {(0, 1), (2, 1)},
    nx.to_pandas_edgelist(nx.grid_2d_graph(3, 1)),
    pd.DataFrame({"label": ["a, b", "2 #"], "i": ["Cu 1", "Cu_1"], "j": ["Cu_1", "O"]}),
    np.array([(1, 0, 1), (1, 1, 2)], dtype=[("J", float), ("i", int), ("j", int)]),
], ids=kind)
def test_all_forms_of_a_chain_of_three(chain):
    assert energy(lattice=chain) == pytest.approx(-0.256487, abs=1e-6)


def test_sparse_matrices():
    sparse = pytest.importorskip("scipy.sparse")
    for form in (sparse.csr_matrix, sparse.coo_array, sparse.dok_matrix, sparse.lil_matrix):
        assert energy(lattice=form(CHAIN)) == pytest.approx(-0.256487, abs=1e-6)
    assert site_mu(sparse.csr_matrix([[0.5, 0], [0, 2]]), size=(2, 2)) == [0.5, 0, 0, 2]


def test_the_edges_of_a_graph_keep_their_couplings():
    assert energy(lattice=nx.Graph(2 * CHAIN).edges) == energy(lattice=2 * CHAIN)


def test_sites_from_1():
    for links in [[(1, 2), (2, 3)], nx.Graph([(2, 1), (2, 3)]), CHAIN]:
        assert energy(lattice=links, first_site=1) == pytest.approx(-0.256487, abs=1e-6)
        assert site_mu({3: 7, 1: 5, 2: 6}, lattice=links, first_site=1) == [5, 6, 7]


@pytest.mark.parametrize("mu", [
    MU, pd.Series(MU), pd.Series(MU).to_frame("mu"), pd.Series([0, 1, 0]), list(MU.items()),
    pd.DataFrame({"mu": [1, 0, 0], "site": list("abc")}),
    pd.DataFrame({"spin": [3, 4, 5], "mu": [1, 0, 0]}, index=list("abc")),
], ids=kind)
@pytest.mark.parametrize("file", [False, True])
def test_values_follow_their_labels(mu, file):
    Path("links.csv").write_text("source,target\nb,a\nb,c\n")
    lattice = Path("links.csv") if file else STAR
    assert energy("hubbard", lattice=lattice, site_mu=mu) == pytest.approx(-1.968389, abs=1e-6)


def test_values_on_a_grid():
    grid = np.array([[0.5, 1, 2], [3, 4, 5]])
    values, lattice = grid.ravel().tolist(), {"size": (3, 2), "boundary": "open"}
    np.savetxt("mu.txt", grid)
    series = pd.Series(values)[::-1]
    for mu in [grid, grid.tolist(), grid[None], grid.reshape(6, 1), pd.DataFrame(grid), series,
               series.to_dict(), series.rename_axis("site").rename("mu").reset_index(),
               {(x, y): grid[y, x] for x in range(3) for y in range(2)}, Path("mu.txt")]:
        assert site_mu(mu, **lattice) == values, mu
    assert site_mu(grid.T, site_mu_format="transposed", **lattice) == values
    with pytest.warns(meron.DoubtWarning, match="transposed"):
        site_mu(grid.T, **lattice)
    with pytest.warns(meron.DoubtWarning, match="labels such as 'u' that name no site"):
        assert site_mu(pd.Series(values, list("uvwxyz")), **lattice) == values


@pytest.mark.parametrize("mu, message", [
    (pd.Series({"a": 1, "b": 0, "C": 0}), "a value for 'C'"),
    (pd.Series({"a": 1, "b": 0}), "no value for 'c'"),
    (pd.Series([1, 2, 3, 4], list("abca")), "a label twice"),
    ([[1, 2], 3], "mixes lists and numbers"),
])
def test_values_that_miss_their_sites_are_refused(mu, message):
    with pytest.raises(ValueError, match=re.escape(message)):
        site_mu(mu, lattice=STAR)


def test_each_run_of_a_loop_warns_with_its_parameters():
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("default")
        for temperature in (1, 2, 2):
            [point] = meron.run("heisenberg", size=4, temperature=temperature, sweeps=1, chains=1)
    texts = [str(one.message) for one in caught if str(one.message).startswith(point.warnings[0])]
    assert [re.search(r"temperature=(\S+)", text)[1] for text in texts] == ["1", "2", "2"]
