"""The loops over many agents: giving each its turn, placing them, and closing up their table."""

from collections.abc import Mapping
from typing import Any

from mesa_predprey.agents.runtime.primitives import agent_among, begin_turn, call_method, prefetch
from mesa_predprey.agents.runtime.table import REMOVED

_AHEAD = 8  # turns by which an agent's surroundings are fetched early, and its row twice as early
_FITS_THE_CACHE = 2**14  # rows, up to which fetching early only costs time
_BLOCK = 32  # swaps of a shuffle that are drawn, and fetched, before they are made


def take_turns(
    world: Any,
    waiting: int,
    shuffles: bool,
    picks: int,
    classes: Any,
    method: Any,
    args: tuple[Any, ...],
    keywords: Mapping[str, Any],
) -> int:
    """Call a method on the first `waiting` rows of the queue, or on `picks` draws from them.

    If `waiting` is negative, the queue is first filled with the kinds in `world.chosen`. If `picks`
    is, each takes one turn. With draws, the removed leave the queue, and newborns of the kinds in
    `world.joining` enter it. All are of the `classes`. Returns the queue's length.
    """
    table = world.table
    if waiting < 0:
        waiting = _queue_chosen(world)
    if shuffles:
        _shuffle(world, waiting)
    for turn in range(waiting if picks < 0 else picks):
        if picks < 0:
            row = table.queue[turn]
            if turn + 2 * _AHEAD < waiting and table.used[0] > _FITS_THE_CACHE:
                prefetch(table.id, table.queue[turn + 2 * _AHEAD])
                prefetch(table.kind, table.queue[turn + 2 * _AHEAD])
                world.place.prepare(table.queue[turn + _AHEAD])
                if table.used[0] > 16 * _FITS_THE_CACHE:
                    world.place.prepare_neighbours(table.queue[turn + _AHEAD // 2])
        else:
            row, waiting = _draw(world, waiting)
        if table.kind[row] == REMOVED:
            continue
        first_newborn = table.used[0]
        begin_turn()
        call_method(agent_among(world, row, classes), method, args, keywords)
        if picks >= 0:
            for row in range(first_newborn, table.used[0]):
                if table.kind[row] != REMOVED and world.joining[table.kind[row]]:
                    table.queue[waiting] = row
                    waiting += 1
    return waiting


def _draw(world: Any, waiting: int) -> tuple[int, int]:
    """A living row from the queue, or row 0 if it has none; and the queue's new length."""
    table = world.table
    while waiting:
        place = world.random._below(waiting)
        row = table.queue[place]
        if table.kind[row] != REMOVED:
            return row, waiting
        waiting -= 1
        table.queue[place] = table.queue[waiting]
    return 0, 0


def _shuffle(world: Any, waiting: int) -> None:
    queue = world.table.queue
    partners = [0] * _BLOCK
    for last in range(waiting - 1, 0, -_BLOCK):
        swaps = min(_BLOCK, last)
        for k in range(swaps):
            partners[k] = world.random._below(last - k + 1)
            prefetch(queue, partners[k])
        for k in range(swaps):
            i, j = last - k, partners[k]
            queue[i], queue[j] = queue[j], queue[i]


def _queue_chosen(world: Any) -> int:
    table, waiting = world.table, 0
    for row in range(1, table.used[0]):
        kind = table.kind[row]
        table.queue[waiting] = row
        waiting += (kind != REMOVED) & world.chosen[max(kind, 0)]
    return waiting


def close_up(world: Any) -> None:
    """Drop the rows of the removed, and keep the others in their order."""
    table, target = world.table, 1
    for row in range(1, table.used[0]):
        if table.kind[row] != REMOVED:
            table.copy_row(row, target)
            world.place.renumber(target)
            target += 1
    table.used[0] = target


def enter_cells(world: Any, start: int, end: int) -> None:
    """Put new rows on the cells that their sites name."""
    for row in range(start, end):
        world.place.enter(row, world.table.site[row])


def remove_queued(world: Any, waiting: int) -> None:
    table = world.table
    for place in range(waiting):
        world.place.leave(table.queue[place])
        table.strike_off(table.queue[place])
