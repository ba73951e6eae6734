"""Open a checkpoint."""

import os
from collections.abc import Iterator
from typing import Any

import mesa

from mesa_predprey.catalogue.lookup import find_model, model_names
from mesa_predprey.core.bases.model import PredPreyModel
from mesa_predprey.core.checkpoints.checkpoint import read_checkpoint, restore
from mesa_predprey.core.checkpoints.history import reattach
from mesa_predprey.core.declarations.memory import DEFAULT_LIMIT_GB
from mesa_predprey.core.mesa_views.collector import Reporters
from mesa_predprey.errors import InputError, brief
from mesa_predprey.reactions.carried import KEY
from mesa_predprey.reactions.classes import carried_model
from mesa_predprey.reactions.model import ReactionModel


def load(
    path: str | os.PathLike[str],
    model: type[PredPreyModel] | str | os.PathLike[str] | None = None,
    *,
    model_reporters: Reporters | None = None,
    agent_reporters: Reporters | None = None,
    memory_limit_gb: float = DEFAULT_LIMIT_GB,
) -> Any:
    """The model that `model.save(path)` stored, ready to continue bit for bit.

    A checkpoint holds no code, and no code that it names is imported. So a class of your own must
    be defined already, or given as `model`, and reporters that are functions must be given again.
    A reaction model needs no file: its checkpoint carries the declaration.
    """
    memory_limit_gb = PredPreyModel.declaration("memory_limit_gb").validate(memory_limit_gb)
    data = read_checkpoint(path, memory_limit_gb)
    declared = carried_model(data, path) if KEY in data else None
    if model is not None:
        cls = find_model(model)
    elif declared and declared.name == data["model"]:
        cls = declared
    else:
        cls = _known_class(data["model"], _rules_of(declared), path)
    if data["model"] not in [getattr(base, "name", None) for base in cls.__mro__]:
        raise InputError(f"{path} holds the model {brief(data['model'])}, not {cls.name!r}.")
    if _rules_of(cls) != _rules_of(declared):
        raise InputError(
            f"{path} was made with other reactions than {cls.name!r} has now. Undo the edit, or "
            "name the checkpoint as the model: it carries its own."
        )
    loaded = restore(cls, data, path, memory_limit_gb)
    if isinstance(loaded.datacollector, mesa.DataCollector):
        reattach(loaded.datacollector, loaded, model_reporters, agent_reporters)
    return loaded


def _rules_of(cls: type | None) -> str | None:
    return cls.network.rules_digest if cls and issubclass(cls, ReactionModel) else None


def _known_class(name: str, rules: str | None, path: str | os.PathLike[str]) -> type[PredPreyModel]:
    if name in model_names():
        return find_model(name)
    if defined := [cls for cls in _descendants(PredPreyModel) if cls.name == name]:
        fitting = [cls for cls in defined if _rules_of(cls) == rules]
        return (fitting or defined)[-1]  # a notebook's latest definition
    raise InputError(
        f"{path} holds the model {brief(name)}, which is neither installed nor defined. "
        "Give its class: load(path, MyModel), or load(path, 'my_file.py:MyModel')."
    )


def _descendants(cls: type[PredPreyModel]) -> Iterator[type[PredPreyModel]]:
    for child in cls.__subclasses__():
        yield child
        yield from _descendants(child)
