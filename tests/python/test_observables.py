"""Observables of your own, against the built-in ones and against exact diagonalisation."""

import math
import os
import signal
import threading
from pathlib import Path

import numpy as np
import pytest

import meron

RING = {"size": 4, "beta": 1, "chains": 1, "progress": False}


def same(own, built_in):
    """From the same sweeps, and so to rounding."""
    assert np.allclose(own.mean, built_in.mean, rtol=1e-9, atol=1e-12)
    assert np.allclose(own.error, built_in.error, rtol=1e-6, atol=1e-12)


def agree(point, exact, names, precision):
    for name in names:
        scale = max(1, np.max(np.abs(exact[name].mean)))
        assert np.all(point[name].error < precision * scale), name
        deviation = abs(point[name].mean - exact[name].mean)
        assert np.all(deviation < 4.5 * point[name].error + 1e-9), name


def order(sweep):
    moments = sweep.moments(nu=sweep.sublattice)
    return {"m2": moments.second / sweep.sites, "m4": moments.fourth / sweep.sites**2}


ORDER = meron.Observable(order, fourth_moments=True, derived={"binder": lambda m2, m4: m4 / m2**2})


@pytest.mark.parametrize("options", [{"method": "meron-sectors"}, {"method": "exact"}])
def test_moments_equal_built_in_observables_among_merons(options):
    [point] = meron.run("spinless", size=(4, 2), beta=1.5, sweeps=400, observables=ORDER, **options,
                        measure=["staggered_structure_factor", "binder_ratio"])
    same(point["m2"], point["staggered_structure_factor"])
    same(point["binder"], point["binder_ratio"])
    if options["method"] != "exact":
        assert point["sector_time_2"].mean > 0.02
        assert point["m2"].tau == pytest.approx(point["staggered_structure_factor"].tau)


def waves(sweep):
    k = 2 * np.pi * np.arange(sweep.sites) / sweep.sites
    phases = np.exp(1j * np.outer(k, sweep.positions[:, 0]))
    return {"n": sweep.moments(np.eye(sweep.sites)).first,
            "nn": sweep.moments(phases[1:]).second / sweep.sites,
            "ss": sweep.table(sweep.moments(spin=phases[1:]).second / sweep.sites, k_x=k[1:])}


@pytest.mark.parametrize("options", [
    {"mu": 1}, {"mu": 0.1}, {"mu": 0.5, "U": 2, "field": 0.7}, {"mu": 1, "method": "bridge"},
    {"mu": 1, "field": 0.3, "method": "exact"}, {"mu": 1, "method": "exact"}])
def test_arrays_equal_built_in_tables_with_light_and_marked_loops(options):
    [point] = meron.run("hubbard", **RING, **options, sweeps=300, observables=waves,
                        measure=["local_density", "density_correlation", "spin_correlation"])
    same(point["n"], point["local_density"])
    for own, name in [("nn", "density_structure_factor"), ("ss", "spin_structure_factor")]:
        assert np.allclose(point[own].mean, point[name].mean[1:], rtol=1e-9)
        assert np.allclose(point[own].error, point[name].error[1:], rtol=1e-6)
    assert list(point["nn"]["index"]) == [0, 1, 2]
    assert point["ss"].where(k_x="pi").mean == point["ss"].mean[1]


@pytest.mark.parametrize("options", [{}, {"time_steps": 8, "mu": 0}, {"method": "exact"}])
def test_a_moment_over_time_is_a_susceptibility(options):
    def chi(sweep):
        second = sweep.moments(spin=sweep.sublattice, over_time=True).second
        return sweep.beta * second / sweep.sites

    [point] = meron.run("hubbard", **RING | {"mu": 1, "beta": 1.5} | options, sweeps=300,
                        observables=meron.Observable(chi, over_time=True))
    same(point["chi"], point["staggered_spin_susceptibility"])


def test_the_powers_of_one_layer_and_the_meron_worm_agree_with_exact_values():
    def up(sweep):
        weights = np.array([1, 0.5, 0, -0.3])
        x = sweep.moments(weights / 2, spin=weights)
        return {"powers": [x.first, x.second, x.third, x.fourth], "shifted": 2 - x.first}

    options = RING | {"mu": 0.6, "field": 0.8,
                      "observables": meron.Observable(up, fourth_moments=True)}
    [exact] = meron.run("hubbard", **options, method="exact")
    agree(meron.run("hubbard", **options, sweeps=4000)[0], exact, ["powers", "shifted"], 0.03)
    assert exact["shifted"].mean == pytest.approx(2 - exact["powers"].mean[0])

    options = RING | {"observables": {"half": lambda sweep: sweep.moments([1, 1, 0, 0]).second}}
    agree(meron.run("spinless", **options, method="meron-worm", sweeps=3000)[0],
          meron.run("spinless", **options, method="exact")[0], ["half"], 0.02)


def histogram(sweep):
    n = sweep.occupations
    values = {"first_two": np.arange(2 * sweep.layers + 1) == n[0] + n[1], "n": n}
    return values | ({"up": sweep.spins[0] > 0} if sweep.layers <= 2 else {})


@pytest.mark.parametrize("model, options", [
    ("heisenberg", {"beta": 0.2}), ("heisenberg", {"field": 1.5}),
    ("hubbard", {"boundary": "open", "mu": 0.5, "U": 1, "field": 1}),
    ("hubbard", {"boundary": "open", "mu": 0.5, "method": "bridge"}),
    ("flavours", {"size": 2, "boundary": "open", "mu": 1, "beta": 0.2})])
def test_snapshots_have_the_exact_distribution(model, options):
    options = RING | options | {"observables": histogram, "measure": "local_density"}
    [exact] = meron.run(model, **options | {"method": "exact"})
    assert np.allclose(exact["n"].mean, exact["local_density"].mean)
    assert exact["first_two"].mean.sum() == pytest.approx(1)
    [point] = meron.run(model, **options, sweeps=4000)
    agree(point, exact, {"first_two", "n", "up"} & set(exact), 0.025)


def test_plain_values_get_the_weight_once():
    def bonds(sweep):
        assert len(sweep.bond_places["time"]) == sweep.bonds.sum()
        assert sweep.clusters["length"].sum() == pytest.approx(sweep.sites * sweep.beta)
        assert sweep.cluster_of_site.max() < len(sweep.clusters["sign"])
        energy = (len(sweep.links) / 2 - sweep.bonds.sum() / sweep.beta) / sweep.sites
        return {"plain": energy, "weighted": sweep.weight * energy}

    [point] = meron.run("spinless", **RING, method="meron-sectors", sweeps=500,
                        observables=meron.Observable(bonds, bond_places=True))
    assert point["sector_time_2"].mean > 0.02
    same(point["plain"], point["energy"])
    same(point["weighted"], point["energy"])


def test_they_get_warnings_files_bins_and_a_disorder_average():
    own = {"one": lambda sweep: 1, "n": lambda sweep: sweep.moments(np.eye(4)).first,
           "mean": lambda sweep: np.mean(sweep.moments(np.eye(4)).first)}
    with pytest.warns(meron.DoubtWarning, match="never changed one"):
        [point] = meron.run("hubbard", **RING, mu=1, disorder=1, realizations=3, sweeps=200,
                            observables=own, csv="a.csv", bins=True, table_bins=True,
                            measure="local_density")
    same(point["n"], point["local_density"])
    assert point["mean"].mean == pytest.approx(point["n"].mean.mean())
    assert point["one"].doubts and point["n"].bins.shape == (3, 4)
    assert "mean_jackknife" in point.bins and Path("a.n.csv").exists()


@pytest.mark.parametrize("method", ["auto", "exact"])
def test_they_go_with_a_fixed_density_and_the_entropy(method):
    [point] = meron.run("hubbard", **RING, density=1.2, method=method, sweeps=200, region="half",
                        measure=["local_density", "renyi_entropy"], observables=waves)
    same(point["n"], point["local_density"])
    assert point["n"].mean.mean() == pytest.approx(1.2, abs=0.05)


@pytest.mark.parametrize("model, options, function, message", [
    ("hubbard", {}, lambda s: s.occupations, "all positive.*sweep.moments"),
    ("heisenberg", {"time_steps": 4}, lambda s: s.occupations, "time-steps = 4"),
    ("heisenberg", {"time_steps": 4}, lambda s: s.moments(1).first, "time-steps = 4"),
    ("heisenberg", {"method": "broken-bonds"}, lambda s: 1, "across the field"),
    ("heisenberg", {"method": "exact"}, lambda s: s.bonds, "exact has no bonds"),
    ("flavours", {"flavours": 6, "boundary": "open"}, lambda s: s.occupations, "limited to 4"),
    ("flavours", {}, lambda s: s.moments(spin=1).first, "no spin"),
    ("spinless", {}, lambda s: s.moments(1).fourth, "fourth_moments=True"),
    ("spinless", {}, lambda s: s.moments(1, over_time=True).first, "over_time=True"),
    ("spinless", {}, lambda s: s.bond_places, "bond_places=True"),
    ("spinless", {}, lambda s: s.moments([1, 2]).first, "each of the 4 sites"),
    ("spinless", {}, lambda s: s.moments(1j).first, "complex"),
    ("spinless", {}, lambda s: None, "NoneType"),
    ("spinless", {}, lambda s: {"energy": 1}, "'energy' already"),
    ("spinless", {"method": "exact"}, lambda s: {"energy": 1}, "'energy' already"),
    ("spinless", {}, lambda s: {"beta": 1}, "another meaning"),
    ("spinless", {}, lambda s: {"../a": [1]}, "cannot be called"),
    ("spinless", {}, lambda s: np.bincount([s.bonds.sum()]), r"shape \(1,\).*minlength"),
    ("spinless", {}, lambda s: {"a" if s.is_trial else "b": 1}, "were a and are now b"),
    ("spinless", {}, lambda s: math.nan, "not finite"),
    ("spinless", {}, meron.Observable(lambda s: 1, derived={"b": lambda c: c}), "argument c"),
    ("spinless", {}, "energy", "no function")])
def test_what_cannot_be_right_is_refused(model, options, function, message):
    with pytest.raises(ValueError, match=message):
        meron.run(model, **RING | options, sweeps=50, observables={"mine": function})


@pytest.mark.parametrize("misuse", [lambda x: x**2, lambda x: x * x, lambda x: 1 / x, np.sqrt,
                                    float, abs, lambda x: x > 0, lambda x: np.array([x])])
def test_a_moment_allows_only_what_is_linear(misuse):
    with pytest.raises(TypeError):
        meron.run("spinless", **RING, observables={"a": lambda s: misuse(s.moments(1).second)})


def test_ctrl_c_in_the_function_loses_nothing_and_threads_change_nothing():
    calls = []

    def interrupted(sweep):
        calls.append(threading.get_ident())
        if len(calls) == 300:
            os.kill(os.getpid(), signal.SIGINT)
        return histogram(sweep)

    options = RING | {"chains": 3, "sweeps": 300,
                      "observables": meron.Observable(interrupted, version="1")}
    with pytest.raises(KeyboardInterrupt) as caught:
        meron.run("heisenberg", **options, checkpoint="run", threads=3)
    assert not caught.value.result[0].complete
    resumed = meron.run("heisenberg", **options, checkpoint="run", threads=2)
    assert len(calls) < 900 + 30 and set(calls) == {threading.get_ident()}
    assert resumed == meron.run("heisenberg", **options, threads=1)


@pytest.mark.parametrize("method", ["auto", "exact"])
def test_an_exception_is_raised_as_it_is_with_the_finished_points(method):
    def failing(sweep):
        return 1 / int(sweep.is_trial or sweep.sites == 6)

    options = RING | {"size": [6, 4], "method": method, "sweeps": 100, "threads": 1}
    with pytest.raises(ZeroDivisionError) as caught:
        meron.run("heisenberg", **options, observables=failing, checkpoint="run")
    assert [point.complete for point in caught.value.result][1:] == [False]
    assert caught.traceback[-1].name == "failing"


@pytest.mark.parametrize("kind", [KeyboardInterrupt, SystemExit])
def test_a_function_that_never_returns_leaves_a_result_and_frees_the_checkpoint(kind):
    def run(ends):
        started = []

        def mine(sweep):
            started.append(not sweep.is_trial)
            if any(started) and not ends:
                raise kind
            return 1

        return meron.run("spinless", **RING | {"chains": 3}, sweeps=40, checkpoint="run",
                         observables=meron.Observable(mine, version="1"))

    with pytest.raises(kind) as caught:
        run(False)
    assert not caught.value.result[0].complete and run(True)[0].complete


def test_a_checkpoint_knows_the_function_and_the_values_that_it_names():
    def run(weights, power="second"):
        def mine(sweep):
            return getattr(sweep.moments(weights), power)

        return meron.run("spinless", **RING, sweeps=40, checkpoint="run", observables=mine)

    first = run(np.arange(4))
    assert run(np.arange(4)) == first
    for other in [(np.ones(4),), (np.arange(4), "first")]:
        with pytest.raises(ValueError, match="version of your observables"):
            run(*other)
