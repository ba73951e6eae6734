"""Where a model's rules are written, and how a script or an experiment file names them."""

import contextlib
import functools
import html
import inspect
import linecache
import textwrap
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple, cast

import pygments
from pygments.formatters import HtmlFormatter
from pygments.lexers import get_lexer_by_name

from mesa_predprey import papers, templates
from mesa_predprey.catalogue.lookup import model_names
from mesa_predprey.core.bases.model import PredPreyModel
from mesa_predprey.errors import is_library
from mesa_predprey.reactions.model import ReactionModel


class Origin(NamedTuple):
    name: str  # for an experiment file; empty if the class is in no file
    lines: str  # Python that defines the class
    file: tuple[str, str] | None = None  # the name and text of what must lie beside the experiment


def reactions_text(cls: type[PredPreyModel]) -> str | None:
    """The declaration, if that is all there is to the class."""
    return cls.network.text if issubclass(cls, ReactionModel) and "network" in vars(cls) else None


def origin_of(cls: type[PredPreyModel]) -> Origin:
    name, module = cls.__name__, cls.__module__
    if cls.name in papers.MODELS and papers.model_class(cls.name) is cls:
        return Origin(cls.name, f"from mesa_predprey import {name}")
    if (text := reactions_text(cls)) is not None:
        file = f"{cls.name}.toml"
        return Origin(file, _declaring(name, file, text), (file, text))
    if module == "__main__" or "<locals>" in cls.__qualname__:
        return Origin("", f"# Run this where {name} is defined.")
    path = Path(inspect.getfile(cls))
    spec = cls.name if cls.name in model_names() else f"{path.name}:{name}"
    beside = None if spec == cls.name else (path.name, texts_of(cls).get(str(path), ""))
    if not module.startswith(f"predprey_{path.stem}_"):  # as `find_model` names a file's module
        return Origin(spec, f"from {module} import {name}", beside)
    advice = "Run this in the folder of your model's file."
    if path.resolve() in map(Path.resolve, templates.template_files().values()):
        advice = f"First copy the template: predprey new {path.stem} --from {path.stem}"
    lines = f"import runpy\n\n# {advice}\n{name} = runpy.run_path({path.name!r})[{name!r}]"
    return Origin(f"{path.name}:{name}", lines, (path.name, texts_of(cls).get(str(path), "")))


def texts_of(cls: type[PredPreyModel]) -> Mapping[str, str]:
    """The text of each file or notebook cell with a part of the class, as it was at first."""
    return _texts_of(cast(type, cls))  # mypy doubts that a model class is hashable


@functools.cache
def _texts_of(cls: type[PredPreyModel]) -> Mapping[str, str]:
    kinds = [kind for each in (cls, *getattr(cls, "agent_classes", ())) for kind in each.__mro__]
    files = []
    for kind in kinds:
        if vars(kind).get("name") in papers.MODELS and is_library(kind.__module__):
            path = Path(inspect.getfile(kind))
            files += [str(path), str(path.with_name("kernels.py"))]
        elif not is_library(kind.__module__) and kind.__module__ not in ("builtins", "typing"):
            with contextlib.suppress(TypeError, OSError):  # a notebook's class has no file
                files += [inspect.getfile(kind)] * (kind.__module__ != "__main__")
            files += [f.__code__.co_filename for f in vars(kind).values() if inspect.isfunction(f)]
    for file in files:
        linecache.checkcache(file)
    texts = {file: "".join(linecache.getlines(file)) for file in files}
    return {file: text for file, text in texts.items() if text and not _is_a_base(Path(file))}


def listings(cls: type[PredPreyModel]) -> list[dict[str, Any]]:
    """For the Rules tab. A paper begins with its template, which says the same more plainly."""
    made = [{"name": _label(file), "lines": coloured(text)} for file, text in texts_of(cls).items()]
    template = templates.template_files().get(cls.name)
    if template and cls.name in papers.MODELS and papers.model_class(cls.name) is cls:
        lines = coloured(template.read_text("utf-8"), suffix := template.suffix[1:])
        made.insert(0, {"name": "in short", "lines": lines, "template": cls.name, "suffix": suffix})
    return made


def with_code(turn: dict[str, Any], texts: Mapping[str, str]) -> dict[str, Any]:
    """A turn, with the listing of each function that it passes through in place of its file."""
    functions: dict[tuple[str, int, int], int] = {}
    for line in turn["lines"]:
        line["function"] = functions.setdefault(
            (line.pop("file"), *line.pop("span")), len(functions)
        )
    code = []
    for file, first, last in functions:
        lines = (texts.get(file) or "".join(linecache.getlines(file))).split("\n")[first - 1 : last]
        code.append({"first": first, "lines": coloured(textwrap.dedent("\n".join(lines)))})
    return turn | {"functions": code}


@functools.lru_cache(maxsize=32)
def coloured(text: str, language: str = "py") -> list[str]:
    """Each line as HTML, in which the text stays text."""
    lexer = get_lexer_by_name(language, stripnl=False)
    lines = pygments.highlight(text, lexer, HtmlFormatter(nowrap=True)).split("\n")[:-1]
    plain = text.removesuffix("\n").split("\n")
    return lines if len(lines) == len(plain) else list(map(html.escape, plain))


def _is_a_base(file: Path) -> bool:
    """Methods that we lend to a user's class, such as its constructor, are none of its rules."""
    package = Path(templates.__file__).parents[1]
    return file.is_relative_to(package) and file.relative_to(package).parts[0] in ("core", "agents")


def _label(file: str) -> str:
    is_cell = "ipykernel" in file or file.startswith("<")
    return "notebook cell" if is_cell else Path(file).name


def _declaring(name: str, file: str, text: str) -> str:
    quoted = "".join(f"    {line!r}\n" for line in text.splitlines(keepends=True))
    return (
        "import pathlib\nimport tempfile\n\nfrom mesa_predprey import reaction_model\n\n"
        f"reactions = (\n{quoted})\n"
        "with tempfile.TemporaryDirectory() as folder:\n"
        f"    file = pathlib.Path(folder, {file!r})\n"
        "    file.write_bytes(reactions.encode())\n"
        f"    {name} = reaction_model(file)"
    )
