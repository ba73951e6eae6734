"""The public interface as lines of text. For a release: python tests/interface/surface.py > FILE

Run it with the oldest supported Mesa, since later ones give the models members of their own.
"""

import dataclasses
import importlib
import inspect
import re
import sys
from pathlib import Path
from pkgutil import resolve_name

import click

import mesa_predprey
from mesa_predprey import papers
from mesa_predprey.cli import main

FRONT_DOORS = ("", ".toolkit", ".analysis", ".explorer")

# Classes that users get but never import. They are listed by the way to them, so they may move.
THEORY = "reaction_model().theory()"
HANDED_OUT = {
    "fit()": "experiments.fitting.result:Calibration",
    "sensitivity()": "experiments.sensitivity.result:Sensitivity",
    "sweep()": "experiments.sweeps.runner:SweepSummary",
    THEORY: "reactions.theory.mean_field:Theory",
    f"{THEORY}.fixed_points[]": "reactions.theory.fixed_point:FixedPoint",
    f"{THEORY}.fixed_points[].turing_band": "reactions.theory.fixed_point:TuringBand",
    f"{THEORY}.fixed_points[].invasions[]": "reactions.theory.fixed_point:Invasion",
    "toolkit.Animal.cell": "agents.cells:Cell",
    "toolkit.Animal.cell.neighborhood": "agents.cells:Neighborhood",
    "toolkit.Animal.random": "agents.runtime.chance:Random",
    "toolkit.PredPreyModel.agents": "core.mesa_views.agent_sets:Selection",
}
MADE_BY_USERS = {"reaction_model()": "reactions.model:ReactionModel"}

# These pages name members, but promise none.
NOT_REFERENCE = ("architecture.md", "performance.md", "reproduction.md")


def surface():
    """A line for each name, argument, default, preset, command and flag."""
    for door in FRONT_DOORS:
        module = importlib.import_module(f"mesa_predprey{door}")
        for name in module.__all__:
            yield from _lines(f"{module.__name__}.{name}", getattr(module, name))
    for way, home in MADE_BY_USERS.items():
        yield from _lines(f"mesa_predprey.{way}", resolve_name(f"mesa_predprey.{home}"))
    for way, home in HANDED_OUT.items():
        cls = resolve_name(f"mesa_predprey.{home}")
        ours = [base for base in cls.__mro__ if base.__module__.startswith("mesa_predprey")]
        yield from _members(f"mesa_predprey.{way}", cls, {n for base in ours for n in vars(base)})
    theories = [f"{name.replace('-', '_')}.theory" for name in papers.MODELS]
    for theory in [*theories, "finite_range.mean_field"]:
        module = importlib.import_module(f"mesa_predprey.papers.{theory}")
        for name, value in vars(module).items():
            if name[0] != "_" and getattr(value, "__module__", None) == module.__name__:
                yield from _lines(f"{module.__name__}.{name}", value)
    for name in papers.MODELS:
        for key, preset in papers.model_class(name).presets.items():
            settings = sorted(preset.parameters.items())
            yield f"{name} preset {key}: {preset.steps} steps of {settings}"
    for name in main.list_commands(click.Context(main)):
        for option in main.commands[name].params:
            kind = " required" * option.required + " repeated" * option.multiple
            yield from (f"predprey {name} {flag}{kind}" for flag in option.opts)
            for choice in getattr(option.type, "choices", ()):
                yield f"predprey {name} {option.opts[0]} {choice}"


def _lines(path, value):
    yield path
    if inspect.isclass(value):
        yield from _members(path, value, dir(value))
        for name, declared in getattr(value, "declarations", {}).items():
            yield from (f"{path}({name}) may be {choice!r}" for choice in declared.choices)
            yield from [f"{path}({name}) is live"] * declared.live
    if callable(value) and not (inspect.isclass(value) and issubclass(value, Exception)):
        yield from _arguments(path, getattr(value, "f", value))  # a Solara component wraps its `f`


def _members(path, cls, names):
    fields = dataclasses.fields(cls) if dataclasses.is_dataclass(cls) else ()
    for name in sorted({*names, *(field.name for field in fields)}):
        if name[0] == "_" or name in getattr(cls, "declarations", ()):
            continue
        yield f"{path}.{name}"
        member = inspect.getattr_static(cls, name, None)
        is_method = inspect.isfunction(member) or isinstance(member, classmethod)
        if is_method and member.__module__.startswith("mesa_predprey"):
            yield from _arguments(f"{path}.{name}", member.__get__(cls, cls))  # bound, so no `self`


def _arguments(path, function):
    arguments = inspect.signature(function).parameters.values()
    named = [a for a in arguments if a.kind not in (a.VAR_POSITIONAL, a.VAR_KEYWORD)]
    if required := [a.name for a in named if a.default is a.empty]:
        yield f"{path} needs only {', '.join(required)}"
    for place, argument in enumerate(named):
        where = "" if argument.kind == argument.KEYWORD_ONLY else f"{place}: "
        default = "" if argument.default is argument.empty else f"={argument.default!r}"
        yield f"{path}({where}{argument.name}{default})"


def promised():
    """A member that the manual never names is not public, though its name has no underscore."""
    manual = set()
    for page in (Path(mesa_predprey.__file__).parents[1] / "docs").rglob("*.md"):
        if page.name not in NOT_REFERENCE:
            manual |= _names_in(page.read_text("utf-8"))
    for line in surface():
        path = re.match(r"mesa_predprey(\w|\.|\(\)|\[\])*", line)
        if not path or re.findall(r"\w+", path[0])[-1] in manual:
            yield line


def _names_in(page):
    """The words in its code, be that a block or a span."""
    page = re.sub(r"(?s)<!-- generated: reserved_names.*?<!-- end -->", "", page)
    code = [text for _, text in re.findall(r"(?s)(`+)(.+?)\1", page)]
    return set(re.findall(r"\w+", " ".join(code)))


if __name__ == "__main__":
    sys.stdout.writelines(f"{line}\n" for line in promised())
