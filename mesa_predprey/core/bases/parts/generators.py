"""The part of a model that keeps its random generators together, however they are reseeded."""

import copy
import random
from collections.abc import Mapping
from typing import Any

import numpy as np

from mesa_predprey.core.bases.parts.updates import Update
from mesa_predprey.core.kernels.random import new_stream
from mesa_predprey.errors import InputError, brief

_BIT_GENERATORS = ("PCG64", "PCG64DXSM", "Philox", "SFC64", "MT19937")


class Generators:
    """Mesa's `model.rng` and `model.random`, and the `stream` that the kernels draw from.

    Whoever draws from the first two leaves the stream alone. Whoever reseeds one of them means the
    whole run, so the stream starts again too, in place.
    """

    def __init__(self, model: Any) -> None:
        self._model, self._random = model, model.random
        self.stream = new_stream(model.rng)
        self._watch_random()

    def reset(self, seed: int) -> None:
        """Restart all three, as they are in a new model with that seed before its `setup`."""
        vars(self._model)["rng"] = np.random.default_rng(seed)
        self._random.setstate(random.Random(seed).getstate())
        self._restart_stream(self._model.rng, seed)

    def assign(self, name: str, value: Any) -> None:
        """What `model.rng = ...`, `model.random = ...` and `model.seed = ...` do."""
        if name == "seed":
            if value is not None and str(value) != str(self._model.seed):
                raise InputError(
                    f"model.seed tells what the run began with, so it cannot be set to "
                    f"{brief(value)}. Make a new model with it, or call model.reset_rng(seed)."
                )
            return
        kinds = (np.random.Generator, np.random.RandomState) if name == "rng" else (random.Random,)
        if not isinstance(value, kinds) or isinstance(value, random.SystemRandom):
            raise InputError(
                f"model.{name} must be a {kinds[0].__name__} that a seed can repeat, not "
                f"{brief(value)}. To reseed, call model.reset_rng(seed)."
            )
        vars(self._model)[name] = value
        if isinstance(value, np.random.RandomState):
            self._restart_stream(
                np.random.default_rng(copy.deepcopy(value).randint(2**31, size=4)), None
            )
        elif isinstance(value, np.random.Generator):
            self._restart_stream(copy.deepcopy(value), None)  # the user's own draws stay the same
        else:
            self._random = value
            self._watch_random()
            self._follow_random(self._model.seed)

    def store(self, data: dict[str, Any]) -> list[str]:
        data["generators"] = {
            "stream": self.stream,
            "rng": self._model.rng.bit_generator.state,
            "random": self._random.getstate(),
        }
        return []

    def restore(self, data: Mapping[str, Any]) -> None:
        stored = data["generators"]
        kind = stored["rng"]["bit_generator"]
        if kind != type(self._model.rng.bit_generator).__name__ and kind in _BIT_GENERATORS:
            vars(self._model)["rng"] = np.random.Generator(getattr(np.random, kind)())
        self._model.rng.bit_generator.state = stored["rng"]
        self._random.setstate(stored["random"])
        self.stream[:] = stored["stream"]

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self._watch_random()  # a copy of a Random has only its state

    def _watch_random(self) -> None:
        vars(self._random)["seed"] = self._seed_random

    def _seed_random(self, a: Any = None, version: int = 2) -> None:
        type(self._random).seed(self._random, a, version)
        self._follow_random(a)

    def _follow_random(self, likely_seed: Any) -> None:
        """Restart the stream from the seed that `model.random` has just had, if it is known."""
        is_whole = isinstance(likely_seed, int) and likely_seed >= 0
        if is_whole and random.Random(likely_seed).getstate() == self._random.getstate():
            self._restart_stream(np.random.default_rng(likely_seed), likely_seed)
        else:
            bits = copy.copy(self._random).getrandbits(128)
            self._restart_stream(np.random.default_rng(bits), None)

    def _restart_stream(self, source: np.random.Generator, seed: int | None) -> None:
        self.stream[:] = new_stream(source)
        self._model.updates.append(Update(self._model.steps, "rng", seed))


class Reseeding:
    """An attribute of the model that its generators take over once they exist.

    With no `__get__`, a read finds the value in the model's `__dict__` at full speed.
    """

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    def __set__(self, model: Any, value: Any) -> None:
        if (generators := vars(model).get("_mesa_generators")) is None:
            vars(model)[self._name] = value
        else:
            generators.assign(self._name, value)
