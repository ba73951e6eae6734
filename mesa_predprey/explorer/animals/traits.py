"""A trait as colours on the field, and as a histogram."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from mesa_predprey.drawing.charts import Chart, chart, line
from mesa_predprey.drawing.palette import trait_ramp
from mesa_predprey.drawing.pixels import Limits
from mesa_predprey.explorer.animals.tables import Animals, Kinds

_BARS = 30


def trait_names(kinds: Kinds) -> list[str]:
    """Each as a view calls it: "predators.efficiency"."""
    return [f"{species}.{name}" for species, names in kinds.traits.items() for name in names]


def values_of(animals: Animals, trait: str) -> NDArray[np.float64]:
    species, _, name = trait.partition(".")
    return animals.tables[species].traits[name].astype(float)


def extremes(animals: Animals, trait: str) -> Limits | None:
    values = values_of(animals, trait)
    values = values[np.abs(values) < 1e300]
    return (float(values.min()), float(values.max())) if len(values) else None


def means_on_sites(animals: Animals, trait: str) -> NDArray[np.float64]:
    """Indexed [x, y], in the sites or bins of the model's fields. NaN where there is no animal."""
    model, positions = animals.model, animals.tables[trait.partition(".")[0]].positions
    shape = model.shape if animals.on_grid else (model.bins,) * model.dimensions
    sites = positions if animals.on_grid else positions * (model.bins / animals.sides)
    flat = np.ravel_multi_index(tuple(sites.astype(np.intp).T), shape, mode="clip")
    size = int(np.prod(shape))
    with np.errstate(invalid="ignore"):
        means = np.bincount(flat, values_of(animals, trait), size) / np.bincount(flat, None, size)
    return means.reshape(shape[0], -1)


def levels(values: Any, limits: Limits) -> NDArray[np.uint8]:
    """Places in the trait's ramp. 0 is for no value."""
    low, high = limits
    with np.errstate(all="ignore"):
        scaled = 1 + 254 * np.clip((values - low) / (high - low), 0, 1)
    return np.nan_to_num(scaled).astype(np.uint8)


def histogram(animals: Animals, trait: str, limits: Limits) -> Chart:
    """Each bar has the colour that its animals have on the field."""
    species, _, name = trait.partition(".")
    values, (low, high) = values_of(animals, trait), limits
    values = values[np.isfinite(values)]
    if animals.tables[species].traits[name].dtype.kind == "f":
        edges = np.linspace(low, high, _BARS + 1)
    else:  # each bar holds as many whole numbers as the next
        width = np.ceil((high - low + 1) / (2 * _BARS))
        edges = np.floor(low) - 0.5 + width * np.arange((high - low) // width + 2)
    counts = np.diff(np.searchsorted(np.sort(values), edges[:-1]), append=len(values))
    centres, width = (edges[1:] + edges[:-1]) / 2, edges[1] - edges[0]
    bars = [
        line("", centre, count, f"#{trait_ramp()[level].tobytes().hex()}", "bars")
        | {"width": width}
        for centre, count, level in zip(centres, counts, levels(centres, limits), strict=True)
    ]
    note = f"{len(values):,} {species}"
    if len(values):
        with np.errstate(all="ignore"):
            note += f": mean {values.mean():.3g}, standard deviation {values.std():.3g}"
    words = name.replace("_", " ")
    made = chart(
        f"The {species.replace('_', ' ')}, by {words}",
        (words, "number"),
        bars,
        note=f"{note}.",
        x_range=(edges[0], edges[-1]),
    )
    return made | {"fromZero": True}
