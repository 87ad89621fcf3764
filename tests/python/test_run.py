"""Keywords become the driver's options, and give its numbers, files and messages."""

import datetime
import re
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

import meron

SMALL = {"size": (4, 2), "beta": 1, "sweeps": 50, "warmup": 20, "chains": 1}
SMALL_WORDS = "--size 4x2 --beta 1 --sweeps 50 --warmup 20 --chains 1"


def test_an_estimate_has_the_numbers_of_the_driver(driver):
    result = meron.run("hubbard", size=(4, 4), beta=1.9, mu=1, sweeps=200, seed=3)
    [point] = driver.json("hubbard --size 4x4 --beta 1.9 --mu 1 --sweeps 200 --seed 3")["points"]
    assert len(result) == 1 and list(result[0]) == list(point["observables"])
    for name, expected in point["observables"].items():
        found = result[0][name]
        assert [found.mean, found.error, found.tau, list(found.doubts)] == list(expected.values())


@pytest.mark.parametrize("model, keywords, words", [
    ("hubbard", {"size": [(4, 2), "2x2", [4]], "mu": range(2)}, "--size 4x2 2x2 4 --mu 0 1"),
    ("hubbard", {"size": np.array([2, 4]), "lattice": "square"}, "--size 2 4 --lattice square"),
    ("hubbard", {"size": np.array([[4, 2], [2, 2]])}, "--size 4x2 2x2"),
    ("hubbard", {"size": (np.int8(4), 2.0), "mu": np.array(0.1 + 0.2), "U": np.float32(-0.1)},
     "--size 4x2 --mu 0.30000000000000004 --U -0.10000000149011612"),
    ("hubbard", {"size": 4, "mu": (Fraction(1, 4), 1e-7), "seed": 2**64 - 1, "field": None},
     "--size 4 --mu 0.25 1e-7 --seed 18446744073709551615"),
    ("hubbard", {"size": 4, "site_mu": np.linspace(0, 0.75, 4), "measure": {"local_density"}},
     "--size 4 --site-mu 0,0.25,0.5,0.75 --measure local_density"),
    ("hubbard", {"size": 4, "mu": 1, "disorder": 1, "realizations": 3, "threads": 2},
     "--size 4 --mu 1 --disorder 1 --realizations 3"),
    ("hubbard", {"size": (4, 2), "measure": "green_function", "wave_vectors": ("pi/2", 0)},
     "--size 4x2 --measure green_function --wave-vectors pi/2,0"),
    ("hubbard", {"size": (4, 2), "measure": "green_function",
                 "wave_path": np.array([[0, 0], [-3.142, 0]])},
     "--size 4x2 --measure green_function --wave-path 0,0 -3.142,0"),
    ("spinless", {"size": (4, 4), "pi_flux": np.True_, "V": "2:3:0.5"},
     "--size 4x4 --pi-flux --V 2 2.5 3"),
    ("heisenberg", {"size": (4, 2), "boundary": ("periodic", "open"), "couplings": [1, 0.5],
                    "pi_flux": False, "field": (h for h in [0, 1])},
     "--size 4x2 --boundary periodic,open --couplings 1,0.5 --field 0 1"),
    ("flavours", {"size": 4, "flavours": 2, "time_steps": 8.0}, "--size 4 --flavours 2 "
     "--time-steps 8"),
    ("hubbard", {"size": 4, "measure": ["green_function", "binder_ratio"], "time_intervals": 4},
     "--size 4 --measure green_function,binder_ratio --time-intervals 4"),
])
def test_values_of_all_types_give_the_result_of_the_driver(driver, model, keywords, words):
    result = meron.run(model, beta=1, sweeps=1e2, warmup=20, chains=2, **keywords)
    driver.assert_gives(f"{model} --beta 1 --sweeps 100 --warmup 20 --chains 2 {words}", result)


def test_the_exact_method(driver):
    result = meron.run("hubbard", size=[2, 4], temperature=0.7, disorder=[0, 1], realizations=2,
                       method="exact", measure="local_density")
    driver.assert_gives("hubbard --size 2 4 --temperature 0.7 --disorder 0 1 --realizations 2 "
                        "--method exact --measure local_density", result)
    assert result[0]["energy"].error == 0 and np.isnan(result[0]["energy"].tau)


def test_a_target_error_and_a_time_limit(driver):
    result = meron.run("heisenberg", size=4, beta=1, target_error={"energy": 0.02},
                       max_time=datetime.timedelta(hours=1))
    driver.assert_gives("heisenberg --size 4 --beta 1 --target-error energy=0.02", result)


def test_every_option_of_the_driver_is_a_documented_keyword(driver):
    options = set(re.findall(r"^  --([\w-]+)", driver.run("--help").stdout, re.MULTILINE))
    assert len(options) > 40
    for option in options - {"version"}:
        assert f"\n        {option.replace('-', '_')} " in meron.run.__doc__
    assert driver.run("--version").stdout == f"meron {meron.__version__}\n"


def test_keywords_override_a_configuration_file(driver):
    Path("run.toml").write_text('model = "spinless"\npi_flux = true\ntemperature = 3\nV = 4\n')
    driver.assert_gives(f"spinless --V 4 {SMALL_WORDS}",
                        meron.run(config=Path("run.toml"), pi_flux=False, **SMALL))


def test_the_parameters_of_a_point_repeat_it():
    for point in meron.run("heisenberg", **SMALL, couplings=[1, 0.3], field=[0, 1 / 3]):
        assert meron.run(**point.parameters)[0] == point


@pytest.mark.parametrize("name", ["--a,b.json", "[1, 2].json", "β \udcff.json"])
def test_the_names_of_files_stay_text(name):
    result = meron.run("hubbard", **SMALL, output=name, csv=Path(name + ".csv"), checkpoint="-x,y")
    assert meron.load(name) == result
    assert Path(name + ".csv").read_text().startswith("point,model,")
    assert Path("-x,y/index").exists()


def test_the_driver_and_the_module_carry_on_from_each_other(driver):
    words = "hubbard --size 4x2 --beta 1 --mu 1 --warmup 20 --chains 2"
    keywords = {"size": (4, 2), "beta": 1, "mu": 1, "warmup": 20, "chains": 2, "checkpoint": "run"}
    meron.run("hubbard", **keywords, sweeps=100)
    assert driver.json(f"{words} --checkpoint run --sweeps 1")["points"][0]["parameters"][
        "sweeps"] == 100
    driver.run(f"{words} --checkpoint run --sweeps 200")
    assert meron.run("hubbard", **keywords, sweeps=1)[0].parameters["sweeps"] == 200
    driver.assert_gives(f"{words} --sweeps 300", meron.run("hubbard", **keywords, sweeps=300))


def test_runs_on_several_threads_do_not_disturb_each_other():
    def run(seed):
        return meron.run("hubbard", **SMALL, mu=1, seed=seed)

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(run, range(8))) == [run(seed) for seed in range(8)]
    assert run(0) != run(1)


@pytest.mark.parametrize("keywords, words", [
    ({"size": (3, 3), "beta": 1}, "--size 3x3 --beta 1"),
    ({"size": [8, 8], "beta": 1}, "--size 8 8 --beta 1"),
    ({"size": (4, 2.5), "beta": 1}, "--size 4x2.5 --beta 1"),
    ({"size": 4}, "--size 4"),
    ({"size": 4, "beta": -1}, "--size 4 --beta -1"),
    ({"size": 4, "beta": float("nan")}, "--size 4 --beta nan"),
    ({"size": 4, "beta": "1,5"}, "--size 4 --beta 1,5"),
    ({"size": 4, "beta": 1, "temperature": 1}, "--size 4 --beta 1 --temperature 1"),
    ({"size": 4, "beta": 1, "V": 3}, "--size 4 --beta 1 --V 3"),
    ({"size": 4, "beta": 1, "sweeps": 2.5}, "--size 4 --beta 1 --sweeps 2.5"),
    ({"size": 4, "beta": 1, "seed": [1, 2]}, "--size 4 --beta 1 --seed 1 2"),
    ({"size": 4, "beta": 1, "lattice": ["chain", "square"]},
     "--size 4 --beta 1 --lattice chain square"),
    ({"size": 4, "beta": [1, 1]}, "--size 4 --beta 1 1"),
    ({"size": 4, "beta": 1, "measure": "binder"}, "--size 4 --beta 1 --measure binder"),
    ({"size": 4, "beta": 1, "output": "no/a.json"}, "--size 4 --beta 1 --output no/a.json"),
    ({"size": (8, 8), "beta": 1, "method": "exact"}, "--size 8x8 --beta 1 --method exact"),
])
def test_bad_input_raises_the_message_of_the_driver(driver, keywords, words):
    with pytest.raises(ValueError) as caught:
        meron.run("hubbard", **keywords)
    assert str(caught.value) == driver.refusal(f"hubbard {words}")


@pytest.mark.parametrize("keywords, message", [
    ({"sweps": None}, "sweps is unknown; did you mean sweeps?"),
    ({"time_step": 4}, "did you mean time_steps?"),
    ({"L": 4}, "did you mean size?"),
    ({"qqqqqqq": 4}, "see help(meron.run)"),
    ({"mu": []}, "mu is empty"),
    ({"size": ()}, "size is empty"),
    ({"mu": True}, "mu = True has the wrong type"),
    ({"mu": 1j}, "mu = 1j has the wrong type"),
    ({"mu": [1, None]}, "mu = None has the wrong type"),
    ({"mu": {1: 2}}, "has the wrong type"),
    ({"pi_flux": "no"}, "is a switch"),
    ({"site_mu": np.zeros((2, 3))}, "has 6 values but the lattice has 8 sites"),
    ({"mu": np.zeros((2, 4))}, "lists within a list"),
    ({"output": "a\0b"}, "null character"),
    ({"model": ["hubbard", "custom"]}, "give one for each"),
    ({"model": None}, "the model is missing"),
    ({"method": "exact", "bins": True}, "does not apply to method = exact"),
    ({"progress": "yes"}, "give True, False or a function"),
    ({"should_stop": True}, "is no function"),
])
def test_values_that_only_python_has_are_refused(keywords, message):
    with pytest.raises(ValueError, match=re.escape(message)):
        meron.run(**{"model": "hubbard", **SMALL, **keywords})
