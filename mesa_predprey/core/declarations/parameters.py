"""Parameters, declared once. Validation, signatures, the command line and the docs read them."""

import dataclasses
import math
import numbers
from typing import Any, cast

import numpy as np

from mesa_predprey.core.declarations.arrays import checked_array, read_only
from mesa_predprey.errors import InputError, brief, unknown

LIMITS = ("max_population", "memory_limit_gb")  # they can end a run, but never change one

_LARGEST_WHOLE_NUMBER = 2**62  # kernels take 64-bit integers
_TRUTH = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}


@dataclasses.dataclass(frozen=True, kw_only=True)
class Parameter:
    """One parameter's declaration; see `parameter`. Its type is that of its default."""

    default: Any
    meaning: str
    symbol: str = ""
    minimum: float | None = None
    maximum: float | None = None
    above: float | None = None
    choices: tuple[Any, ...] = ()
    live: bool = False
    per_site: bool = False
    slider: tuple[float, float] | None = None
    log: bool = False
    name: str = ""

    def __set_name__(self, owner: type, name: str) -> None:
        object.__setattr__(self, "name", name)

    # With no __get__, a read finds the value in the instance's __dict__ at full speed.
    def __set__(self, instance: Any, value: Any) -> None:
        instance.update(**{self.name: value})

    @property
    def allowed(self) -> str:
        """The values that it takes, in words."""
        if self.choices:
            *others, last = map(repr, self.choices)
            return f"{', '.join(others)} or {last}"
        if isinstance(self.default, bool):
            return "true or false"
        if isinstance(self.default, str):
            return "text"
        if self.minimum is not None and self.maximum is not None:
            bounds = f"from {_plain(self.minimum)} to {_plain(self.maximum)}"
        else:
            limits = {"above": self.above, "at least": self.minimum, "at most": self.maximum}
            bounds = " and ".join(f"{k} {_plain(v)}" for k, v in limits.items() if v is not None)
        kind = "a whole number" if isinstance(self.default, int) else "a number"
        return f"{kind} {bounds}".strip() + (", or a map of them" if self.per_site else "")

    def validate(self, value: Any) -> Any:
        """`value` as a plain Python value (or a read-only map), or an InputError."""
        if isinstance(value, np.generic | np.ndarray) and value.ndim == 0:
            value = value.item()
        if self.per_site and (isinstance(value, list | tuple) or hasattr(value, "shape")):
            low = -math.inf if self.minimum is None else self.minimum
            high = math.inf if self.maximum is None else self.maximum
            array = checked_array(self.name, value, minimum=low, maximum=high)
            if self.above is not None and (array <= self.above).any():
                raise InputError(f"{self.name} must be {self.allowed}, but has {array.min():g}.")
            return read_only(array)
        if isinstance(self.default, str) and isinstance(value, str) and self.choices:
            if value not in self.choices:
                raise unknown(f"value of {self.name}:", value, self.choices)
            return value
        converted = self._convert(value)
        if converted is None or not self._in_bounds(converted):
            raise InputError(f"{self.name} must be {self.allowed}, not {brief(value)}.")
        return converted

    def parse(self, text: str) -> Any:
        """The value that `text` spells, as typed on a command line."""
        text = text.strip()
        if isinstance(self.default, str):
            return self.validate(text)
        if isinstance(self.default, bool):
            return self.validate(_TRUTH.get(text.lower(), text))
        for number in (int, float):
            try:
                value = number(text)
            except ValueError:
                continue
            return self.validate(value)
        return self.validate(text)

    def spell(self, value: Any) -> str:
        """A value as a table shows it."""
        if isinstance(value, np.ndarray):
            return "a map"
        if isinstance(value, bool):
            return str(value).lower()
        return f"{value:g}" if isinstance(value, float) else str(value)

    def _convert(self, value: Any) -> Any:
        if isinstance(self.default, bool | str):
            return value if isinstance(value, type(self.default)) else None
        if isinstance(value, bool) or not isinstance(value, numbers.Real):
            return None
        value = cast(float, value)
        if isinstance(self.default, int):
            # 3.0 passes, since pandas turns the whole numbers of a row into floats.
            is_whole = abs(value) <= _LARGEST_WHOLE_NUMBER and value == math.floor(value)
            return math.floor(value) if is_whole else None
        return float(value) if abs(value) < 1e308 else None

    def _in_bounds(self, value: Any) -> bool:
        return (
            (not self.choices or value in self.choices)
            and (self.minimum is None or value >= self.minimum)
            and (self.maximum is None or value <= self.maximum)
            and (self.above is None or value > self.above)
        )


def _plain(number: float) -> str:
    return f"{number:,}" if isinstance(number, int) else f"{number:g}"


def parameter(
    *,
    default: Any,
    meaning: str,
    symbol: str = "",
    minimum: float | None = None,
    maximum: float | None = None,
    above: float | None = None,
    choices: tuple[Any, ...] = (),
    live: bool = False,
    per_site: bool = False,
    slider: tuple[float, float] | None = None,
    log: bool = False,
) -> Any:
    """Declare a parameter in a class body: `speed: float = parameter(default=1.0, meaning=...)`.

    `minimum` and `maximum` are inclusive, `above` is not. A `live` parameter may change mid-run.
    A `per_site` one also takes an array with a value for each site. `slider` is the range worth
    exploring, and `log` spaces that slider logarithmically.
    """
    return Parameter(
        default=default,
        meaning=meaning,
        symbol=symbol,
        minimum=minimum,
        maximum=maximum,
        above=above,
        choices=choices,
        live=live,
        per_site=per_site,
        slider=slider,
        log=log,
    )


def probability(
    *,
    default: float,
    meaning: str,
    symbol: str = "",
    per_site: bool = False,
    slider: tuple[float, float] | None = None,
    log: bool = False,
) -> Any:
    """Declare a probability, which may change mid-run."""
    return parameter(
        default=float(default),
        meaning=meaning,
        symbol=symbol,
        minimum=0,
        maximum=1,
        live=True,
        per_site=per_site,
        slider=slider,
        log=log,
    )


def grid_side(*, default: int, meaning: str) -> Any:
    """Declare a grid's width or height. Kernels hold a coordinate in 16 bits, and a site in 32."""
    return parameter(default=default, meaning=meaning, minimum=1, maximum=65_000, slider=(8, 1024))


def population_limit(*, default: int, counted: str = "both species together") -> Any:
    """Declare `max_population`."""
    return parameter(
        default=default,
        meaning=f"The run stops once {counted} number more than this",
        minimum=1,
        maximum=1_000_000_000,  # twice this still fits the kernels' 32-bit counts
        live=True,
    )


def argument(*, alias: str, default: Any = None) -> Any:
    """Tell editors of a constructor argument that is not a parameter. It does nothing else."""
