"""A network and its theory in words, as Markdown."""

import math
import textwrap
from collections.abc import Iterator
from typing import Any

from mesa_predprey.reactions.theory import equations
from mesa_predprey.reactions.theory.fixed_point import FixedPoint, Invasion
from mesa_predprey.reactions.theory.search import MOST_SPECIES_IN_FULL

_MOST_LISTED = 12


def description(theory: Any) -> str:
    """What `predprey describe` prints."""
    network = theory.network
    heads = [
        f"{r.label}: " * bool(r.label) + r.scheme.replace("->", "→") for r in network.reactions
    ]
    width = max(map(len, heads), default=0)
    lines = [
        f"{h:<{width}}  @ {r.rate_text}" for h, r in zip(heads, network.reactions, strict=True)
    ]
    usual = f"Reactions among {_listed(network.species_names)}, as fields or as individuals."
    parts = [
        f"# {network.title or network.name}",
        network.description.strip() or usual,
        "## Reactions",
        _as_code("\n".join(lines)) if lines else "There are none.",
        "## Mean-field equations",
        _as_code(_typeset(theory)),
        "## Theory, at the default parameters",
        findings(theory),
    ]
    return "\n\n".join(parts)


def summary(theory: Any) -> str:
    return f"{_typeset(theory)}\n\n{findings(theory)}"


def findings(theory: Any) -> str:
    points = theory.fixed_points
    entries = [
        "\n".join([f"- {headline(point)}", *(f"  - {line}" for line in _details(point, theory))])
        for point in points[:_MOST_LISTED]
    ]
    return "\n\n".join(filter(None, [overview(theory), "\n".join(entries)]))


def overview(theory: Any) -> str:
    """How many fixed points there are, and what the theory had to assume."""
    points = theory.fixed_points
    if not points:
        sentences = ["The search found no fixed point: the densities never come to rest."]
    elif not all(point.is_isolated for point in points):
        sentences = ["There are infinitely many fixed points, so the end depends on the start."]
    else:
        sentences = [f"The search found {len(points)} fixed point{'s' * (len(points) > 1)}."]
    if len(points) > _MOST_LISTED:
        sentences.append(f"There may be more, and only {_MOST_LISTED} are listed.")
    if (stable := sum(point.is_stable for point in points)) > 1:
        sentences.append(f"{stable} are stable, so the start decides where a run ends.")
    if len(theory.network.species) > MOST_SPECIES_IN_FULL:
        sentences.append("With so many species, it tried only some choices of those present.")
    if len(theory.conserved):
        sentences.append(
            "The reactions conserve a sum of densities, and each value of it has fixed points of "
            "its own; these are for the initial densities."
        )
    if theory.network.depends_on_time:
        sentences.append(f"Rates change with time, and are held here as at t = {theory.time:g}.")
    if theory.maps:
        sentences.append(f"A map counts as its mean here: {_listed(theory.maps)}.")
    return " ".join(sentences)


def headline(point: FixedPoint) -> str:
    place = ", ".join(f"{name} = {density:.4g}" for name, density in point.densities.items())
    if not point.is_isolated:
        return f"A line or surface of fixed points, such as {place}: {point.kind}."
    if point.kind == "undetermined":
        return f"{place}: a rate has no derivative here, so its stability is undetermined."
    return f"{place}: {point.kind}."


def of_waves(point: FixedPoint) -> str:
    if not (band := point.turing_band):
        cause = "all waves die away" if point.is_stable else "it is not stable even when mixed"
        return f"No Turing band: {cause}."
    if math.isinf(band.high):
        return f"Turing band: all waves with k above {band.low:.3g} grow, down to the grid's own."
    return (
        f"Turing band: waves with k from {band.low:.3g} to {band.high:.3g} grow, fastest at the "
        f"wavelength {band.wavelength:.4g}."
    )


def _of_invasion(invasion: Invasion, has_space: bool) -> str:
    start = f"When rare, {_listed(invasion.species)}"
    if invasion.speed is None:
        pushed = " A front has no linear speed: if one advances, it is pushed." * has_space
        return f"{start} cannot invade (growth rate {invasion.growth:.4g}).{pushed}"
    front = f" The linear speed of a front is {invasion.speed:.4g}." * has_space
    return f"{start} can invade (growth rate {invasion.growth:.4g}).{front}"


def _of_noise(point: FixedPoint) -> Iterator[str]:
    variances = ", ".join(f"{v:.4g} for {name}" for name, v in point.variances.items())
    yield f"Individuals on one site: variance × system_size is {variances}."
    if peaks := [f"{omega:.3g} for {name}" for name, omega in point.peaks.items() if omega]:
        yield f"Quasi-cycles: the spectrum peaks at ω = {', '.join(peaks)}."


def _details(point: FixedPoint, theory: Any) -> Iterator[str]:
    if point.kind == "undetermined" or not point.eigenvalues.size:
        return
    scale = float(abs(point.eigenvalues).max())
    values = [_spelt(value, 1e-9 * scale) for value in point.eigenvalues if value.imag >= 0]
    yield f"Eigenvalues: {', '.join(values)}."
    if any(point.densities.values()) and point.is_stable:
        if theory.has_space:
            yield of_waves(point)
        if point.has_noise_theory:
            yield from _of_noise(point)
    # Of an unstable state, it is of little interest who fails to invade it.
    invasions = [each for each in point.invasions if point.is_stable or each.speed is not None]
    yield from (_of_invasion(invasion, theory.has_space) for invasion in invasions)


def _spelt(value: complex, zero: float) -> str:
    real = value.real if abs(value.real) > zero else 0
    return f"{real:.4g}" + f" ± {value.imag:.4g}i" * bool(value.imag > zero)


def _typeset(theory: Any) -> str:
    return "\n\n".join(equations.as_text(theory.network, theory.has_space))


def _as_code(text: str) -> str:
    return textwrap.indent(text, "    ")


def _listed(names: Any) -> str:
    *others, last = names
    return f"{', '.join(others)} and {last}" if others else last
