"""Result files with known laws, for the tests of the fits and the plots."""

import cmath
import json
import math

CRITICAL = 0.53


def gamma(temperature):
    return 2 - 0.25 * temperature / CRITICAL


def stiffness(size, temperature):
    if temperature > 0.6:
        return 2 * math.exp(-size / 60)
    root = cmath.sqrt(4 * (CRITICAL - temperature))
    return 2 + (root / cmath.tanh(root * math.log(size / 0.5))).real


def point(size, temperature, **parameters):
    values = {"pair_susceptibility": 0.6 * size ** gamma(temperature),
              "scaled_stiffness": stiffness(size, temperature),
              "density": 1.1, "double_occupancy": 1 - temperature / 10}
    return {"parameters": {"model": "hubbard", "mu": 1.0, "size": [size, size],
                           "beta": 1 / temperature, "seed": 1, "sweeps": 100 * size} | parameters,
            "observables": {name: {"mean": mean, "error": 0.002 * mean, "tau": 0.5}
                            for name, mean in values.items()},
            "warnings": [], "cpu_seconds": 1}


def scan(temperatures=(0.2, 0.51, 0.526, 0.54, 0.555, 0.625), **parameters):
    return [point(size, t, **parameters) for size in (8, 16, 32, 64) for t in temperatures]


def doubted_scan():
    """A scan in which only the pair susceptibility at L = 16 and 64 is doubtful."""
    points = scan([0.2])
    # As the first release wrote them: only the words tell what a warning is about.
    points[0]["warnings"] = ["a chain drifts in density, scaled_stiffness; use more sweeps"]
    points[1]["warnings"] = ["a chain drifts in density, pair_susceptibility; use more sweeps"]
    for doubted, subject in zip(points[2:], ["density", "pair_susceptibility"]):
        doubted["warnings"] = ["take care"]
        for name, estimate in doubted["observables"].items():
            estimate["doubts"] = ["take care"] if name == subject else []
    return points


def nested(path, depth):
    """A result with a parameter that is a list within lists."""
    write(path, scan([0.2], deep="here"))
    path.write_text(path.read_text().replace('"here"', "[" * depth + "]" * depth))
    return str(path)


def write(path, points):
    path.write_text(json.dumps({"format": 1, "version": "1.0.0", "points": points}))
    return str(path)
