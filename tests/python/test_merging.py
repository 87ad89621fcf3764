"""meron.merge, and the tables over sites."""

import json

import numpy as np
import pytest

import meron


def job(seed, sweeps=200, **options):
    return meron.run("hubbard", size=4, beta=[1, 2], mu=1, chains=2, seed=seed, sweeps=sweeps,
                     progress=False, measure=["local_density", "correlation_matrix"], **options)


def test_merging_is_the_drivers_and_keeps_all_bins(driver):
    jobs = [job(seed, 200 * seed, table_bins=True, bins=True, output=f"{seed}.json")
            for seed in (1, 2)]
    merged = meron.merge(jobs)
    assert json.loads(merged.to_json()) == driver.json("merge 1.json 2.json")
    assert merged == meron.merge("1.json", *jobs[1]) and len(merged) == 2
    point, one, two = merged[0], jobs[0][0], jobs[1][0]
    assert point.seeds == (1, 2) and one.seeds == (1,)
    for name in ["energy", "correlation_matrix"]:
        assert np.allclose(point[name].mean, (one[name].mean + 2 * two[name].mean) / 3)
        assert np.allclose(point[name].error, np.hypot(one[name].error, 2 * two[name].error) / 3)

    table = point["correlation_matrix"]
    assert len(table.bins) == len(one[table.name].bins) + len(two[table.name].bins)
    assert np.allclose(table.bins.mean(axis=0), table.mean, atol=0.01 * table.error.max())
    assert np.allclose(np.sqrt(np.diag(table.covariance)), table.error, rtol=0.2)
    assert set(point.bins["chain"]) == {0, 1, 2, 3} and point.bins["sweeps"].sum() == 1200
    assert point.bins["energy_jackknife"].mean() == pytest.approx(
        point["energy"].mean, abs=0.01 * point["energy"].error)

    with pytest.raises(ValueError, match="same seed 2"):
        meron.merge(merged, jobs[1])
    with pytest.raises(ValueError, match="no point"):
        meron.merge()


def test_the_bins_of_tables_change_no_number_and_fit_the_checkpoint():
    [plain, _] = job(1, checkpoint="run")
    [kept, _] = job(1, checkpoint="run", table_bins=True)
    assert kept.cpu_seconds == plain.cpu_seconds
    assert plain["local_density"].bins is None and len(kept["local_density"].bins) >= 32
    assert np.array_equal(plain["local_density"].error, kept["local_density"].error)
