"""The check of the two conditions under which merons cancel the signs."""

from dataclasses import dataclass

from . import _core
from ._models import Model
from ._options import lattice_options
from ._words import whole_number


@dataclass(frozen=True, repr=False)
class MeronCheck:
    """The verdict on a bond set. It is true if no counter-example was found.

    Attributes:
        failed_condition: 1 if a flip's sign depends on other flips, 2 if a negative weight is not
            cancelled, and None if both conditions hold.
        verdict: in words, with a table of the counter-example.
        configurations: how many signs were computed.
    """

    failed_condition: int | None
    verdict: str
    configurations: int

    def __bool__(self) -> bool:
        return self.failed_condition is None

    def __repr__(self) -> str:
        return self.verdict


def check_meron_conditions(model: Model, lattice: object = None, *,
                           configurations: int | None = None, **options: object) -> MeronCheck:
    """Looks for a counter-example among the bonds of one layer. Passing is evidence, not a proof.

    `lattice` and the `options` describe a lattice as they do for `run`; the default size is 4x4.
    The search on each of its patches ends after so many `configurations`, by default 2 million.
    """
    if not isinstance(model, Model):
        raise ValueError(f"model = {model!r} has no bonds to check; give a meron.Model")
    given = lattice_options(lattice, options)
    if configurations is not None:
        configurations = whole_number("configurations", configurations, 0, 2**63)
    failed, verdict, count = _core.check_meron_conditions(model._json(), given, configurations)
    return MeronCheck(failed or None, verdict.rstrip("\n"), count)
