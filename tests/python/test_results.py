"""Results as arrays, data frames, text and files, and the fits and plots of them."""

import json
import math
import pickle
import subprocess
import sys
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import meron

DATA = Path(__file__).resolve().parent.parent / "data"
WORDS = ("hubbard --size 4x2 --beta 1 2 --mu 1 --sweeps 400 --warmup 30 --chains 2 "
         "--measure green_function")


@pytest.fixture(scope="module")
def scan():
    return meron.run("hubbard", size=(4, 2), beta=[1, 2], mu=1, sweeps=400, warmup=30, chains=2,
                     measure="green_function", bins=True)


def test_tables_are_arrays_with_bins_and_a_covariance(driver, scan):
    expected = driver.json(WORDS)["points"][1]["tables"]["green_function"]
    table = scan[1]["green_function"]
    for found, values in [(table.mean, expected["mean"]), (table.error, expected["error"]),
                          (table["tau"], expected["columns"]["tau"]),
                          (table.bins, expected["bins"])]:
        assert found.dtype == float and found.tolist() == values

    local = table.where(dx=0, dy=0)
    assert local["tau"].tolist() == np.linspace(0, 2, 17).tolist()
    assert local.mean[0] + local.mean[-1] == pytest.approx(1)
    assert np.allclose(local.bins.mean(axis=0), local.mean, rtol=0, atol=0.01 * local.error.max())
    assert np.allclose(np.sqrt(local.covariance.diagonal()), local.error, rtol=0.02)
    assert local.covariance[0, -1] == pytest.approx(-local.covariance[0, 0], rel=0.02)
    assert len(scan[1]["green_function_k"].where(k_x=math.pi, k_y=0)) == 17
    for word in [-math.pi / 2, "-pi/2", "3π/2", 4.712]:
        assert set(scan[1]["green_function_k"].where(k_x=word)["k_x"]) == {1.5 * math.pi}
    assert scan[1]["momentum_distribution"].covariance is None
    with pytest.raises(ValueError, match="no row with tau = 0.3; the nearest has 0.25"):
        table.where(tau=0.3)


def test_bins_and_data_frames_are_the_files_of_the_driver(driver, scan):
    driver.run(f"{WORDS} --csv scan.csv --bins bins.csv")

    def read(name):
        return pd.read_csv(name, float_precision="round_trip")

    for number, expected in read("bins.csv").groupby("point"):
        assert list(scan[number].bins) == list(expected.columns[1:])
        for name, column in scan[number].bins.items():
            assert np.array_equal(column, expected[name], equal_nan=True)

    expected = read("scan.csv")
    found = scan.to_dataframe()
    assert list(found.columns) == list(expected.columns)
    for name in expected.columns.drop("cpu_seconds"):
        assert found[name].fillna("").tolist() == expected[name].fillna("").tolist(), name

    expected = read("scan.green_function.csv")
    found = scan.to_dataframe("green_function")
    assert found[expected.columns].values.tolist() == expected.values.tolist()
    assert found["beta"].tolist() == (expected["point"] + 1).tolist()


def test_pandas_is_optional(scan, monkeypatch):
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(ImportError, match="python3-pandas"):
        scan.to_dataframe()


def test_a_result_is_a_sequence_of_points(scan):
    assert [point.parameters["beta"] for point in scan] == [1, 2]
    assert scan[:1] + scan[1:] == scan == meron.Result(scan) == pickle.loads(pickle.dumps(scan))
    with pytest.raises(KeyError, match="choose from energy, density"):
        scan[0]["energie"]
    with pytest.raises(TypeError, match=r"result\[0\]\['energy'\]"):
        scan["energy"]


def test_results_print_their_numbers_as_the_driver_does(driver, scan):
    lines = [line.split() for line in driver.run(WORDS).stdout.splitlines()]
    energies = [words[1] for words in lines if words[:1] == ["energy"]]
    assert [repr(point["energy"]).removesuffix(" ?") for point in scan] == energies
    assert repr(scan[0]).split()[:len(lines[0])] == lines[0]
    rows = [line.split() for line in repr(scan).splitlines()]
    assert rows[2][0] == "beta" and all(energy in row for energy, row in zip(energies, rows[3:]))
    assert len(repr(scan[0]["green_function"]).splitlines()) < 30


def test_saving_and_loading(driver, scan):
    scan.save("own.json")
    driver.run(f"{WORDS} --output driver.json")
    assert meron.load("own.json") == meron.load(Path("driver.json")) == scan
    assert driver.json("fit gap own.json") == driver.json("fit gap driver.json")
    with pytest.raises(OSError, match="cannot be written"):
        scan.save("no/such/folder.json")


def test_a_file_of_release_1_0_loads():
    path = DATA / "format1" / "worm.json"
    result = meron.load(path)
    [stored] = json.loads(path.read_text())["points"]
    assert result.version == "1.0.0" and result[0].parameters["size"] == (4, 2)
    assert {name: value.mean for name, value in result[0].items()} == {
        name: value["mean"] for name, value in stored["observables"].items()}


@pytest.mark.parametrize("text", [
    "", "[]", '{"format": 1}', '{"format": 1, "points": [{"observables": {}}]}',
    '{"format": 1, "points": [{"parameters": {}, "observables": {"a": {"mean": []}}}]}',
    '{"format": 1, "points": [{"parameters": {}, "observables": {}, '
    '"tables": {"a": {"columns": {}, "mean": [1], "error": []}}}]}',
])
def test_other_files_are_refused(text):
    Path("other.json").write_text(text)
    with pytest.raises(ValueError, match="other.json"):
        meron.load("other.json")


def test_doubts_are_warnings():
    with pytest.warns(meron.DoubtWarning) as caught:
        result = meron.run("hubbard", size=4, beta=1, mu=1, sweeps=1, chains=1)
    assert [str(warning.message) for warning in caught] == [
        f"{text} [{repr(result).splitlines()[0]}]" for text in result[0].warnings]
    assert caught[0].filename == __file__
    assert math.isnan(result[0]["energy"].error) and result[0]["energy"].doubts
    result.save("doubtful.json")
    with pytest.warns(meron.DoubtWarning):
        meron.load("doubtful.json")

    with warnings.catch_warnings():
        warnings.simplefilter("error")
        meron.run("heisenberg", size=4, beta=1, method="exact")
        with pytest.raises(meron.DoubtWarning) as raised:
            meron.run("hubbard", size=4, beta=1, mu=1, sweeps=1, chains=1)
    assert raised.value.result == result


@pytest.fixture(scope="module")
def ratios():
    return meron.run(meron.Model("boson", [meron.Bond("horizontal", 0.5), meron.Bond("frozen", 2)]),
                     lattice="square", size=[4, 8], temperature="2.2:3.4:0.4", method="clusters",
                     measure="binder_ratio", warmup=50, sweeps=300)


def test_fits_are_those_of_the_driver(driver, ratios):
    ratios.save("-ratios.json")
    fits = meron.fit("collapse", ratios[:4], list(ratios[4:]), nu=1, order=2, correction=False)
    expected = driver.json("fit collapse ./-ratios.json --nu 1 --order 2")
    assert json.loads(fits.to_json()) == expected
    assert repr(fits) + "\n" == driver.run("fit collapse ./-ratios.json --nu 1 --order 2").stdout
    ratios[:4].save("small.json")
    ratios[4:].save("large.json")
    paths = ["small.json", Path("large.json")]
    assert meron.load(paths) == ratios
    assert meron.fit("collapse", paths, nu=1, order=2).to_json() == fits.to_json()
    found = meron.fit("collapse", "-ratios.json", nu=1, order=2, where={"mu": 0})[0]
    assert found["critical_point"].mean == expected["fits"][0]["results"]["critical_point"]["mean"]
    assert found.chi_squared == expected["fits"][0]["chi_squared"]
    with pytest.warns(meron.DoubtWarning, match="size"):
        meron.fit("crossing", ratios)
    for form, options, words in [("line", {}, ""), ("crossing", {"nu": 1}, "--nu 1")]:
        with pytest.raises(ValueError) as caught:
            meron.fit(form, ratios, **options)
        assert str(caught.value) == driver.refusal(f"fit {form} ./-ratios.json {words}")


def test_a_fit_is_in_the_variable_that_was_given(ratios):
    assert repr(ratios).splitlines()[2].split()[:2] == ["size", "temperature"]
    [in_temperature] = meron.fit("collapse", ratios, nu=1, order=2)
    repeated = [meron.run(**point.parameters | {"max_merons": None})[0] for point in ratios]
    assert repeated == list(ratios)
    [in_beta] = meron.fit("collapse", repeated, nu=1, order=2)
    assert (in_temperature.against, in_beta.against) == ("temperature", "beta")
    assert 1 / in_beta["critical_point"].mean == pytest.approx(
        in_temperature["critical_point"].mean, abs=in_temperature["critical_point"].error)
    assert "in temperature\n" in repr(in_temperature) and "in beta\n" in repr(in_beta)


def test_continuation_is_that_of_the_driver(driver, scan):
    scan.save("scan.json")
    [expected] = driver.json("continuation scan.json --where beta=2")["inputs"]
    [found] = meron.continuation(scan, where={"beta": 2}, output=Path("own"))
    assert found.covariance.tolist() == expected["covariance"]
    assert (found.mean.tolist(), found.bins.tolist()) == (expected["mean"], expected["bins"])
    driver.run("continuation scan.json --where beta=2 --output driver")
    assert Path("own/g_dat").read_text() == Path("driver/g_dat").read_text()


def test_plots_are_those_of_meron_plot(ratios):
    figure = meron.plot("binder_ratio", ratios, where={"size": (8, 8)}, output="own.png")
    drawn = {y for line in figure.axes[0].lines for y in line.get_ydata()}
    assert drawn >= {point["binder_ratio"].mean for point in ratios[4:]}
    assert not drawn & {point["binder_ratio"].mean for point in ratios[:4]}

    ratios.save("ratios.json")
    subprocess.run([Path(sys.executable).with_name("meron-plot"), "binder_ratio", "ratios.json",
                    "--where", "size=8x8", "--output", "script.png"], check=True)
    assert Path("own.png").read_bytes() == Path("script.png").read_bytes()
    assert meron.plot(meron.fit("crossing", ratios))._repr_png_().startswith(b"\x89PNG")
    with pytest.raises(ValueError, match="binder_ratio"):
        meron.plot("binder", ratios)
