"""The few operations that the compiler knows by heart, as Python does them."""

import functools
from collections.abc import Callable, Mapping
from typing import Any, TypeVar, cast

Function = TypeVar("Function", bound=Callable[..., Any])

CHUNK = 8  # positions that are measured at once
BRANCHES = 16  # totals that are changed at once

_WORD = 2**64 - 1


def in_python(function: Function) -> Function:
    """Mark a function that compiled code leaves to Python. It returns nothing, or it raises."""
    function.in_python = True  # type: ignore[attr-defined]
    return function


def exclusive(method: Function) -> Function:
    """Mark a method that changes its `_world`. Python waits there for any other thread's loop."""

    @functools.wraps(method)
    def locked(self: Any, /, *args: Any, **keywords: Any) -> Any:
        with self._world.lock:
            return method(self, *args, **keywords)

    locked.without_lock = method  # type: ignore[attr-defined]  # compiled code holds it already
    return cast(Function, locked)


def expect(value: Any, kind: Any, message: str, error: type[Exception] = TypeError) -> Any:
    """`value`, if it is a `kind`. Where it never can be, the rule is refused before the run."""
    if not isinstance(value, kind):
        raise error(message.format(name_of_kind(type(value))))
    return value


def name_of_kind(kind: type) -> str:
    """A type as a message calls it: 'a float', 'None'."""
    if kind is type(None):
        return "None"
    name = getattr(kind, "_called", kind.__name__)
    return f"{'an' if name[0] in 'AEIOUaeiou' else 'a'} {name}"


def agent_at(world: Any, row: int, cls: type) -> Any:
    """The living agent in a row of the table, which is known to be a `cls`."""
    return world.agent(row)


def agent_among(world: Any, row: int, classes: tuple[type, ...]) -> Any:
    """The same for one that is known to be of exactly one of these classes."""
    return world.agent(row)


def cell_at(world: Any, site: int) -> Any:
    """The cell with the number `site`."""
    return world.cell(site)


def kinds_of(world: Any, cls: Any) -> tuple[int, ...]:
    """The numbers of the model's agent classes that are `cls` or inherit from it."""
    return world.kinds_of(cls)


def kind_of(world: Any, cls: Any) -> int:
    """The number of one of the model's agent classes."""
    return world.kind_of(cls)


def call_method(
    agent: Any, method: Any, args: tuple[Any, ...], keywords: Mapping[str, Any]
) -> None:
    """Call a method by its name. Python also takes a function of the agent."""
    if isinstance(method, str):
        getattr(agent, method)(*args, **keywords)
    else:
        method(agent, *args, **keywords)


def set_attributes(agent: Any, values: Mapping[str, Any]) -> None:
    """Assign each keyword argument to the attribute of that name."""
    for name, value in values.items():
        setattr(agent, name, value)


def note_edit(world: Any) -> None:
    """Tell the model that an agent changes. Compiled code has told it once, beforehand."""
    world.note_edit()


def begin_turn() -> None:
    """Compiled code takes back the memory of the last turn's lists."""


def prefetch(array: Any, index: int) -> None:
    """Compiled code starts to load an item into the processor's cache. Any index is harmless."""


def count_close(
    xs: "memoryview[float]",
    ys: "memoryview[float]",
    starts: tuple[int, int],
    count: int,
    centre: tuple[float, float],
    way_round: float,
    limit: float,
) -> int:
    """How many of up to CHUNK positions have a squared distance of at most `limit`.

    Compiled code reads a whole chunk, whatever the count.
    """
    close = 0
    for lane in range(min(count, CHUNK)):
        dx, dy = abs(xs[starts[0] + lane] - centre[0]), abs(ys[starts[1] + lane] - centre[1])
        dx, dy = min(dx, way_round - dx), min(dy, way_round - dy)
        close += dx * dx + dy * dy <= limit
    return close


def add_after(nodes: memoryview, first: int, branch: int, change: int) -> None:
    """Add to those of the BRANCHES numbers from `first` on that come after `branch`."""
    for node in range(first + branch + 1, first + BRANCHES):
        nodes[node] += change


def random_bits(stream: memoryview) -> int:
    """63 random bits, from the first of the SFC64 generators in a model's stream."""
    lanes = len(stream) // 4
    a, b, c, counter = stream[::lanes]
    word = (a + b + counter) & _WORD
    stream[0] = b ^ (b >> 11)
    stream[lanes] = (c + (c << 3)) & _WORD
    stream[2 * lanes] = (((c << 24) | (c >> 40)) + word) & _WORD
    stream[3 * lanes] = (counter + 1) & _WORD
    return word >> 1
