"""What a result was computed with."""

import functools
import platform
from importlib import metadata

from mesa_predprey._version import __version__


def versions() -> dict[str, str]:
    """The versions of Python, this package and the libraries that a result depends on."""
    libraries = {name: _version(name) for name in ("mesa", "numba", "numpy", "pandas", "scipy")}
    return {"mesa-predprey": __version__, "python": platform.python_version(), **libraries}


_version = functools.cache(metadata.version)
