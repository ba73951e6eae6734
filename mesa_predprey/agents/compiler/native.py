"""From LLVM's language to machine code, which is kept on disk.

A file is named by a digest of the very text that LLVM is given, and of the processor. That text
holds all that the code is made from, so an edit to anything can only lead to another file.
"""

import contextlib
import ctypes
import functools
import hashlib
import os
import tempfile
from pathlib import Path
from typing import Any

import llvmlite
import numba
from llvmlite import binding
from numba.core.compiler_lock import global_compiler_lock
from numba.misc.appdirs import user_cache_dir

from mesa_predprey.core.kernels.processor import processor

_DIGEST_BYTES = 32
_MOST_FILES = 2000
_RECIPE = 1  # raise it with each change to the way of optimising


def cache_folder() -> Path:
    """Within NUMBA_CACHE_DIR if that is set, and else in the user's folder for caches."""
    if numba.config.CACHE_DIR:
        return Path(numba.config.CACHE_DIR, "mesa-predprey-rules")
    return Path(user_cache_dir("mesa-predprey", appauthor=False), "rules")


def load(text: str, entry: str) -> Any:
    """The function `entry` of a module, to be called with the address of a table."""
    recipe = repr((processor(), llvmlite.__version__, _RECIPE)) + text
    path = cache_folder() / f"{hashlib.sha256(recipe.encode()).hexdigest()[:32]}.o"
    with global_compiler_lock:
        if (code := _read(path)) is None:
            code = _optimised(text)
            _write(path, code)
        engine = binding.create_mcjit_compiler(binding.parse_assembly(""), _target_machine())
        engine.add_object_file(binding.ObjectFileRef.from_data(code))
        engine.finalize_object()
        function: Any = ctypes.CFUNCTYPE(ctypes.c_int64, ctypes.c_void_p)(
            engine.get_function_address(entry)
        )
    function.engine = engine  # it owns the code
    return function


def _optimised(text: str) -> bytes:
    machine, module = _target_machine(), binding.parse_assembly(text)
    module.triple, module.data_layout = machine.triple, str(machine.target_data)
    module.verify()
    options = binding.create_pipeline_tuning_options(speed_level=2)
    options.loop_vectorization = options.loop_unrolling = False  # a rule's loops are short
    passes = binding.create_pass_builder(machine, options)
    passes.getModulePassManager().run(module, passes)
    return machine.emit_object(module)


def _target_machine() -> Any:
    triple, name, features = processor()
    target = _target(triple)
    relocation = (
        "static" if target.name.startswith("x86") else "pic" if "ppc" in target.name else "default"
    )
    return target.create_target_machine(name, features, 2, relocation, "jitdefault", jit=True)


@functools.cache
def _target(triple: str) -> Any:
    binding.initialize_native_target()
    binding.initialize_native_asmprinter()
    return binding.Target.from_triple(triple)


def _read(path: Path) -> bytes | None:
    """A file begins with the digest of its name and code, since damaged code would crash."""
    with contextlib.suppress(OSError):
        content = path.read_bytes()
        if content[:_DIGEST_BYTES] == _seal(path, content[_DIGEST_BYTES:]):
            return content[_DIGEST_BYTES:]
    return None


def _write(path: Path, code: bytes) -> None:
    """A folder that cannot be written costs each process a compilation, and never a run."""
    with contextlib.suppress(OSError):
        path.parent.mkdir(parents=True, exist_ok=True, mode=0o700)
        with tempfile.NamedTemporaryFile(dir=path.parent, delete=False) as draft:
            draft.write(_seal(path, code) + code)
        Path(draft.name).replace(path)
        files = list(path.parent.iterdir())
        if len(files) > _MOST_FILES:
            for old in sorted(files, key=os.path.getmtime)[: _MOST_FILES // 2]:
                old.unlink()


def _seal(path: Path, code: bytes) -> bytes:
    return hashlib.sha256(path.name.encode() + code).digest()
