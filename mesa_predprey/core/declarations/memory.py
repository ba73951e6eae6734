"""The memory limit."""

import gc
import math

from mesa_predprey.errors import InputError

DEFAULT_LIMIT_GB = 4.0
GIGABYTE = 10**9
_COLLECT_EVERY = 100 * 10**6

_claimed_since_collection = 0.0


def check_memory(what: str, needed: float, limit_gb: float, remedy: str) -> None:
    """Refuse `what` if it needs more bytes than the limit allows."""
    if needed > limit_gb * GIGABYTE:
        size = needed / GIGABYTE
        amount = f"{math.ceil(size):,}" if size >= 100 else f"{size:.3g}"
        raise InputError(
            f"{what} needs about {amount} GB, past the memory limit of {limit_gb:g} GB. "
            f"{remedy}, or raise memory_limit_gb."
        )


def make_room(needed: float) -> None:
    """Free discarded models before a new one allocates.

    A Mesa model is a reference cycle, and Python's collector counts objects, not bytes.
    """
    global _claimed_since_collection
    _claimed_since_collection += needed
    if _claimed_since_collection > _COLLECT_EVERY:
        _claimed_since_collection = 0.0
        gc.collect()
