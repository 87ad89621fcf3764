"""The module's parts, one after the other: the code of docs/python.md."""

import math

import networkx
import numpy as np

import meron

result = meron.run("hubbard", size=(8, 8), beta=[1, 1.9], mu=1, sweeps=250, seed=3)
print(result[1]["pair_susceptibility"].mean)

try:
    result = meron.run("heisenberg", size=(4, 4), beta=4, sweeps=1000, checkpoint="run")
except KeyboardInterrupt as stop:
    result = getattr(stop, "result")  # the same call carries on from the checkpoint

[point] = meron.run("hubbard", size=(4, 4), beta=2, mu=1, sweeps=250, measure="green_function")
green = point["green_function_k"].where(k_x=math.pi, k_y=0)
print(green["tau"], green.mean, green.covariance)

print(meron.fit("gap", point, where={"dx": 0, "dy": 0})[0]["gap"])
meron.plot("green_function", point, where={"dx": 0, "dy": 0}, log="y", output="green.png")


def order(sweep: meron.Sweep) -> dict[str, object]:
    staggered = sweep.moments(nu=sweep.sublattice)
    return {"m2": staggered.second, "m4": staggered.fourth}


mine = meron.Observable(order, fourth_moments=True, derived={"binder": lambda m2, m4: m4 / m2**2})
print(meron.run("spinless", size=(4, 4), beta=1, sweeps=1000, observables=mine)[0]["binder"])


def histogram(sweep: meron.Sweep) -> object:
    values = np.arange(sweep.sites + 1) - sweep.sites / 2
    return sweep.table(values == sweep.spins @ sweep.sublattice, staggered=values)


result = meron.run("heisenberg", size=(4, 4), beta=2, sweeps=1000, observables=histogram)
meron.plot("histogram", result, output="histogram.png")

jobs = [meron.run("heisenberg", size=(4, 4), beta=2, sweeps=500, seed=seed) for seed in (1, 2)]
print(meron.merge(jobs))

paper_model = meron.Model("fermion", [meron.Bond("horizontal", 1)], layers=2, link_energy=0.25)
print(meron.run(paper_model, size=(2, 2), beta=2, mu=1, U=-1, method="exact"))

V = 3
hamiltonian = np.diag([V, -V, -V, V]) / 4
hamiltonian[1, 2] = hamiltonian[2, 1] = -1
spinless = meron.find_weights(hamiltonian, "fermion")
print(spinless, meron.check_meron_conditions(spinless, lattice="honeycomb"))

xy = meron.Model("boson", terms=[meron.Term("S+ S-", "-t", plus_hc=True), meron.Term("Sz", "-h")],
                 parameters={"t": 1, "h": 0})
print(meron.run(xy, size=(4, 2), beta=2, h=[0.5, 1], method="exact"), xy.bond_set())

L = 48
links = [(2 * x + a, 2 * ((x + 1) % L) + b) for x in range(L) for a in (0, 1) for b in (0, 1)]
chain = meron.run("xxz", lattice=links, beta=16, measure="spin_time_correlation", sweeps=3000)
gap = meron.fit("gap", chain, where={"staggered": 1})[0]["gap"]
print(gap)
assert abs(gap.mean - 0.41048) < 4 * gap.error < 0.1

cube = meron.Lattice(networkx.hypercube_graph(3))
print(meron.run("heisenberg", lattice=cube, beta=2, method="exact"))
