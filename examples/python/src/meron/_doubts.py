"""The driver's warnings as Python's."""

import sys
import warnings
from collections.abc import Iterable


class DoubtWarning(UserWarning):
    """A reason to doubt the numbers of a result or a fit, with a remedy."""


def warn(doubts: Iterable[str]) -> None:
    """The warnings point at the user's line, and come each time that it runs."""
    frame = sys._getframe()
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        frame = frame.f_back
    for doubt in doubts:
        warnings.warn_explicit(doubt, DoubtWarning, frame.f_code.co_filename, frame.f_lineno,
                               frame.f_globals.get("__name__", "<string>"))
