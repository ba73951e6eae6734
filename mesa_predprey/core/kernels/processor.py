"""The processor that Numba compiles for: this machine's, unless NUMBA_CPU_NAME names another."""

import functools
import hashlib

import numba
from llvmlite import binding
from numba.core.codegen import get_host_cpu_features


def processor_tag() -> str:
    """A word for the names of cache files. Processes that agree on it can run each other's code."""
    return hashlib.sha256(repr((processor(), numba.__version__)).encode()).hexdigest()[:8]


def fuses_multiply_adds() -> bool:
    """Whether compiled code rounds `fma(a, b, c)` once, and not twice."""
    system, _, features = processor()
    return not system.startswith("x86") or "+fma" in features.split(",")


@functools.cache
def processor() -> tuple[str, str, str]:
    """Its system, its name and its features, as LLVM spells them."""
    name, features = numba.config.CPU_NAME, numba.config.CPU_FEATURES
    return (
        binding.get_process_triple(),
        binding.get_host_cpu_name() if name is None else name,
        get_host_cpu_features() if features is None else features,
    )
