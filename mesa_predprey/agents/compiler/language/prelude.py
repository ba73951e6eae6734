"""Python's built-ins and the methods of lists, written in the Python that rules may use.

Only compiled rules run this; uncompiled ones have the real thing. So each function does its
work in the order in which Python's does, and lets Python word its errors.
"""

import math
import operator
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NoReturn

# How `sum` adds floats: Python 3.12 began to make up for rounding, and 3.14 to do so for ints too.
_COMPENSATES, _COMPENSATES_INTS = sys.version_info >= (3, 12), sys.version_info >= (3, 14)


class _NotGiven:
    """The default of an argument for which None is a value like any other."""


# The compiler writes the code of these itself.
def advance(iterator: Any) -> Any: ...
def ask_for_int(function: Any, *args: Any) -> Any: ...
def fail_as(function: Any, *args: Any) -> NoReturn: ...  # type: ignore[empty-body]
def item_at(items: Any, index: int) -> Any: ...
def put_at(items: Any, index: int, item: Any) -> None: ...
def push(items: Any, item: Any) -> None: ...
def set_length(items: Any, length: int) -> None: ...
def as_index(number: Any) -> Any: ...


# Sequences. An iterator never changes: `_advance` gives an item and the next iterator, or None.


class Sequence:
    """The methods of tuples and of constant lists."""

    def __len__(self) -> int:
        return len(self)

    def __iter__(self) -> Any:
        return _Walk(self, 0)

    def __getitem__(self, index: int) -> Any:
        place = index + len(self) if index < 0 else index + 0
        if not 0 <= place < len(self):
            fail_as(operator.getitem, self, index)
        return item_at(self, place)

    def count(self, item: Any) -> int:
        return sum(other == item for other in self)

    def index(self, item: Any) -> int:
        for place, other in enumerate(self):
            if other == item:
                return place
        fail_as(_call_method, self, "index", item)


class List(Sequence):
    """The methods of the lists that a rule makes."""

    def __setitem__(self, index: int, item: Any) -> None:
        place = index + len(self) if index < 0 else index + 0
        if not 0 <= place < len(self):
            fail_as(operator.setitem, self, index, None)
        put_at(self, place, item)

    def append(self, item: Any) -> None:
        push(self, item)

    def extend(self, items: Any) -> None:
        for item in list(items) if items is self else items:
            push(self, item)

    def insert(self, index: int, item: Any) -> None:
        place = _clamped(index, len(self), 0, len(self))
        push(self, item)
        for i in range(len(self) - 1, place, -1):
            put_at(self, i, item_at(self, i - 1))
        put_at(self, place, item)

    def pop(self, index: int = -1) -> Any:
        place = as_index(index) + (len(self) if index < 0 else 0)
        if not 0 <= place < len(self):
            fail_as(_call_method, self, "pop", index)
        item = item_at(self, place)
        for i in range(place + 1, len(self)):
            put_at(self, i - 1, item_at(self, i))
        set_length(self, len(self) - 1)
        return item

    def remove(self, item: Any) -> None:
        if item not in self:
            fail_as(_call_method, self, "remove", item)
        self.pop(self.index(item))

    def clear(self) -> None:
        set_length(self, 0)

    def copy(self) -> list[Any]:
        return list(self)

    def reverse(self) -> None:
        for place, item in enumerate(self[::-1]):  # type: ignore[index]
            put_at(self, place, item)

    def sort(self, *, key: Any = None, reverse: bool = False) -> None:
        for place, item in enumerate(sorted(self, key=key, reverse=reverse)):
            self[place] = item


def _call_method(owner: Any, name: str, *args: Any) -> None:
    getattr(owner, name)(*args)


@dataclass
class _Walk:
    _items: Any
    _place: int

    def _advance(self) -> Any:
        if self._place >= len(self._items):
            return None
        return item_at(self._items, self._place), _Walk(self._items, self._place + 1)


@dataclass
class _Range:
    start: int
    stop: int
    step: int
    _stands_for, _called = range, "range"

    def __len__(self) -> int:
        return max(0, -((self.start - self.stop) // self.step))

    def __iter__(self) -> Any:
        return _Count(self.start, self.stop, self.step)

    def __getitem__(self, index: int) -> int:
        place = as_index(index) + (len(self) if index < 0 else 0)
        if not 0 <= place < len(self):
            raise IndexError("range object index out of range")
        return self.start + place * self.step


@dataclass
class _Count:
    _next: int
    _stop: int
    _step: int

    def _advance(self) -> Any:
        if self._next >= self._stop if self._step > 0 else self._next <= self._stop:
            return None
        return self._next, _Count(self._next + self._step, self._stop, self._step)


def range_(first: Any, stop: Any = _NotGiven, step: Any = 1, /) -> _Range:
    if stop is _NotGiven:
        return _Range(0, as_index(first), 1)
    whole = _Range(as_index(first), as_index(stop), as_index(step))
    if not step:
        fail_as(range, 0, 0, 0)
    return whole


def list_(items: Any = (), /) -> list[Any]:
    made = []
    for item in items:
        made.append(item)
    return made


def sliced(items: Any, start: Any, stop: Any, step: Any) -> list[Any]:
    stride, length = 1 if step is None else as_index(step), len(items)
    if stride == 0:
        raise ValueError("slice step cannot be zero")
    low, high = (0, length) if stride > 0 else (-1, length - 1)
    first = (low if stride > 0 else high) if start is None else _clamped(start, length, low, high)
    end = (high if stride > 0 else low) if stop is None else _clamped(stop, length, low, high)
    return [item_at(items, place) for place in range(first, end, stride)]


def _clamped(index: Any, length: int, low: int, high: int) -> int:
    place = as_index(index)
    return min(max(place + length if place < 0 else place, low), high)


def joined(first: Any, second: Any) -> list[Any]:
    both = [item for item in first]  # noqa: C416, as list() would share its type with other lists
    both.extend(second)
    return both


def repeated(items: Any, times: int) -> list[Any]:
    return [item for _ in range(times) for item in items]


def contains(items: Any, item: Any) -> bool:
    for other in items:  # noqa: SIM110
        if other == item:
            return True
    return False


def compared(relation: Any, first: Any, second: Any) -> bool:
    for place in range(min(len(first), len(second))):
        a, b = item_at(first, place), item_at(second, place)
        if a != b:
            return relation(a, b)
    return relation(len(first), len(second))


# Going through things.


def enumerate_(iterable: Any, start: int = 0) -> Iterator[Any]:
    place = as_index(start)
    for item in iterable:
        yield place, item
        place += 1


def zip_(first: Any, second: Any, third: Any = _NotGiven, /, *, strict: bool = False) -> Any:
    if third is not _NotGiven:
        return (
            (a, b, c) for (a, b), c in zip(zip(first, second, strict=strict), third, strict=strict)
        )
    return _pairs(iter(first), iter(second), strict)


def _pairs(first: Any, second: Any, strict: bool) -> Iterator[Any]:
    for a in first:
        step = advance(second)
        if step is None:
            if strict:
                raise ValueError("zip() argument 2 is shorter than argument 1")
            return
        b, second = step
        yield a, b
    if strict and advance(second) is not None:
        raise ValueError("zip() argument 2 is longer than argument 1")


def map_(function: Any, iterable: Any, /) -> Iterator[Any]:
    return (function(item) for item in iterable)


def filter_(function: Any, iterable: Any, /) -> Iterator[Any]:
    return (item for item in iterable if (item if function is None else function(item)))


def reversed_(items: Any, /) -> Iterator[Any]:
    for place in range(len(items) - 1, -1, -1):
        if place >= len(items):
            return
        yield items[place]


def next_(iterator: Any, default: Any = _NotGiven, /) -> Any:
    step = advance(iterator)
    if step is not None:
        return step[0]
    if default is _NotGiven:
        raise StopIteration
    return default


def any_(iterable: Any, /) -> bool:
    for item in iterable:  # noqa: SIM110
        if item:
            return True
    return False


def all_(iterable: Any, /) -> bool:
    for item in iterable:  # noqa: SIM110
        if not item:
            return False
    return True


def min_(*args: Any, key: Any = None, default: Any = _NotGiven) -> Any:
    return _extreme(min, operator.lt, args, key, default)


def max_(*args: Any, key: Any = None, default: Any = _NotGiven) -> Any:
    return _extreme(max, operator.gt, args, key, default)


def _extreme(builtin: Any, beats: Any, args: Any, key: Any, default: Any) -> Any:
    if len(args) == 2 and key is None:
        return args[1] if beats(args[1], args[0]) else args[0]
    step = advance(iter(args[0] if len(args) == 1 else args))
    if step is None:
        if default is _NotGiven:
            fail_as(builtin, ())
        return default
    best, others = step
    record = best if key is None else key(best)
    for item in others:
        score = item if key is None else key(item)
        if beats(score, record):
            best, record = item, score
    return best


def sum_(iterable: Any, /, start: Any = 0) -> Any:
    total, lost = start, 0.0
    for item in iterable:
        is_real = isinstance(item, float) or _COMPENSATES_INTS
        if _COMPENSATES and isinstance(total, float) and is_real:
            rounded = total + item
            lost += total - rounded + item if abs(total) >= abs(item) else item - rounded + total
            total = rounded
        else:
            total = total + item
    if isinstance(total, float) and lost and math.isfinite(lost):
        return total + lost
    return total


def sorted_(iterable: Any, /, *, key: Any = None, reverse: bool = False) -> list[Any]:
    items = [item for item in iterable]  # noqa: C416
    keys = items if key is None else [key(item) for item in items]
    order = list(range(len(items)))
    if any(key != key for key in keys):  # where NaN ends up depends on the way of sorting
        return [items[ask_for_int(_place_in_order, keys, reverse, i)] for i in order]
    gap = len(order)
    while gap > 1:  # Shell's sort, which the places keep stable
        gap = gap // 3 + 1 if gap > 8 else 1
        for i in range(gap, len(order)):
            moving, j = order[i], i
            while j >= gap and _precedes(keys, moving, order[j - gap], reverse):
                order[j] = order[j - gap]
                j -= gap
            order[j] = moving
    return [items[place] for place in order]


def _precedes(keys: Any, a: int, b: int, reverse: bool) -> bool:
    first, second = (keys[b], keys[a]) if reverse else (keys[a], keys[b])
    return first < second or (a < b and not second < first)


def _place_in_order(keys: list[Any], reverse: bool, rank: int) -> int:
    return sorted(range(len(keys)), key=keys.__getitem__, reverse=reverse)[rank]
