"""Four published critical points, from crossings and collapses."""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import campaign
import meron_figures


class Analysis(NamedTuple):
    form: str
    observable: str
    results: list[str]
    options: dict[str, object]


class Transition(NamedTuple):
    words: Callable[[int], str]  # the model and the lattice of a size
    parameter: str
    origin: float
    step: float  # between the values at L = 16; it shrinks like 1/L
    steps: range  # from the origin
    sweeps: dict[int, int]  # by size
    analyses: list[Analysis]

    def values(self, size: int) -> list[float]:
        return [round(self.origin + k * self.step * 16 / size, 5) for k in self.steps]

    def runs(self) -> list[campaign.Run]:
        return [campaign.Run(f"size-{size}", sweeps, [
            *self.words(size).split(), f"--{self.parameter}", *self.values(size)])
            for size, sweeps in self.sweeps.items()]

    def analyse(self, folder: Path) -> None:
        """Writes fits.md, and a figure for each analysis."""
        rows = []
        for form, observable, results, options in self.analyses:
            name = f"{form}-{observable}"
            fixed = ", ".join(f"{key} = {value}" for key, value in options.items())
            found = campaign.fit(form, folder / "results.json", observable=observable,
                                 against=self.parameter, **options)
            if found is None:
                rows.append([form, observable, fixed, "", "", "no fit", "", "run with more effort"])
                continue
            rows += [[form, observable, fixed, result,
                      *campaign.fit_cells(found["fits"][0], result)] for result in results]
            meron_figures.draw_fit(found).savefig(folder / f"{name}.png", dpi=100)
        campaign.write_table(
            folder, ["fit", "of", "with", "result", "L", "value", "χ²/dof", "warnings"], rows)


def analyses(*ratios: str, omega: float, nu: float) -> list[Analysis]:
    return [analysis for ratio in ratios for analysis in (
        Analysis("crossing", ratio, ["critical_point"],
                 {"size_ratio": 1.5, "drift_exponent": round(omega + 1 / nu, 1)}),
        Analysis("collapse", ratio, ["critical_point", "nu"], {"omega": omega}))]


# ω and ν of the 3D Heisenberg and Ising classes give the form of the corrections to scaling. The
# loops of the magnets equilibrate within some ten sweeps.
MAGNET = "--measure binder_ratio,correlation_length,superfluid_density --warmup 150"
RATIOS = ("binder_ratio", "correlation_ratio", "scaled_stiffness")
TRANSITIONS = {
    "neel": Transition(
        lambda size: f"heisenberg --size {size}x{size}x{size} {MAGNET}", "temperature", 0.945,
        0.005, range(-2, 3), {8: 24_000, 12: 10_000, 16: 6000, 24: 2400},
        analyses(*RATIOS, omega=0.78, nu=0.71)),
    "dimers": Transition(
        lambda size: f"heisenberg --size {size}x{size} --beta {size / 2} {MAGNET}",
        "dimer-coupling", 1.91, 0.03, range(-2, 3),
        {8: 60_000, 12: 30_000, 16: 20_000, 24: 8000, 32: 4000},
        analyses(*RATIOS, omega=0.78, nu=0.71)),
    "staggered": Transition(
        lambda size: f"spinless --pi-flux --size {size}x{size}x{size} --measure correlation_length",
        "beta", 0.486, 0.0025, range(5), {6: 40_000, 8: 24_000, 10: 12_000, 12: 6000, 16: 2000},
        [*analyses("correlation_ratio", omega=0.83, nu=0.63),
         Analysis("collapse", "staggered_susceptibility", ["critical_point", "nu", "eta"], {})]),
    "triangular": Transition(
        lambda size: f"ising --lattice triangular --size {size}x{size} --beta L/4 "
                     "--measure binder_ratio,correlation_length --warmup 200",
        "transverse-field", 4.77, 0.04, range(-2, 3),
        {8: 140_000, 12: 80_000, 16: 45_000, 24: 16_000, 32: 8000},
        analyses("binder_ratio", "correlation_ratio", omega=0.83, nu=0.63)),
}
