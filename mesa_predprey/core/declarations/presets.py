"""Named settings, such as those of a paper's figure."""

from collections.abc import Mapping
from typing import Any, NamedTuple


class Preset(NamedTuple):
    """What a setting shows, the parameters that it sets, and the steps that it takes to show it.

    The explorer offers the presets that have a `title`, or all of them if none has.
    """

    shows: str
    parameters: Mapping[str, Any]
    steps: int
    title: str = ""
