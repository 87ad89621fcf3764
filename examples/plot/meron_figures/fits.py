"""Crossings, collapses, transitions and gaps, from the numbers that meron fit --json prints."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from .documents import MALFORMED, Document, require_format
from .lines import Sample, draw_curves, explain_hollow, literal, new_figure, plot, set_scales
from .parameters import label_of, varying
from .selection import InputError, Point, select

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

Fit = dict[str, Any]  # one of the "fits", with the entries that its document has for all

FORMS = ("crossing", "collapse", "transition", "gap")
MOST_FITS = 6
SYMBOLS = {"nu": "ν", "exponent": "κ", "eta": "η", "omega": "ω"}


def with_error(estimate: dict[str, Any]) -> str:
    mean, error = estimate["mean"], estimate["error"]
    if mean is None or not error:
        return "no estimate" if mean is None else f"{mean:g}"
    decimals = max(1 - math.floor(math.log10(error)), 0)
    return f"{mean:.{decimals}f} ± {error:.{decimals}f}"


def summary(fit: Fit) -> str:
    names = {"critical_point": f"critical {fit.get('against')}",
             "critical_temperature": "critical temperature"} | SYMBOLS
    parts = [f"{symbol} = {with_error(fit['results'][name])}" for name, symbol in names.items()
             if name in fit["results"] and fit["results"][name] != {"mean": 0, "error": 0}]
    parts.append(f"χ²/dof = {fit['chi_squared']:.1f}/{fit['degrees_of_freedom']}")
    warned = ["the fit has warnings; see meron fit"] if fit["warnings"] else []
    return "\n".join([",  ".join(parts[k:k + 3]) for k in range(0, len(parts), 3)] + warned)


def by_size(columns: dict[str, Any], doubtful: Sequence[bool]) -> dict[str, list[Sample]]:
    found: dict[str, list[Sample]] = {}
    rows = zip(columns["size"], columns["parameter"], columns["mean"], columns["error"], doubtful)
    for size, *sample in sorted(rows):
        found.setdefault(f"L = {size:g}", []).append(Sample(*sample))
    return found


def observable_label(fit: Fit) -> str:
    power = fit.get("size_power")
    return literal(fit["observable"]) + (f" × $L^{{{power:g}}}$" if power else "")


def draw_crossing(curves: Axes, drift: Axes, fit: Fit) -> None:
    labelled = by_size(fit["points"], fit["points"]["doubtful"])
    draw_curves(curves, labelled)
    explain_hollow(curves, labelled)
    curves.set(xlabel=literal(fit["against"]), ylabel=observable_label(fit))
    found = [crossing for crossing in fit["crossings"]
             if crossing["results"]["parameter"]["mean"] is not None]
    places = [crossing["results"]["parameter"] for crossing in found]
    curves.plot([place["mean"] for place in places],
                [crossing["results"]["value"]["mean"] for crossing in found], "k+", zorder=4)

    drift.set(xlabel=r"$1/\sqrt{L_1 L_2}$", ylabel=literal(f"crossing in {fit['against']}"))
    samples = [Sample(1 / math.sqrt(math.prod(crossing["sizes"])), place["mean"], place["error"],
                      bool(crossing["warnings"])) for crossing, place in zip(found, places)]
    if samples:
        draw_curves(drift, {"": samples}, joined=False)
    if line := fit["drift"]:
        xs = [1.05 * max(sample.x for sample in samples) * k / 100 for k in range(101)]
        drift.plot(xs, [line["limit"] + line["amplitude"] * x ** line["exponent"] for x in xs],
                   color="black", linewidth=1)
        limit = fit["results"]["critical_point"]
        drift.errorbar([0], [limit["mean"]], [limit["error"]], fmt="s", color="C3", capsize=3)
        curves.axvline(limit["mean"], color="grey", linewidth=0.8, linestyle="--")


def draw_collapse(axes: Axes, fit: Fit) -> None:
    if not fit["collapsed"]:
        axes.text(0.5, 0.5, "the fit found no minimum", ha="center", transform=axes.transAxes)
        return
    labelled = by_size(fit["collapsed"], fit["points"]["doubtful"])
    low, high = min(fit["collapsed"]["parameter"]), max(fit["collapsed"]["parameter"])
    xs = [low + (high - low) * k / 200 for k in range(201)]
    axes.plot(xs, [sum(c * x ** n for n, c in enumerate(fit["scaling_function"])) for x in xs],
              color="black", linewidth=1)
    draw_curves(axes, labelled, joined=False)
    explain_hollow(axes, labelled)
    axes.set(xlabel=f"({literal(fit['against'])} − critical value) × " + r"$L^{1/\nu}$",
             ylabel=observable_label(fit)
             + (r" × $L^{-\kappa}$" if fit["results"]["exponent"]["mean"] else "")
             + (r" − $L^{-\omega} g$" if fit["correction"] else ""))


def draw_transition(curves: Axes, zero: Axes, fit: Fit) -> None:
    """The stiffness of each size, and the A that they give at each temperature."""
    labelled = by_size(fit["points"], fit["points"]["doubtful"])
    draw_curves(curves, labelled)
    explain_hollow(curves, labelled)
    curves.axhline(2, color="grey", linewidth=0.8)
    curves.set(xlabel="temperature", ylabel=observable_label(fit))

    doubted = {sample.x for curve in labelled.values() for sample in curve if sample.doubtful}
    samples = [Sample(a["temperature"], a["mean"], a["error"], a["temperature"] in doubted)
               for a in fit["amplitudes"]]
    if samples:
        draw_curves(zero, {"": samples}, joined=False)
    zero.axhline(0, color="grey", linewidth=0.8)
    zero.set(xlabel="temperature", ylabel="A")
    critical = fit["results"]["critical_temperature"]
    shown = [sample.x for sample in samples]
    if critical["mean"] is not None:
        shown.append(critical["mean"])
        for axes in (curves, zero):
            axes.axvline(critical["mean"], color="grey", linewidth=0.8, linestyle="--")
            axes.axvspan(critical["mean"] - critical["error"], critical["mean"] + critical["error"],
                         color="grey", alpha=0.25, linewidth=0)
    if coefficients := fit["curve"]["coefficients"]:
        xs = [min(shown) + (max(shown) - min(shown)) * k / 100 for k in range(101)]
        origin = fit["curve"]["origin"]
        zero.plot(xs, [sum(c * (x - origin) ** n for n, c in enumerate(coefficients)) for x in xs],
                  color="black", linewidth=1)


def draw_results(fits: Sequence[Fit], name: str, against: str | None, log: str) -> Figure:
    """One fitted value against a parameter."""
    points = [fit | {"observables": {name: fit["results"][name] | {"doubts": fit["warnings"]}}}
              for fit in fits if name in fit["results"]]
    return plot(points, name, against or (None if varying(fits) else "temperature"), log)


def draw_scaling(fits: Sequence[Fit], form: str, log: str) -> Figure:
    if len(fits) > MOST_FITS:
        raise InputError(f"{len(fits)} fits are too many for a picture; choose with --where among "
                         + ", ".join(varying(fits)))
    figure = new_figure(6.5 if form == "collapse" else 10.5, 4.6 * len(fits))
    for panel, fit in zip(figure.subfigures(len(fits), squeeze=False).flat, fits):
        title = "\n".join(filter(None, [label_of(fit, varying(fits)), summary(fit)]))
        panel.suptitle(literal(title), fontsize="medium")
        if form == "collapse":
            axes = panel.subplots()
            draw_collapse(axes, fit)
        else:
            axes, beside = panel.subplots(1, 2)
            (draw_crossing if form == "crossing" else draw_transition)(axes, beside, fit)
        set_scales(axes, log)
    return figure


def fits_of(document: Document) -> list[Point]:
    """Each fit as a point, whose parameters include the place in a table."""
    require_format(document, "the fit")
    return [{**document, **fit, "parameters": fit["parameters"] | fit.get("where", {}),
             "observables": {}} for fit in document["fits"] if fit["results"]]


def draw_fit(*documents: Document, against: str | None = None, where: Sequence[str] = (),
             log: str = "") -> Figure:
    """The picture of what meron fit --json prints. Raises InputError."""
    try:
        (form,) = {document["form"] for document in documents}
        if form not in FORMS:
            raise InputError(f"a fit of the form {form} has no picture; choose from "
                             + ", ".join(FORMS))
        fits = select([fit for document in documents for fit in fits_of(document)], where)
        if form == "gap":
            return draw_results(fits, "gap", against, log)
        if form == "transition" and against is not None:
            return draw_results(fits, "critical_temperature", against, log)
        if against is not None:
            raise InputError(f"--against {against} does not apply to a {form}; give it to the fit")
        return draw_scaling(fits, form, log)
    except InputError:
        raise
    except MALFORMED as error:
        raise InputError("that is no fit of one form; write one with meron fit --json") from error
