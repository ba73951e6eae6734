"""The model class of a reaction file."""

import copyreg
import dataclasses
import hashlib
import os
import re
from pathlib import Path
from typing import Any

from mesa_predprey.core.bases.grids import MAX_DENSITY
from mesa_predprey.core.declarations.parameters import Parameter
from mesa_predprey.errors import InputError, brief, warn
from mesa_predprey.files.tabular.tables import located
from mesa_predprey.files.text import read_text
from mesa_predprey.files.toml_text import MOST_MEGABYTES
from mesa_predprey.reactions.carried import (
    declaration_in,
    holds_results,
    model_name,
    read_results_data,
)
from mesa_predprey.reactions.language.formulas import names_in
from mesa_predprey.reactions.language.network import Network
from mesa_predprey.reactions.language.reader import read_network
from mesa_predprey.reactions.model import ReactionModel


class _FromText(type):
    """Marks the classes that are pickled as their text, since no other process can import them."""


def reaction_model(path: str | os.PathLike[str]) -> Any:
    """The model class that a reaction file declares.

    A checkpoint, a run's folder or a sweep's folder of such a model serves as well as its file.
    """
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"reaction_model takes the path of a .toml file, not {brief(path)}.")
    if holds_results(Path(path)):
        return carried_model(read_results_data(Path(path)), path)
    return declared_model(model_name(Path(path).stem), reactions_in_file(Path(path)), path)


def reactions_in_file(path: Path) -> str:
    text = read_text(path, MOST_MEGABYTES)
    if text.guessed:
        warn(f"{path} is not UTF-8, so it was read as Western Windows text. Save it as UTF-8.")
    return text.content


def carried_model(data: Any, origin: object) -> type[ReactionModel]:
    """The class whose declaration a checkpoint's or a manifest's data carries."""
    carried = declaration_in(data, origin)
    cls = declared_model(carried["name"], carried["text"], origin)
    if cls.network.rules_digest != carried["rules"]:
        raise InputError(f"The reactions in {origin} were edited after the run. Use another copy.")
    return cls


def declared_model(name: str, text: str, origin: object = None) -> type[ReactionModel]:
    """The class for the text of a reaction file: the same one each time."""
    digest = hashlib.sha256(ascii((name, text)).encode()).hexdigest()[:16]
    # Pickle finds a class as an attribute of its module.
    if (key := f"{_class_name(name)}_{digest}") not in globals():
        network = read_network(name, text, origin or name)
        with located(origin or name):
            globals().setdefault(key, _new_class(network, key))
    return globals()[key]


def _new_class(network: Network, key: str) -> type[ReactionModel]:
    body = {
        "__module__": __name__,
        "__qualname__": key,
        "__doc__": "\n".join(f"{r.scheme} @ {r.rate_text}" for r in network.reactions),
        "name": network.name,
        "title": network.title,
        "network": network,
        "species_fields": network.species_names,
        "default_steps": network.steps or ReactionModel.default_steps,
        # The order of these is that of the parameters, in the explorer and in `describe`.
        **{name: ReactionModel.declarations[name].default for name in ("level", "system_size")},
        **{declared.name: declared for declared in _own_parameters(network)},
        **network.defaults,
    }
    cls: Any = _FromText(_class_name(network.name), (ReactionModel,), body)
    cls.presets = {}
    for name, preset in network.presets.items():
        with located(f"the preset {brief(name)}"):
            values = {k: cls.declaration(k).validate(v) for k, v in preset.parameters.items()}
        steps = preset.steps or cls.default_steps
        cls.presets[name] = preset._replace(parameters=values, steps=steps)
    return cls


def _class_name(name: str) -> str:
    words = "".join(word[0].upper() + word[1:] for word in re.findall(r"[A-Za-z0-9]+", name))
    return f"{words.removesuffix('Model')}Model" if words[:1].isalpha() else "DeclaredModel"


def _own_parameters(network: Network) -> list[Parameter]:
    parameters = []
    for declared in network.parameters:
        readers = [r for r in network.reactions if declared.name in names_in(r.rate)]
        usual = "In the rate of " + ("; ".join(r.label or r.scheme for r in readers) or "nothing")
        parameters.append(dataclasses.replace(declared, meaning=declared.meaning or usual))
    for species in network.species:
        shared: dict[str, Any] = {"minimum": 0, "maximum": MAX_DENSITY, "per_site": True}
        initial = f"Density of {species.name} at the start"
        diffusion = f"Diffusivity of {species.name}"
        parameters += [
            Parameter(
                name=species.initial_name, default=species.initial, meaning=initial, **shared
            ),
            Parameter(
                name=species.diffusion_name,
                default=species.diffusion,
                meaning=diffusion,
                live=True,
                slider=(min(0.001, species.diffusion or 1), max(4, 4 * species.diffusion)),
                log=True,
                **shared,
            ),
        ]
    return parameters


def _reduce(cls: Any) -> Any:
    if "network" not in vars(cls):  # a user's subclass, which has a name of its own
        return cls.__qualname__
    return declared_model, (cls.network.name, cls.network.text)


copyreg.pickle(_FromText, _reduce)
