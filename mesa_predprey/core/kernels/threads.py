"""Share a kernel's rows among threads.

These are Python's threads, which work because kernels release the GIL. Unlike Numba's own pool
they end with the call, so a process can fork safely afterwards.
"""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

Result = TypeVar("Result")

_FEWEST_ROWS = 32


def in_bands(work: Callable[[int, int], Result], rows: int, threads: int) -> list[Result]:
    """Call `work(first, end)` on bands that together cover `rows` rows, one band to a thread."""
    bands = min(threads, rows // _FEWEST_ROWS)
    if bands < 2:
        return [work(0, rows)]
    edges = [rows * band // bands for band in range(bands + 1)]
    with ThreadPoolExecutor(bands - 1) as pool:
        others = pool.map(work, edges[1:-1], edges[2:])
        return [work(0, edges[1]), *others]
