"""Show a model's parameters to `help()`, notebooks, `mesa.batch_run` and SolaraViz."""

import inspect
import textwrap
from collections.abc import Callable, Mapping
from typing import Any

from mesa_predprey.core.declarations.parameters import Parameter


def spelled_out(init: Callable[..., None], declared: Mapping[str, Parameter]) -> Any:
    """`init`, with its `**parameters` replaced by the declared names in signature and docstring."""

    def __init__(self: Any, **kwargs: Any) -> None:
        init(self, **kwargs)

    this, *arguments = inspect.signature(init).parameters.values()
    keyword = inspect.Parameter.KEYWORD_ONLY
    names = [inspect.Parameter(p.name, keyword, default=p.default) for p in declared.values()]
    others = [a.replace(annotation=a.empty) for a in arguments if a.kind == keyword]
    entries = [
        f"{p.name} : {p.allowed}\n"
        + textwrap.indent(textwrap.fill(p.meaning + (p.symbol and f" ({p.symbol})") + "."), "    ")
        for p in declared.values()
    ]
    vars(__init__).update(__signature__=inspect.Signature([this, *names, *others]), generated=True)
    __init__.__doc__ = "\n".join(["Parameters\n----------", *entries, inspect.getdoc(init) or ""])
    return __init__
