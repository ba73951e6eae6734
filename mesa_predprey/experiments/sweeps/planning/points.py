"""One set of parameters: what identifies it, and the seeds of its runs."""

import dataclasses
import hashlib
import json
from collections.abc import Mapping
from typing import Any

from mesa_predprey.core.bases.model import PredPreyModel
from mesa_predprey.core.declarations.parameters import LIMITS
from mesa_predprey.core.declarations.seeds import DRAWN_SEED_BITS
from mesa_predprey.experiments.sweeps.planning.maps import Map

# This changes no result, so it may change when a sweep is resumed.
RESOURCES = ("threads",)


@dataclasses.dataclass(frozen=True, slots=True)
class Point:
    """The parameters that differ from the model's defaults.

    Leaving the defaults out keeps keys and seeds the same when a model gains a parameter.
    `repeat` counts the earlier rows of the design that have the same values.
    """

    key: str
    values: Mapping[str, Any]
    label: str | None = None
    repeat: int = 0

    def seed(self, experiment_seed: int, replicate: int) -> int:
        """The seed of one run. Stored results depend on this rule, so it must never change."""
        # Another limit is another point, as it may cut a run short, but with the same numbers.
        parts = [experiment_seed, _identity(self.values, RESOURCES + LIMITS), replicate]
        digest = _digest([*parts, self.repeat] if self.repeat else parts)
        return int(digest[: DRAWN_SEED_BITS // 4], 16)

    def repeated(self, repeat: int) -> "Point":
        """The same values as a point of their own, with other seeds."""
        return dataclasses.replace(self, key=f"{self.key}r{repeat}", repeat=repeat)


def make_point(model: type[PredPreyModel], values: Mapping[str, Any], label: str | None) -> Point:
    """The point with `values`, which have each been validated. It checks them together."""
    model.validate(arguments(values))
    return unchecked_point(model, values, label)


def unchecked_point(
    model: type[PredPreyModel], values: Mapping[str, Any], label: str | None = None
) -> Point:
    changed = {k: v for k, v in values.items() if v != model.declarations[k].default}
    return Point(key_of(changed), changed, label)


def key_of(values: Mapping[str, Any]) -> str:
    """The key of the first point with `values`, which differ from the defaults."""
    return _digest(_identity(values, RESOURCES))[:16]


def arguments(values: Mapping[str, Any]) -> dict[str, Any]:
    """A point's values as the model's constructor takes them."""
    return {name: v.values if isinstance(v, Map) else v for name, v in values.items()}


def stored(value: Any) -> Any:
    """A parameter's value as JSON holds it."""
    return {"map": value.digest, "name": value.name} if isinstance(value, Map) else value


def _identity(values: Mapping[str, Any], left_out: tuple[str, ...]) -> dict[str, Any]:
    def plain(value: Any) -> Any:
        if isinstance(value, Map):
            return {"map": value.digest}
        return int(value) if isinstance(value, float) and value.is_integer() else value

    return {name: plain(value) for name, value in values.items() if name not in left_out}


def _digest(data: Any) -> str:
    return hashlib.sha256(json.dumps(data, sort_keys=True).encode()).hexdigest()
