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

paper_model = meron.Model("fermion", [meron.Bond("horizontal", 1)], layers=2, link_energy=0.25)
print(meron.run(paper_model, size=(2, 2), beta=2, mu=1, U=-1, method="exact"))

V = 3
hamiltonian = np.diag([V, -V, -V, V]) / 4
hamiltonian[1, 2] = hamiltonian[2, 1] = -1
spinless = meron.find_weights(hamiltonian, "fermion")
print(spinless, meron.check_meron_conditions(spinless, lattice="honeycomb"))

cube = meron.Lattice(networkx.hypercube_graph(3))
print(meron.run("heisenberg", lattice=cube, beta=2, method="exact"))
