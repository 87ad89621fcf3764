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


def write(path, points):
    path.write_text(json.dumps({"format": 1, "version": "1.0.0", "points": points}))
    return str(path)
