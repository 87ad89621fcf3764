"""`meron merge`, on results in memory."""

import json
from collections.abc import Sequence

import numpy as np

from . import _core
from ._analysis import Source, result_in
from ._doubts import warn
from ._results import Bins, Point, Result


def _joined_bins(merged: Point, parts: Sequence[tuple[Point, float]]) -> Bins | None:
    """The chains of the parts follow each other, or in a disorder average their realisations."""
    counter = "realization" if "realizations" in merged.parameters else "chain"
    joined: list[Bins] = []
    for point, share in parts:
        if point.bins is None:
            return None
        bins = dict(point.bins)
        bins[counter] = bins[counter] + (joined[-1][counter].max() + 1 if joined else 0)
        for name, own in point.observables.items():
            if counter == "chain" and len(parts) > 1 and f"{name}_jackknife" in bins:
                bins[f"{name}_jackknife"] = (merged[name].mean
                                             + share * (bins[f"{name}_jackknife"] - own.mean))
        joined.append(bins)
    return {name: np.concatenate([bins[name] for bins in joined])
            for name in joined[0] if all(name in bins for bins in joined)}


def merge(*results: Source) -> Result:
    """One point for all that differ only in their seed and their length, as `meron merge` gives.

        merge(run("hubbard", size=(8, 8), beta=2, seed=seed) for seed in range(1, 5))

    The `results` are those of `run` or `load`, points, or paths. Tables and points keep their bins
    if all their runs have them.

    Raises:
        ValueError: for bad input, such as the same seed twice.

    Warns:
        DoubtWarning: if the runs disagree, and for each of their own doubts.
    """
    parts = [result_in(source) for source in results]
    given = [point for part in parts for point in part]
    if not given:
        raise ValueError("there is no point to merge; give results of run or load, or paths")
    content = json.loads(_core.analyse([b"merge"], [part.to_json() for part in parts])[0])
    result = Result(Point(point) for point in content["points"])
    for point, sources in zip(result, content["sources"]):
        point.bins = _joined_bins(point, [(given[number], share) for number, share in sources])
    warn(result._warnings())
    return result
