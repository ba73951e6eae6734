"""What `predprey run` was asked for, checked before any work."""

import contextlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from mesa_predprey.catalogue.loading import load
from mesa_predprey.catalogue.lookup import find_model
from mesa_predprey.cli.one_run.landscapes import names_landscape, read_landscape
from mesa_predprey.cli.one_run.resumed_fields import check_fields, digests_of
from mesa_predprey.core.bases.grids import GridModel
from mesa_predprey.core.bases.model import PredPreyModel
from mesa_predprey.core.bases.parts.clock import STEPS
from mesa_predprey.core.bases.parts.updates import initial_parameters
from mesa_predprey.core.declarations.parameters import LIMITS, Parameter
from mesa_predprey.core.declarations.seeds import resolve_seed
from mesa_predprey.drawing.video import check_format
from mesa_predprey.errors import InputError, brief, unknown
from mesa_predprey.experiments.run_folder import RunFolder
from mesa_predprey.files.atomic import check_writable, make_folder

_SIZE = ("width", "height")


@dataclass(frozen=True)
class Request:
    model: str
    preset: str | None
    settings: tuple[str, ...]
    fields: tuple[str, ...]
    steps: str | None
    seed: str | None
    out: Path | None
    overwrite: bool
    checkpoint_every: int | None
    resume: bool
    video: Path | None

    @contextlib.contextmanager
    def prepared(self) -> Iterator[tuple[PredPreyModel, RunFolder, dict[str, Any]]]:
        """The model, its folder, which is held, and what `run.json` notes of this request."""
        cls = find_model(self.model)
        preset = None if self.preset is None else cls.preset(self.preset)
        given = dict(preset.parameters) if preset else {}
        for name, text in _pairs("--set", self.settings):
            given[name] = _value(cls.declaration(name), text)
        noted: dict[str, Any] = {
            "preset": self.preset,
            "steps": preset.steps if preset else cls.default_steps,
            "checkpoint_every": self.checkpoint_every,
        }
        asked = {"steps": None if self.steps is None else STEPS.parse(self.steps)}
        asked["checkpoint_every"] = self.checkpoint_every
        self._check_video(cls)
        files = self._field_files(cls)
        with contextlib.ExitStack() as stack:
            folder = RunFolder(self.out) if self.out else None
            if folder:
                stack.callback(folder.release)
                if any(file.exists() for file in folder.files):  # they may be a live run's
                    folder.hold()
            if self.resume:
                if folder is None or self.overwrite:
                    raise InputError(
                        "--resume needs the run's folder as --out DIR, and no --overwrite."
                    )
                noted |= folder.read_request()
                model = self._reopen(cls, given, folder)
                check_fields(model, files, noted, folder)
            else:
                if folder and not self.overwrite:
                    folder.check_vacant()
                fields = {name: read_landscape(file) for name, file in files.items()}
                noted |= {"fields": files, "field_digests": digests_of(fields)}
                model = self._begin(cls, given, fields)
                folder = folder or RunFolder.numbered(Path("results"), cls.name)
                stack.callback(folder.release)
                folder.claim(overwrite=self.overwrite)
            noted |= {key: value for key, value in asked.items() if value is not None}
            if noted["steps"] < model.steps:
                raise InputError(
                    f"{folder.path} is at step {model.steps} already. Give a later one as --steps."
                )
            yield model, folder, noted

    def _field_files(self, cls: type[PredPreyModel]) -> dict[str, str]:
        files = dict(_pairs("--field", self.fields))
        for name in files:
            if not issubclass(cls, GridModel):
                raise InputError(f"{cls.name} has no grid, so it takes no --field.")
            if name not in cls.field_names:
                raise unknown("field", name, cls.field_names)
        return files

    def _begin(
        self, cls: type[PredPreyModel], given: dict[str, Any], fields: dict[str, Any]
    ) -> PredPreyModel:
        # Where no size is set, the user's own picture gives it.
        maps = [v for v in (*given.values(), *fields.values()) if isinstance(v, np.ndarray)]
        if maps and not self._sets_size():
            given["width"], given["height"] = maps[0].shape
        model = cls(rng=self.seed, **given)
        if fields:
            model.set_fields(fields)
        dict(model.fields)  # a faulty read_field must show before the run, not after it
        return model

    def _reopen(
        self, cls: type[PredPreyModel], given: dict[str, Any], folder: RunFolder
    ) -> PredPreyModel:
        if not folder.checkpoint.exists():
            way = "with --overwrite in place of" if folder.results() else "without"
            raise InputError(f"{self.out} has no checkpoint to resume. Run {way} --resume.")
        folder.hold()
        limits = {name: given.pop(name) for name in LIMITS if name in given}
        memory = {k: v for k, v in limits.items() if k == "memory_limit_gb"}
        model = load(folder.checkpoint, cls, **memory)
        stored = {**initial_parameters(model), "the seed": model.seed}
        if self.seed is not None:
            given["the seed"] = resolve_seed(self.seed)
        if not self._sets_size():  # a picture may have overruled the preset's
            given = {name: value for name, value in given.items() if name not in _SIZE}
        for name, value in given.items():
            if not np.array_equal(value, stored[name]):
                raise InputError(
                    f"The run in {self.out} has {name} = {brief(stored[name])}, not "
                    f"{brief(value)}. Resume with its own settings, or with none."
                )
        model.update(**limits)
        return model

    def _sets_size(self) -> bool:
        return any(name in _SIZE for name, _ in _pairs("--set", self.settings))

    def _check_video(self, cls: type[PredPreyModel]) -> None:
        if self.video is None:
            return
        if not cls.species_fields:
            raise InputError(f"{cls.name} has no species_fields to film. Leave out --video.")
        try:
            check_format(self.video)
        except ValueError as error:
            raise InputError(str(error)) from error
        if self.video.exists() and not self.overwrite:
            overwrite = "" if self.resume else ", or add --overwrite"
            raise InputError(f"{self.video} exists. Choose another name{overwrite}.")
        make_folder(self.video.parent)
        check_writable(self.video)


def _pairs(option: str, texts: Iterable[str]) -> list[tuple[str, str]]:
    pairs = []
    for text in texts:
        name, equals, value = text.partition("=")
        if not equals:
            raise InputError(f"{option} takes NAME=VALUE, with an equals sign, not {brief(text)}.")
        pairs.append((name.strip().replace("-", "_"), value.strip()))
    return pairs


def _value(declared: Parameter, text: str) -> Any:
    if declared.per_site and names_landscape(text):
        return declared.validate(read_landscape(text))
    return declared.parse(text)
