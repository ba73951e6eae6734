"""Read a Mesa `Scenario` as parameters and a seed."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from mesa_predprey.core.mesa_views.versions import is_scenario
from mesa_predprey.errors import InputError, brief


def with_scenario(scenario: Any, given: Mapping[str, Any], declared: Any) -> dict[str, Any]:
    """The `given` arguments, `rng` and `seed` among them, together with the scenario's.

    An argument overrules what the scenario's class has by default, as a slider of SolaraViz must.
    """
    if not is_scenario(scenario):
        raise InputError(
            f"scenario must be a Scenario of Mesa 3.5, not {brief(scenario)}. "
            "Give parameters as keyword arguments."
        )
    defaults = {name: getattr(scenario, name) for name in declared if hasattr(scenario, name)}
    arguments = defaults | {k: v for k, v in given.items() if v is not None or k in declared}
    for name, value in vars(scenario).items():
        is_default = value is None or np.array_equal(value, getattr(type(scenario), name, ()))
        if not (np.array_equal(arguments.setdefault(name, value), value) or is_default):
            raise InputError(
                f"{name} is {brief(value)} in the scenario, and {brief(arguments[name])} as an "
                "argument. Give it in one place."
            )
    return arguments
