"""Numba's disk cache, made safe to share among processes and among unlike machines."""

import contextlib
from typing import Any

import numba
from numba.core import sigutils
from numba.core.caching import FunctionCache, IndexDataCacheFile

from mesa_predprey.core.kernels.processor import processor_tag


def cache_on_disk(compiled: Any, digest: str) -> None:
    """Keep the machine code of a Numba function, for as long as `digest` is the same.

    The digest must cover all that the code is made from. Where no folder is writable, or the
    function has no file, each process compiles for itself.
    """
    # Numba's index tells processors apart, but numbers its files without a lock: two machines
    # that compile at once take the same number. It also ignores the bounds-check switch.
    tag = f"{digest[:16]}-{processor_tag()}" + ("-checked" if numba.config.BOUNDSCHECK else "")
    with contextlib.suppress(RuntimeError, OSError):
        compiled._cache = _TaggedCache(compiled.py_func, tag)


class _TaggedCache(FunctionCache):
    """A damaged cache file or a full disk costs a compilation, never a run."""

    def __init__(self, function: Any, tag: str) -> None:
        super().__init__(function)
        self._cache_file = IndexDataCacheFile(
            cache_path=self.cache_path,
            filename_base=f"{self._impl.filename_base}-{tag}",
            source_stamp=self._impl.locator.get_source_stamp(),
        )

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            loaded = super().load_overload(sig, target_context)
        except Exception:
            with contextlib.suppress(OSError):
                self.flush()
            return None
        # The same race can leave the code for other types of arguments under this number.
        arguments = tuple(sigutils.normalize_signature(sig)[0])
        return loaded if loaded and tuple(loaded.signature.args) == arguments else None

    def save_overload(self, sig: Any, data: Any) -> None:
        with contextlib.suppress(OSError):
            super().save_overload(sig, data)
