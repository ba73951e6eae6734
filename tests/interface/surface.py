"""The public interface as lines of text. For a release: python tests/interface/surface.py > FILE"""

import dataclasses
import importlib
import inspect
import re
import sys
from pathlib import Path

import click

import mesa_predprey
from mesa_predprey import papers
from mesa_predprey.cli import main

FRONT_DOORS = ("", ".toolkit", ".analysis", ".explorer")


def surface():
    """A line for each name, argument, default, preset, command and flag."""
    for door in FRONT_DOORS:
        module = importlib.import_module(f"mesa_predprey{door}")
        for name in module.__all__:
            yield from _lines(f"{module.__name__}.{name}", getattr(module, name))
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
        fields = dataclasses.fields(value) if dataclasses.is_dataclass(value) else ()
        for name in sorted({*dir(value), *(field.name for field in fields)}):
            member = inspect.getattr_static(value, name, None)
            if name[0] == "_" or name in getattr(value, "declarations", ()):
                continue
            is_method = inspect.isfunction(member) or isinstance(member, classmethod)
            if is_method and member.__module__.startswith("mesa_predprey"):
                yield from _lines(f"{path}.{name}", getattr(value, name))
            else:
                yield f"{path}.{name}"
        for name, declared in getattr(value, "declarations", {}).items():
            yield from (f"{path}({name}) may be {choice!r}" for choice in declared.choices)
            yield from [f"{path}({name}) is live"] * declared.live
    if callable(value) and not (inspect.isclass(value) and issubclass(value, Exception)):
        yield from _arguments(path, getattr(value, "f", value))  # a Solara component wraps its `f`


def _arguments(path, function):
    arguments = list(inspect.signature(function).parameters.values())
    if inspect.isfunction(function) and "." in function.__qualname__:
        arguments = arguments[1:]  # self
    named = [a for a in arguments if a.kind not in (a.VAR_POSITIONAL, a.VAR_KEYWORD)]
    if required := [a.name for a in named if a.default is a.empty]:
        yield f"{path} needs only {', '.join(required)}"
    for place, argument in enumerate(named):
        where = "" if argument.kind == argument.KEYWORD_ONLY else f"{place}: "
        default = "" if argument.default is argument.empty else f"={argument.default!r}"
        yield f"{path}({where}{argument.name}{default})"


def _is_documented(line, manual):
    """A member that the manual never names is not public, though its name has no underscore."""
    name = re.match(r"mesa_predprey[\w.]*", line)
    return not name or name[0].rpartition(".")[2] in manual


if __name__ == "__main__":
    pages = (Path(mesa_predprey.__file__).parents[1] / "docs").rglob("*.md")
    code = [c for page in pages for c in re.findall("`+([^`]+)`", page.read_text("utf-8"))]
    manual = set(re.findall(r"\w+", " ".join(code)))
    sys.stdout.writelines(f"{line}\n" for line in surface() if _is_documented(line, manual))
