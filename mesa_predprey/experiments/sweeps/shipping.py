"""Users' classes and functions, packed for workers that cannot import them."""

import contextlib
import site
import sys
import sysconfig
from collections.abc import Iterator
from typing import Any

import cloudpickle

from mesa_predprey.core.errors import InputError


def pack(protocol: Any) -> bytes:
    """Installed code goes by name, and all other code whole."""
    with contextlib.suppress(Exception), _own_modules_by_value():
        return cloudpickle.dumps(protocol)
    try:  # a module that cannot be sent whole may still be importable over there
        return cloudpickle.dumps(protocol)
    except Exception as error:
        raise InputError(
            f"The model or a measurement cannot be sent to a worker: {error}. Do not let it "
            "refer to an open file, a lock or the like, or run with workers=0."
        ) from error


@contextlib.contextmanager
def _own_modules_by_value() -> Iterator[None]:
    libraries = (sysconfig.get_path("stdlib"), site.getusersitepackages(), *site.getsitepackages())
    registered = cloudpickle.list_registry_pickle_by_value()
    own = []
    for name, module in list(sys.modules.items()):
        names = getattr(module, "__dict__", {})  # not getattr: some modules import on any access
        file = str(names.get("__file__"))
        if (
            file.endswith(".py")
            and not file.startswith(libraries)
            and "site-packages" not in file
            and name.partition(".")[0] not in ("mesa_predprey", "mesa", "__main__")
            and names.get("__name__") == name
            and name not in registered
        ):
            own.append(module)
    for module in own:
        cloudpickle.register_pickle_by_value(module)
    try:
        yield
    finally:
        for module in own:
            cloudpickle.unregister_pickle_by_value(module)
