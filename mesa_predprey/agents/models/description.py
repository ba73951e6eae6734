"""What a model of agents declares, as Markdown for `predprey describe` and the explorer."""

import inspect
from collections.abc import Mapping, Sequence

from mesa_predprey.agents.animal import Animal
from mesa_predprey.agents.declarations import Stored


def describe(
    opening: str,
    classes: Sequence[type[Animal]],
    layers: Mapping[str, Stored],
    tallies: Mapping[str, Stored],
) -> str:
    sections = {
        "Species": [line for cls in classes for line in _species(cls)],
        "Layers": [_entry(one, one.default) for one in layers.values()],
        "Tallies": [_entry(one) for one in tallies.values()],
    }
    opening = opening or f"A model of agents: {', '.join(cls.species for cls in classes)}."
    parts = [f"## {title}\n\n" + "\n".join(lines) for title, lines in sections.items() if lines]
    return "\n\n".join([opening, *parts])


def _species(cls: type[Animal]) -> list[str]:
    summary = inspect.cleandoc(cls.__doc__ or "").partition("\n\n")[0]
    traits = [f"  {_entry(one, one.default)}" for one in cls._declares.values()]
    return [_item(f"`{cls.species}`", summary), *traits]


def _entry(declared: Stored, default: object = None) -> str:
    start = "" if default is None else f", {default} by default"
    return _item(f"`{declared.name}` ({declared.kind.__name__}{start})", declared.meaning)


def _item(head: str, meaning: str) -> str:
    return f"- {head}: {' '.join(meaning.split())}" if meaning else f"- {head}"
