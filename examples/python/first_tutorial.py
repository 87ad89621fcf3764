"""From a run of the paper's model to its transition: the code of docs/tutorial.md."""

import meron

ring = meron.run("hubbard", size=4, temperature=0.5, mu=1, sweeps=5000)[0]
exact = meron.run("hubbard", size=4, temperature=0.5, mu=1, method="exact")[0]
for name in ["density", "pair_susceptibility"]:
    print(name, ring[name], exact[name])
    assert abs(ring[name].mean - exact[name].mean) < 4 * ring[name].error

scan = meron.run("hubbard", lattice="square", size=[8, 12, 24], temperature="0.49:0.58:0.03", mu=1,
                 chains=1, sweeps=1000)
scan.save("stiffness.json")
meron.plot("scaled_stiffness", scan, against="temperature", output="stiffness.png")

fits = meron.fit("transition", scan)
print("T_c =", fits[0]["critical_temperature"])
meron.plot(fits, output="transition.png")
