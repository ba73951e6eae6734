"""Find a model class: one of ours, one that an installed package registers, or one in a file."""

import hashlib
import importlib.util
import os
import sys
import traceback
from importlib import metadata
from pathlib import Path
from types import ModuleType
from typing import Any

import cloudpickle

from mesa_predprey import papers, templates
from mesa_predprey.catalogue import plain_mesa
from mesa_predprey.core.bases.class_checks import check_hooks
from mesa_predprey.core.bases.model import PredPreyModel
from mesa_predprey.errors import InputError, brief, unknown
from mesa_predprey.reactions.carried import holds_results
from mesa_predprey.reactions.classes import reaction_model

ENTRY_POINT_GROUP = "mesa_predprey.models"


def model_names() -> list[str]:
    """The names of our models, and then of those that installed packages register."""
    registered = metadata.entry_points(group=ENTRY_POINT_GROUP).names
    return [*papers.MODELS, *sorted(registered - papers.MODELS.keys())]


def find_model(spec: Any, relative_to: str | os.PathLike[str] | None = None) -> type[PredPreyModel]:
    """The class that `spec` stands for: a class, a name, "my_file.py:MyModel" or a reaction file.

    The results of a reaction model stand for it too, since they carry its declaration.
    """
    if isinstance(spec, os.PathLike):
        spec = os.fspath(spec)
    if not isinstance(spec, str):
        return _as_model(spec, brief(spec))
    file, _, class_name = spec.rpartition(":")
    if spec.endswith(".py") or file.endswith(".py"):
        file, class_name = (spec, "") if spec.endswith(".py") else (file, class_name)
        return _from_file(Path(relative_to or "", file), class_name)
    if spec in papers.MODELS:
        return papers.model_class(spec)
    if spec not in model_names():
        path = Path(relative_to or "", spec)
        if path.suffix.lower() == ".toml" or (spec and holds_results(path)):
            return reaction_model(path)
        if spec in templates.template_files():
            raise InputError(
                f"{spec} is a template. Copy it first: predprey new mine --from {spec}"
            )
        raise unknown("model", spec, model_names())
    entry = metadata.entry_points(group=ENTRY_POINT_GROUP)[spec]
    try:
        cls = _as_model(entry.load(), entry.value)
    except Exception as error:  # one broken package must not take `predprey list` down
        raise InputError(
            f"The model {spec!r} is registered as {entry.value}, which does not load: {error}. "
            "Reinstall the package that provides it."
        ) from error
    if cls.name != spec:  # its checkpoints and sweeps would name a model that cannot be found
        raise InputError(
            f"{entry.value} is registered as {spec!r}, but calls itself {cls.name!r}. "
            f"Set name = {spec!r} in the class."
        )
    return cls


def _as_model(candidate: Any, label: str) -> type[PredPreyModel]:
    for each in (candidate, type(candidate)):
        if plain_mesa.is_plain(each):
            raise plain_mesa.refusal_of_class(each)
    if not (isinstance(candidate, type) and issubclass(candidate, PredPreyModel)):
        raise InputError(
            f"{label} is not a model class. Give a name such as 'life-cycle', "
            "or a subclass of one of our models or of a base in mesa_predprey.toolkit."
        )
    check_hooks(candidate, PredPreyModel)
    return candidate


def _from_file(path: Path, class_name: str) -> type[PredPreyModel]:
    try:
        module = _import_file(path)
    except InputError as error:
        if isinstance(error.__cause__, ImportError):
            plain_mesa.refuse_if_plain_in_package(path, class_name)
        raise
    models = {
        name: value
        for name, value in vars(module).items()
        if isinstance(value, type)
        and issubclass(value, PredPreyModel)
        and value.__module__ == module.__name__
    }
    if not class_name and len(models) == 1:
        return next(iter(models.values()))
    if not class_name and models:
        raise InputError(
            f"{path} defines {', '.join(models)}. Name one, as in {path}:{next(iter(models))}."
        )
    plain_mesa.refuse_if_plain(path, vars(module), class_name)
    if not class_name:
        raise InputError(
            f"{path} defines no model. It needs a subclass of one of our models or of a base in "
            "mesa_predprey.toolkit; predprey new writes an example."
        )
    if not hasattr(module, class_name):
        raise unknown(f"model class in {path}:", class_name, models)
    return _as_model(getattr(module, class_name), f"{path}:{class_name}")


def _import_file(path: Path) -> ModuleType:
    if not path.is_file():
        raise InputError(f"There is no file {path}. Check the path before the colon.")
    # Named by its content, so that an edited file is read again and none shadows a library.
    source = path.read_bytes()
    name = f"predprey_{path.stem}_{hashlib.sha256(source).hexdigest()[:12]}"
    if name in sys.modules:
        return sys.modules[name]
    spec: Any = importlib.util.spec_from_file_location(name, path.resolve())
    module = sys.modules[name] = importlib.util.module_from_spec(spec)
    sys.path.insert(0, str(path.resolve().parent))  # as for a script: it may import its neighbours
    try:
        # Not through Python's bytecode cache, which misses a quick edit that keeps the length.
        exec(compile(source, spec.origin, "exec"), vars(module))
    except Exception as error:
        del sys.modules[name]
        frames = [f for f in traceback.extract_tb(error.__traceback__) if f.filename == spec.origin]
        line = f", line {frames[-1].lineno}" if frames else ""
        kind = "" if isinstance(error, InputError) else f"{type(error).__name__}: "
        raise InputError(f"{path}{line}: {kind}{error}") from error
    finally:
        sys.path.remove(str(path.resolve().parent))
    cloudpickle.register_pickle_by_value(module)  # workers cannot import it
    return module
