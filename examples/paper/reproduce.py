"""Runs the paper's scan (U = 0, mu = 1), fits it and draws the four figures.

Stop it at any time: the same command carries on, and `full` builds on `quick`.
"""

import argparse
import json
import math
import os
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import figures
from meron_plot import InputError, read_points

MERON = os.environ.get("MERON", "meron")
STATUS_BAD_INPUT = 2
CHAINS = 2  # the fewest that can disagree; each pays for a warm-up


class Scan(NamedTuple):
    temperatures: list[float]
    quick: dict[int, int]  # sweeps of all chains together, by size
    full: dict[int, int]


# A sweep costs L²/T, so most go to small lattices and to the temperatures that fix T_c.
SCANS = {
    "cold": Scan([0.2],
                 {8: 4000, 16: 2000, 32: 800},
                 {8: 10_000, 16: 8000, 32: 3000, 64: 1200, 128: 600}),
    "critical": Scan([0.5, 0.513, 0.526, 0.54, 0.555],
                     {8: 10_000, 16: 6000, 32: 2800},
                     {8: 50_000, 16: 40_000, 32: 20_000, 64: 10_000, 128: 4800}),
    "warm": Scan([0.625],
                 {8: 4000, 16: 2000, 32: 1000, 64: 600},
                 {8: 10_000, 16: 6000, 32: 3000, 64: 1600, 128: 1000}),
    "overview": Scan([0.3, 0.45, 0.59, 0.7, 0.85, 1, 1.25, 1.5, 2],
                     {8: 2000, 16: 1000, 32: 600},
                     {8: 4000, 16: 2000, 32: 1000, 64: 600}),
}


def simulate(setting: str, effort: float, folder: Path) -> None:
    """Runs the small lattices first, and gathers all points in results.json."""
    runs = sorted((size, name, sweeps) for name, scan in SCANS.items()
                  for size, sweeps in getattr(scan, setting).items())
    (folder / "runs").mkdir(parents=True, exist_ok=True)
    outputs = []
    for number, (size, name, sweeps) in enumerate(runs, start=1):
        print(f"[{number}/{len(runs)}] {size}x{size}, {name}", file=sys.stderr)
        run = folder / "runs" / f"{name}-{size}"
        outputs.append(run.with_suffix(".json"))
        subprocess.run([MERON, "hubbard", "--mu", "1", "--size", f"{size}x{size}",
                        "--temperature", *map(str, SCANS[name].temperatures),
                        "--chains", str(CHAINS),
                        "--sweeps", str(math.ceil(effort * sweeps / CHAINS)),
                        "--checkpoint", str(run), "--output", str(outputs[-1])],
                       stdout=subprocess.DEVNULL, check=True)
    result = json.loads(outputs[0].read_bytes()) | {"points": read_points(outputs)}
    text = json.dumps(result, separators=(",", ":"))
    text = text.replace('{"parameters"', '\n{"parameters"')  # one point on each line
    (folder / "results.json").write_text(text + "\n", encoding="utf-8")


def fit(form: str, results: Path, **limits: float) -> figures.Fit | None:
    """The outcome of `meron fit`, unless the data allow none."""
    options = [f"--{name.replace('_', '-')}={value}" for name, value in limits.items()]
    run = subprocess.run([MERON, "fit", form, str(results), "--json", *options],
                         capture_output=True, text=True, check=False)
    if run.returncode not in (0, STATUS_BAD_INPUT):
        raise subprocess.CalledProcessError(run.returncode, run.args)
    return json.loads(run.stdout)["fits"][0] if run.returncode == 0 else None


def fit_ranges(form: str, results: Path, **limits: float) -> list[figures.Fit]:
    """Fits from each smallest size in turn. Their spread shows the corrections to scaling."""
    fits = (fit(form, results, min_size=size, **limits) for size in (8, 16, 32))
    return [found for found in fits if found and found["degrees_of_freedom"] > 0]


def shown(fits: list[figures.Fit]) -> figures.Fit | None:
    """The fit for the figures starts at L = 16, or at 8 if there are too few sizes for that."""
    return fits[:2][-1] if fits else None


def table_rows(name: str, fits: list[figures.Fit]) -> Iterator[str]:
    for found in fits:
        estimate = found["results"][name]
        value = ("no estimate" if estimate["mean"] is None
                 else f"{estimate['mean']:.4f} ± {estimate['error']:.4f}")
        cells = [name, ", ".join(f"{t:g}" for t in found["temperatures"]),
                 f"{found['sizes'][0]:g} to {found['sizes'][-1]:g}", value,
                 f"{found['chi_squared']:.1f}/{found['degrees_of_freedom']}",
                 "<br>".join(found["warnings"])]
        yield f"| {' | '.join(cells)} |"


def analyse(folder: Path) -> None:
    """Writes fits.md and the figures."""
    results = folder / "results.json"
    points = read_points([results])
    rows = ["| fitted | T | L | value | χ²/dof | warnings |", "|---|---|---|---|---|---|"]
    power_laws = {}
    for temperature in (0.2, 0.526, 0.625):
        limits = {"min_temperature": temperature, "max_temperature": temperature}
        fits = fit_ranges("power-law", results, **limits)
        rows += table_rows("gamma", fits)
        if temperature == 0.625:  # the figure extends the seeming power law of the small lattices
            fits = fit_ranges("power-law", results, max_size=32, **limits)
            rows += table_rows("gamma", fits)
        power_laws[temperature] = shown(fits)
    for temperature in SCANS["critical"].temperatures:
        rows += table_rows("A", fit_ranges("stiffness", results, min_temperature=temperature,
                                           max_temperature=temperature))
    low, *_, high = SCANS["critical"].temperatures
    transitions = fit_ranges("transition", results, min_temperature=low, max_temperature=high)
    rows += table_rows("critical_temperature", transitions)

    table = "\n".join(rows) + "\n"
    (folder / "fits.md").write_text(table, encoding="utf-8")
    figures.draw_all(points, power_laws, shown(transitions), folder)
    print(table)
    doubtful = sum(any(point["observables"].get(name, {}).get("doubts") for name in figures.DRAWN)
                   for point in points)
    minutes = sum(point["cpu_seconds"] for point in points) / 60
    print(f"{len(points)} points, {doubtful} with a doubtful value (hollow markers), "
          f"{minutes:.1f} CPU minutes. The figures are in {folder}.")


def main() -> None:
    parser = argparse.ArgumentParser(prog="run.sh", description=__doc__)
    parser.add_argument("setting", choices=["quick", "full", "draw"],
                        help="to 64x64, to 128x128, or only fit and draw FOLDER/results.json")
    parser.add_argument("folder", type=Path, help="for the checkpoints, results, fits and figures")
    parser.add_argument("--effort", type=float, default=1, help="multiplies all numbers of sweeps")
    options = parser.parse_args()
    if not 0 < options.effort < math.inf:
        parser.error(f"--effort {options.effort} is not allowed; give a finite number above 0")
    try:
        if options.setting != "draw":
            simulate(options.setting, options.effort, options.folder)
        analyse(options.folder)
    except (KeyboardInterrupt, subprocess.CalledProcessError):
        sys.exit("The scan is unfinished; the same command carries on.")
    except (InputError, OSError) as error:
        parser.error(str(error))


if __name__ == "__main__":
    main()
