"""From a Hamiltonian to its critical point: the code of docs/tutorial.md."""

import meron
from meron import Term

model = meron.Model("boson", terms=[Term("Z Z", -1), Term("X", "-gamma")], parameters={"gamma": 3})
scan = meron.run(model, lattice="square", size=[6, 8, 12, 16, 24], beta="L/4",
                 gamma="2.96:3.12:0.04", measure="binder_ratio", sweeps=2500)
fits = meron.fit("crossing", scan, size_ratio=2)
print("Γ_c =", fits[0]["critical_point"])
meron.plot(fits, output="critical_point.png")

sampled, exact = (meron.run(model, size=(4, 2), beta=1, measure="binder_ratio", method=method)[0]
                  for method in ["auto", "exact"])
for name in ["energy", "uniform_susceptibility", "binder_ratio"]:
    print(name, sampled[name], exact[name])
    assert abs(sampled[name].mean - exact[name].mean) < 4 * sampled[name].error

assert abs(fits[0]["critical_point"].mean - 3.04433) < 4 * fits[0]["critical_point"].error < 0.04
