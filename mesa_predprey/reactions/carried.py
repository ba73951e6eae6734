"""The declaration that a checkpoint or a sweep folder carries, in place of the reaction file."""

import json
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from mesa_predprey.core.checkpoints.checkpoint import read_checkpoint
from mesa_predprey.core.declarations.memory import DEFAULT_LIMIT_GB
from mesa_predprey.errors import InputError
from mesa_predprey.reactions.language.network import Network

KEY = "reactions"  # in a checkpoint's contents, and in a sweep's experiment.json


class CarriedDeclaration:
    """The part of a checkpoint that holds it."""

    def __init__(self, network: Network) -> None:
        self._network = network

    def store(self, data: dict[str, Any]) -> list[str]:
        data[KEY] = as_data(self._network)
        return []

    def restore(self, data: Mapping[str, Any]) -> None:
        """The class that is being restored has been made from it, or compared with it."""


def as_data(network: Network) -> dict[str, str]:
    return {"name": network.name, "text": network.text, "rules": network.rules_digest}


def declaration_in(data: Any, origin: object) -> dict[str, str]:
    """What `as_data` gave, from a checkpoint's or a manifest's data."""
    if not isinstance(data, dict) or KEY not in data:
        raise InputError(f"{origin} is not from a reaction model. Name the model, or its file.")
    carried = data[KEY] if isinstance(data[KEY], dict) else {}
    is_whole = all(isinstance(carried.get(key), str) for key in ("name", "text", "rules"))
    if not is_whole or carried["name"] != model_name(carried["name"]):
        raise InputError(f"The reactions in {origin} are damaged. Use another copy.")
    return carried


def model_name(stem: str) -> str:
    """A file's name as its model's, which is printed and names the folders of runs."""
    return re.sub(r"[/\\:\0-\x1f\x7f-\x9f\ud800-\udfff]", "_", stem)[:200]


def holds_results(path: Path) -> bool:
    return path.is_dir() or path.suffix == ".ckpt"


def read_results_data(path: Path) -> Any:
    """The data of a checkpoint, of that in a run's folder, or of a sweep's manifest."""
    if (manifest := path / "experiment.json").is_file():
        try:
            return json.loads(manifest.read_bytes())
        except (OSError, ValueError, RecursionError) as error:
            raise InputError(f"{manifest} cannot be read ({error}). Use another copy.") from error
    if path.is_dir() and not (path / "model.ckpt").is_file():
        raise InputError(f"{path} is a folder with no run or sweep in it. Name a reaction file.")
    return read_checkpoint(path / "model.ckpt" if path.is_dir() else path, DEFAULT_LIMIT_GB)
