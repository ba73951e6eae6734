"""The bridge to the Vue components in web/."""

import re
from collections.abc import Callable, Sequence
from importlib import resources
from typing import Any

import ipyvuetify
import traitlets

_WEB = resources.files(__package__) / "web"
_STYLES = ("theme", "layout", "parts", "tabs")
_INCLUDE = re.compile(r"^// include (\S+)$", re.MULTILINE)


def _source(name: str) -> str:
    """A component cannot import, so a script that it names is pasted in."""
    text = _WEB.joinpath(name).read_text("utf-8")
    return _INCLUDE.sub(lambda line: _source(f"scripts/{line[1]}"), text)


class _Template(ipyvuetify.VuetifyTemplate):
    """A component of web/ that can use the parts as <pp-chart> and so on."""

    def __init__(self, file: str, **traits: Any) -> None:
        styles = "".join(_source(f"styles/{name}.css") for name in _STYLES)
        parts = [part.name for part in _WEB.joinpath("parts").iterdir()]
        super().__init__(
            template=f'{_source(file)}<style id="predprey">{styles}</style>',
            components={
                f"pp-{name.removesuffix('.vue')}": _source(f"parts/{name}") for name in parts
            },
            **traits,
        )

    def _handle_event(self, widget: Any, content: dict[str, Any], buffers: Any) -> None:
        # ipyvue would also import any class that a message names.
        if content.keys() <= {"event", "data"}:
            super()._handle_event(widget, content, buffers)


class ExplorerWidget(_Template):
    """The whole explorer. The browser asks for each frame, so a closed tab costs nothing."""

    whole_page = traitlets.Bool().tag(sync=True)
    answer: Callable[..., Any] = traitlets.Callable()  # type: ignore[assignment]

    def __init__(self, **traits: Any) -> None:
        super().__init__("explorer.vue", **traits)

    def vue_ask(self, request: Any, pieces: Sequence[Any] = ()) -> None:
        reply, buffers = self.answer(request, pieces)
        self.send({"method": "reply", "args": [reply]}, buffers)


class PanelWidget(_Template):
    """A field or some charts, for a page that steps the model itself."""

    picture = traitlets.Dict(default_value=None, allow_none=True).tag(sync=True)
    charts: Any = traitlets.List().tag(sync=True)

    def __init__(self, **traits: Any) -> None:
        super().__init__("panel.vue", **traits)
