"""A control for each declared parameter. Its range also bounds what a link may ask for."""

import functools
import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, cast

from mesa_predprey.core.bases.model import PredPreyModel
from mesa_predprey.core.declarations.parameters import LIMITS, Parameter
from mesa_predprey.errors import InputError, brief, unknown
from mesa_predprey.explorer.setups.gallery import offered_presets
from mesa_predprey.files.tabular.numerals import Numerals, is_number

_NO_CONTROL = {*LIMITS, "threads", "compiled"}  # they change no result
_LONGEST_TEXT = 200
_NOTCHES = 100
_MANTISSAS = (1, 1.1, 1.2, 1.4, 1.6, 1.8, 2, 2.2, 2.5, 2.8, 3, 3.5, 4, 4.5, 5, 6, 7, 8, 9)


@dataclass(frozen=True)
class Control:
    declared: Parameter
    notches: tuple[float, ...] = ()  # a slider's positions, in rising order

    @property
    def kind(self) -> str:
        if self.notches:
            return "slider"
        if self.declared.choices:
            return "choice"
        return "switch" if isinstance(self.declared.default, bool) else "text"

    def read(self, value: Any) -> Any:
        """The value that a visitor sent or typed, if it is legal and within the slider's range."""
        declared, name = self.declared, self.declared.name
        if self.notches:
            ends = self.notches[0], self.notches[-1]
            further = " To go further, use Python or predprey run."
            return typed_number(
                name, value, *ends, is_whole=type(declared.default) is int, further=further
            )
        if not isinstance(value, str | float | int) or len(str(value)) > _LONGEST_TEXT:
            raise InputError(f"{name} must be {declared.allowed}, not {brief(value)}.")
        return declared.parse(str(value))

    def can_show(self, value: Any) -> bool:
        """A checkpoint or a landscape may bring a value that `read` would refuse."""
        if not isinstance(value, str | float | int):
            return False
        return not self.notches or self.notches[0] <= float(value) <= self.notches[-1]

    def describe(self) -> dict[str, Any]:
        shown = ("name", "symbol", "meaning", "live", "choices")
        described = {key: getattr(self.declared, key) for key in shown}
        return described | {"kind": self.kind, "notches": self.notches}


def typed_number(
    name: str, value: Any, low: float, high: float, *, is_whole: bool = True, further: str = ""
) -> Any:
    """What a number box holds, with a decimal point or comma. An error quotes these limits."""
    text = str(value).strip() if isinstance(value, str | int | float) else ""
    if is_whole:  # which settles what 1,000 means
        text = re.sub(r"(?<=\d),(?=\d{3}(,|$))", "", text)
    number = Numerals([text], ",").read(text) if len(text) < 60 and is_number(text) else None
    if number is not None and low <= number <= high and not (is_whole and number % 1):
        return int(number) if is_whole else float(number)
    spelt = [f"{end:,.0f}" if is_whole else f"{end:g}" for end in (low, high)]
    advice = "" if number is None or low <= number <= high else further
    raise InputError(
        f"In the explorer, {name} must be a {'whole ' * is_whole}number from {' to '.join(spelt)}, "
        f"not {brief(value if number is None else number)}.{advice}"
    )


def controls_of(cls: type[PredPreyModel]) -> Mapping[str, Control]:
    """A control for each parameter that can change a result, by name."""
    return _controls_of(cast(type, cls))  # mypy doubts that a model class is hashable


@functools.cache
def _controls_of(cls: type[PredPreyModel]) -> Mapping[str, Control]:
    presets = offered_presets(cls).values()
    return {
        name: _control(
            cls.declarations[name], [p.parameters[name] for p in presets if name in p.parameters]
        )
        for name in cls.declarations
        if name not in _NO_CONTROL and isinstance(cls.declarations[name].default, str | int | float)
    }


def control(cls: type[PredPreyModel], name: str) -> Control:
    if name not in controls_of(cls):
        raise unknown("parameter", name, controls_of(cls))
    return controls_of(cls)[name]


def _control(declared: Parameter, preset_values: list[Any]) -> Control:
    if declared.choices or isinstance(declared.default, bool | str):
        return Control(declared)
    low, high = declared.slider or _fallback_range(declared)
    tiny = not declared.slider and 0 < declared.default < high / _NOTCHES
    if tiny and not isinstance(declared.default, int):
        spaced = _logarithmic(declared.default / 100, min(high, declared.default * 100))
    elif declared.log and low > 0:
        spaced = _logarithmic(low, high)
    else:
        spaced = _linear(low, high)
    if declared.log or tiny:
        spaced.append(0)
    if isinstance(declared.default, int):
        spaced = [round(value) for value in spaced]
    candidates = [*spaced, declared.default, *filter(_is_real, preset_values)]
    return Control(declared, tuple(sorted({v for v in candidates if _is_legal(declared, v)})))


def _fallback_range(declared: Parameter) -> tuple[float, float]:
    """The legal range if that is modest, or else one around the default."""
    floor = declared.above if declared.minimum is None else declared.minimum
    low = -math.inf if floor is None else floor
    high = math.inf if declared.maximum is None else declared.maximum
    size = abs(declared.default) or (3 if isinstance(declared.default, int) else 0.25)
    if high - low <= max(1, 40 * size):
        return low, high
    return max(low, -4 * size if declared.default <= 0 else 0), min(high, 4 * size)


def _linear(low: float, high: float) -> list[float]:
    if high <= low:
        return [low]
    decade = 10 ** math.floor(math.log10((high - low) / _NOTCHES))
    step = next(decade * k for k in (1, 2, 5, 10) if (high - low) / (decade * k) <= 1.5 * _NOTCHES)
    multiples = range(math.ceil(low / step), math.floor(high / step) + 1)
    return [low, *(float(f"{k * step:.12g}") for k in multiples), high]


def _logarithmic(low: float, high: float) -> list[float]:
    decades = range(math.floor(math.log10(low)), math.ceil(math.log10(high)))
    mantissas = _MANTISSAS if len(decades) <= 6 else (1, 2, 5)
    values = [float(f"{mantissa}e{decade}") for decade in decades for mantissa in mantissas]
    return [low, *(value for value in values if low < value < high), high]


def _is_real(value: Any) -> bool:
    return isinstance(value, int | float)


def _is_legal(declared: Parameter, value: float) -> bool:
    try:
        declared.validate(value)
    except InputError:
        return False
    return True
