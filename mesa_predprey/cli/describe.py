"""`predprey list` and `predprey describe`."""

from typing import TYPE_CHECKING

import click

from mesa_predprey.errors import InputError

if TYPE_CHECKING:
    from rich.console import Console
    from rich.table import Table


@click.command("list")
def list_models() -> None:
    """List the models."""
    from mesa_predprey.catalogue.lookup import find_model, model_names

    table = _table("model", "what it shows")
    for name in model_names():
        try:
            table.add_row(name, find_model(name).title)
        except InputError as error:
            table.add_row(name, str(error))
    console().print(table)
    console().print("\nFor a model's rules, parameters and presets: predprey describe MODEL")
    console().print("To start a model of your own from a template: predprey new --help")


@click.command()
@click.argument("model")
def describe(model: str) -> None:
    """Show a model's rules, parameters and presets."""
    import numpy as np
    from rich.markdown import Markdown

    from mesa_predprey.catalogue.lookup import find_model

    cls = find_model(model)
    parameters = _table("parameter", "default", "meaning")
    for p in cls.declarations.values():
        symbol = f"{p.symbol}: " if p.symbol else ""
        live = "; may change mid-run" if p.live else ""
        parameters.add_row(p.name, p.spell(p.default), f"{symbol}{p.meaning} [{p.allowed}{live}]")
    presets = _table("preset", "steps", "what it shows")
    for name, preset in cls.presets.items():
        changed = [
            f"{key}={cls.declaration(key).spell(value)}"
            for key, value in preset.parameters.items()
            if not np.array_equal(value, cls.declaration(key).default)
        ]
        presets.add_row(
            name, str(preset.steps), f"{preset.shows} [{', '.join(changed) or 'defaults'}]"
        )
    console().print(Markdown(cls.description()), "", parameters, sep="\n")
    if cls.presets:
        console().print("", presets, sep="\n")


def console() -> "Console":
    """Standard output, on which users' text is never taken for markup."""
    from rich.console import Console

    return Console(markup=False, highlight=False, emoji=False)


def _table(*headings: str) -> "Table":
    from rich import box
    from rich.table import Column, Table

    columns = [Column(heading, no_wrap=True) for heading in headings[:-1]]
    last = Column(headings[-1], overflow="fold")
    return Table(*columns, last, box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
