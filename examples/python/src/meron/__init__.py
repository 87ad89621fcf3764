"""Meron-cluster quantum Monte Carlo.

    >>> import meron
    >>> result = meron.run("hubbard", size=(8, 8), beta=[1, 2], mu=1)
    >>> result[0]["pair_susceptibility"].mean

The module runs the code of the driver `meron`, so its options, messages, numbers and files are the
driver's. Start with help(meron.run).
"""

from . import _core
from ._analysis import ContinuationInput, Fit, Fits, continuation, fit
from ._conditions import MeronCheck, check_meron_conditions
from ._doubts import DoubtWarning
from ._lattices import Lattice
from ._merging import merge
from ._models import Bond, Model, Term, alike, find_weights, opposite
from ._observables import Estimate, Table
from ._own import Observable
from ._plots import plot
from ._progress import Progress
from ._results import Point, Result, load
from ._run import run
from ._sweeps import Moments, Sweep
from ._weighted import Weighted

__version__ = _core.version

__all__ = [
    "Bond", "ContinuationInput", "DoubtWarning", "Estimate", "Fit", "Fits", "Lattice", "MeronCheck",
    "Model", "Point", "Progress", "Result", "Table", "Term", "alike", "check_meron_conditions",
    "continuation", "find_weights", "fit", "load", "opposite", "plot", "run",
    "Moments", "Observable", "Sweep", "Weighted", "merge",
]

# Pickles and tracebacks get the public names, which stay.
for _name in __all__:
    globals()[_name].__module__ = __name__
