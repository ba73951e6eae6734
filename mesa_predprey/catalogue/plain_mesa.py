"""What to tell someone who gives us a plain Mesa model: how to view it, and how to port it."""

import importlib
import inspect
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import mesa

from mesa_predprey.core.bases.model import PredPreyModel
from mesa_predprey.errors import InputError

_PORTING = (
    "To make it one of ours, which the explorer and the other commands take, move its rules onto "
    "the classes of mesa_predprey.toolkit. `predprey new mine` writes a model of wolves and sheep "
    "in that form, and docs/agents.md says what a rule may use."
)


def is_plain(candidate: Any) -> bool:
    """Whether it is a Mesa model's class that has none of our bases."""
    is_mesa = isinstance(candidate, type) and issubclass(candidate, mesa.Model)
    return is_mesa and candidate is not mesa.Model and not issubclass(candidate, PredPreyModel)


def refusal_of_class(cls: type) -> InputError:
    lines = _viewer(cls, None if cls.__module__ == "__main__" else cls.__module__)
    return _refusal(cls, "run this in a notebook", [*lines, "page"])


def refuse_if_plain(path: Path, contents: Mapping[str, Any], class_name: str) -> None:
    """Raise the advice if the file, which holds `contents`, stands for a plain model."""
    root = _above_package(path)
    package = _module_name(path, root).partition(".")[0] + "."
    homes = [str(getattr(value, "__module__", "")) for value in contents.values()]
    needs_package = any(home.startswith(package) for home in homes)
    _refuse(path, contents, class_name, root if needs_package else path.resolve().parent)


def refuse_if_plain_in_package(path: Path, class_name: str) -> None:
    """The same for a file that imports only as a part of its package, as Mesa's examples do."""
    root = _above_package(path)
    sys.path.insert(0, str(root))
    try:
        module = importlib.import_module(_module_name(path, root))
    except Exception:  # the error of the first attempt is the one to tell
        return
    finally:
        sys.path.remove(str(root))
    _refuse(path, vars(module), class_name, root)


def _refuse(path: Path, contents: Mapping[str, Any], class_name: str, root: Path) -> None:
    plain = {name: value for name, value in contents.items() if is_plain(value)}
    own = [name for name, cls in plain.items() if cls.__module__ == contents["__name__"]]
    name = class_name or next(reversed(own or plain), "")
    if name not in plain:
        return
    if contents.keys() & {"page", "Page"}:
        raise InputError(
            f"{path} is a Solara app for a plain Mesa model. Start it with: "
            f'solara run "{path}"\n\n{_PORTING}'
        )
    app = root / f"view_{path.stem}.py"
    where = f'save these lines as {app}, and start them with `solara run "{app}"`'
    raise _refusal(plain[name], where, _viewer(plain[name], _module_name(path, root), name))


def _above_package(path: Path) -> Path:
    root = path.resolve().parent.parent
    while (root / "__init__.py").is_file() and root != root.parent:
        root = root.parent
    return root


def _module_name(path: Path, root: Path) -> str:
    return ".".join(path.resolve().relative_to(root).with_suffix("").parts)


def _refusal(cls: type, where: str, lines: list[str]) -> InputError:
    code = "\n".join(lines)  # not indented, so that it can be pasted
    return InputError(
        f"{cls.__name__} is a plain Mesa model, which mesa-predprey cannot run. To view it in "
        f"Mesa's own SolaraViz, {where}:\n\n{code}\n\n{_PORTING}"
    )


def _viewer(cls: Any, module: str | None, name: str = "") -> list[str]:
    """A SolaraViz page for `cls`. The class is read and not built, which might take long."""
    name, attributes = name or cls.__name__, _attributes_used(cls)
    views = {}
    if attributes & {"grid", "space"}:
        views["make_space_component"] = ""
    if "datacollector" in attributes:
        views["make_plot_component"] = "list(model.datacollector.model_reporters)"
    lines = [f"from mesa.visualization import {', '.join(['SolaraViz', *sorted(views)])}"]
    if module and all(part.isidentifier() for part in module.split(".")):
        lines.append(f"from {module} import {name}")
    elif module:
        lines += [
            "from importlib import import_module",
            f"{name} = import_module({module!r}).{name}",
        ]
    _, *arguments = inspect.signature(cls.__init__).parameters.values()
    named = [each for each in arguments if each.kind not in (each.VAR_POSITIONAL, each.VAR_KEYWORD)]
    needed = ", ".join(f'"{each.name}": ...' for each in named if each.default is each.empty)
    lines.append(f"settings = {{{needed}}}  # {'fill these in' if needed else 'its arguments'}")
    if any(each.kind is each.VAR_POSITIONAL for each in arguments):
        lines += [
            f"class Shown({name}):  # SolaraViz refuses a constructor with *args",
            "    def __init__(self, **kwargs):",
            "        super().__init__(**settings)",
        ]
        name = "Shown"
    return [
        *lines,
        f"model = {name}(**settings)",
        f"views = [{', '.join(f'{maker}({given})' for maker, given in views.items())}]",
        "page = SolaraViz(model, components=views, model_params=settings)",
    ]


def _attributes_used(cls: type) -> set[str]:
    own = [base for base in cls.__mro__ if base not in mesa.Model.__mro__]
    methods = [each for base in own for each in vars(base).values() if inspect.isfunction(each)]
    return {name for method in methods for name in inspect.unwrap(method).__code__.co_names}
