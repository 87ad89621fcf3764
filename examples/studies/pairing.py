"""Figures beyond the paper: T_c against the density, and pairs and entanglement at μ = 1."""

import math
from pathlib import Path

import campaign
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from meron_plot import Sample, draw_curves, read_points, samples

# By density, temperatures around that at which the scaled stiffness of 16x16 is 2.3.
TEMPERATURES = {0.9375: [0.44, 0.47, 0.5], 0.875: [0.49, 0.52, 0.55], 0.75: [0.515, 0.545, 0.575],
                0.5: [0.46, 0.49, 0.52]}
STIFFNESS_SWEEPS = {8: 3000, 12: 2000, 16: 1200, 32: 500}
ENTROPY_SWEEPS = {8: 800, 12: 600, 16: 500}
ENTROPY_TEMPERATURES = [0.35, 0.526, 0.7, 1, 1.5]
GAP_TEMPERATURES = [0.3, 0.375, 0.45, 0.526, 0.6, 0.7, 0.85, 1, 1.25, 1.5, 2]


def stiffness_runs() -> list[campaign.Run]:
    """Near half filling the stiffness of 8x8 is still below that of larger lattices."""
    return [campaign.Run(f"density-{density}-size-{size}", sweeps, [
        "hubbard", "--density", density, "--size", f"{size}x{size}", "--temperature", *around])
        for size, sweeps in STIFFNESS_SWEEPS.items() for density, around in TEMPERATURES.items()
        if size != (8 if density > 0.9 else 12)]


def entropy_runs() -> list[campaign.Run]:
    return [campaign.Run(f"entropy-{region}-size-{size}", sweeps, [
        "hubbard", "--mu", 1, "--size", f"{size}x{size}", "--measure", "renyi_entropy", "--region",
        region, "--warmup", 50, "--temperature", *ENTROPY_TEMPERATURES])
        for size, sweeps in ENTROPY_SWEEPS.items() for region in ("half", "all")]


def gap_runs() -> list[campaign.Run]:
    return [campaign.Run("gap", 1600, ["hubbard", "--mu", 1, "--size", "16x16", "--measure",
                                       "green_function", "--temperature", *GAP_TEMPERATURES])]


def sample_of(found: campaign.Fit, x: float, name: str) -> list[Sample]:
    result = campaign.estimate(found, name)
    return [Sample(x, *result, bool(found["warnings"]))] if result else []


def draw_transitions(curve: list[Sample], path: Path) -> None:
    figure = Figure(figsize=(6, 4.2), layout="constrained")
    axes = figure.subplots()
    draw_curves(axes, {"": curve})
    axes.set(xlabel="density $n$", ylabel="$T_c$", xlim=(0, 1), ylim=(0, 0.65))
    figure.savefig(path, dpi=130)


def mark_transition(panels: list[Axes], transition: list[Sample]) -> None:
    for found in transition:
        for axes in panels:
            axes.axvline(found.mean, color="0.5", linewidth=0.8, linestyle=":")
        panels[0].text(found.mean, 1.01, "$T_c$", transform=panels[0].get_xaxis_transform(),
                       ha="center", va="bottom")


def draw_gaps(gaps: list[Sample], spin: list[Sample], transition: list[Sample],
              path: Path) -> None:
    figure = Figure(figsize=(6, 6), layout="constrained")
    upper, lower = figure.subplots(2, sharex=True)
    draw_curves(upper, {"": gaps})
    draw_curves(lower, {"": spin})
    upper.set(ylabel="effective one-particle gap", ylim=(0, 5))
    lower.set(xlabel="$T$", ylabel="spin susceptibility", xlim=(0, None))
    mark_transition([upper, lower], transition)
    figure.savefig(path, dpi=130)


def draw_information(results: Path, transition: list[Sample], path: Path) -> None:
    """The two halves are alike, and the runs are independent."""
    entropies = {(point["parameters"]["size"][0], sample.x, point["parameters"]["region"]): sample
                 for point in read_points([results])
                 for sample in samples(point, "renyi_entropy", "temperature")}
    curves: dict[str, list[Sample]] = {}
    for (size, temperature, region), half in sorted(entropies.items()):
        if region == "half" and (whole := entropies.get((size, temperature, "all"))):
            curves.setdefault(f"L = {size}", []).append(Sample(
                temperature, (2 * half.mean - whole.mean) / size,
                math.hypot(2 * half.error, whole.error) / size, half.doubtful or whole.doubtful))
    figure = Figure(figsize=(6, 4.2), layout="constrained")
    axes = figure.subplots()
    draw_curves(axes, curves)
    axes.set(xlabel="$T$", ylabel="mutual information of two halves, $I_2/L$")
    mark_transition([axes], transition)
    figure.savefig(path, dpi=130)


def analyse(folder: Path) -> None:
    """Writes fits.md and the figures."""
    rows: list[list[str]] = []
    transitions: list[Sample] = []
    fits = campaign.fits("transition", folder / "results.json")
    for found in sorted(fits, key=lambda found: float(found["parameters"]["density"])):
        density = found["parameters"]["density"]
        transitions += sample_of(found, density, "critical_temperature")
        rows.append([f"{density:g}", *campaign.fit_cells(found, "critical_temperature", digits=3)])
    campaign.write_table(folder, ["n", "L", "T_c", "χ²/dof", "warnings"], rows)
    draw_transitions(sorted(transitions), folder / "transition_temperature.png")
    # Exchanging particles and holes takes μ = 1 to the density 0.872.
    transition = [found for found in transitions if found.x == 0.875]
    draw_information(folder / "entropy.json", transition, folder / "mutual_information.png")

    # One window for all temperatures, so that they can be compared.
    fits = campaign.fits("gap", folder / "gap.json", margin=0.25)
    gaps = sorted(sample for found in fits
                  for sample in sample_of(found, found["temperature"], "gap"))
    spin = sorted(sample for point in read_points([folder / "gap.json"])
                  for sample in samples(point, "spin_susceptibility", "temperature"))
    draw_gaps(gaps, spin, transition, folder / "gap.png")
