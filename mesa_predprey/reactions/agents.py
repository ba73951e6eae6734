"""The individuals of a reaction model as Mesa agents, with a class for each species."""

import functools
from typing import Any

from mesa_predprey.core.mesa_views.snapshot import KINDS, PaperAnimal, Snapshot

_PREFIX = "individual_"


class Individuals(Snapshot):
    @classmethod
    def kinds_in(cls, model: Any) -> tuple[type, ...]:
        return tuple(map(_class_of, model.species_fields))


@functools.cache
def _class_of(species: str) -> type:
    for kind in KINDS:
        if kind.species == species:
            return kind
    names = {"species": species, "__module__": __name__, "__qualname__": _PREFIX + species}
    return type(species, (PaperAnimal,), names | {"__doc__": f"One of the {species}."})


def __getattr__(name: str) -> type:
    """Pickle looks a class up by its name, perhaps in a process that has not made it yet."""
    if not name.startswith(_PREFIX):
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return _class_of(name.removeprefix(_PREFIX))
