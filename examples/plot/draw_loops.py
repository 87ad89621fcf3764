#!/usr/bin/env python3
"""Draws the loops that examples/loops.cpp prints, with the merons marked."""

import argparse
import csv
import sys
from collections.abc import Iterator

try:
    from matplotlib.figure import Figure
except ImportError:
    sys.exit("draw_loops.py: matplotlib is missing; run 'python3 -m pip install matplotlib'")

MERON_COLOURS = ["#d62728", "#ff9f1c"]
LOOP_COLOURS = ["#6b8fb5", "#8fb996", "#a99bc4", "#8d99a6"]

Segment = tuple[list[float], list[float]]


def segments(row: dict[str, str], sites: int, beta: float) -> Iterator[Segment]:
    """The x and τ of one piece. A small gap sets the two corners of a bond apart."""
    gap = 0.006 * beta

    def height(time: float, shift: float) -> float:
        """Bonds keep clear of the frame; the time boundary stays on it."""
        return min(max(time, 2 * gap), beta - 2 * gap) + shift if 0 < time < beta else time

    left, right = sorted(int(row[name]) for name in ("from_site", "to_site"))
    start, end = float(row["from_time"]), float(row["to_time"])
    if row["piece"] == "stretch":
        yield [left, left], [height(start, gap), height(end, -gap)]
        return
    time = height(start, gap if row["piece"] == "upper" else -gap)
    if right - left == 1:
        yield [left, right], [time, time]
    else:  # across the periodic boundary
        yield [-0.5, left], [time, time]
        yield [right, sites - 0.5], [time, time]


def draw(rows: list[dict[str, str]]) -> Figure:
    sites = 1 + max(int(row["from_site"]) for row in rows)
    beta = max(float(row["to_time"]) for row in rows)
    figure = Figure(figsize=(5.5, 5), layout="constrained")
    axes = figure.subplots()
    for sign, colours, width, kind in [("1", LOOP_COLOURS, 1.2, "other loops, σ = +1"),
                                       ("-1", MERON_COLOURS, 2.6, "merons, σ = −1")]:
        loops = list(dict.fromkeys(row["loop"] for row in rows if row["sign"] == sign))
        for row in (row for row in rows if row["sign"] == sign):
            colour = colours[loops.index(row["loop"]) % len(colours)]
            for x, time in segments(row, sites, beta):
                axes.plot(x, time, color=colour, linewidth=width)
        axes.plot([], [], color=colours[0], linewidth=width, label=f"{len(loops)} {kind}")
    axes.set(xlabel="site (periodic)", ylabel="imaginary time τ (periodic)", xticks=range(sites),
             xlim=(-0.5, sites - 0.5), ylim=(0, beta))
    axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncol=2, frameon=False)
    return figure


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, epilog="loops | %(prog)s loops.png")
    parser.add_argument("output", help="the picture: .png, .pdf or .svg")
    output = parser.parse_args().output
    rows = list(csv.DictReader(sys.stdin))
    if not rows or "piece" not in rows[0]:
        parser.error("the standard input holds no loops; pipe the output of `loops` into it")
    draw(rows).savefig(output, dpi=130)


if __name__ == "__main__":
    main()
