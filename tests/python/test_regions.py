"""Regions and fixed densities."""

import meron
import numpy as np
import pytest

EXACT = {"beta": 1, "method": "exact", "measure": "renyi_entropy"}


def entropy(**options):
    [point] = meron.run("heisenberg", **EXACT, **options)
    assert meron.run(**point.parameters)[0]["renyi_entropy"] == point["renyi_entropy"]
    return point["renyi_entropy"].mean


def test_a_region_is_given_by_numbers_labels_or_a_mask():
    ends = pytest.approx(entropy(size=3, boundary="open", region=[0, 2]))
    assert entropy(size=3, boundary="open", region=[0, 1]) != ends
    assert entropy(size=3, boundary="open", region=np.arange(3) != 1) == ends
    assert entropy(lattice=[("m", "l"), ("m", "r")], region={"l", "r"}) == ends
    assert entropy(lattice=[((0, 1), (0, 0)), ((0, 1), (0, 2))], region=[(0, 0), (0, 2)]) == ends
    assert entropy(lattice=[(1, 2), (2, 3)], first_site=1, region=[1, 3]) == ends
    with pytest.raises(ValueError, match="'x'.*no node"):
        entropy(lattice=[("m", "l"), ("m", "r")], region=["l", "x"])


def test_a_scan_of_densities_has_both_columns_and_repeats():
    pytest.importorskip("pandas")
    result = meron.run("hubbard", size=4, beta=1, density=[0.5, 1.25], method="exact")
    frame = result.to_dataframe()
    assert list(frame["target_density"]) == [0.5, 1.25]
    assert list(frame["density"]) == pytest.approx([0.5, 1.25])
    [again] = meron.run("hubbard", size=4, beta=1, mu=result[1]["chemical_potential"].mean,
                        method="exact")
    assert again["density"].mean == pytest.approx(1.25)
    assert meron.run(**result[0].parameters)[0] == result[0]
