"""Serve the explorer."""

import ipaddress
import os
import socket
import warnings
import webbrowser
from collections.abc import Callable

import uvicorn

from mesa_predprey.catalogue.lookup import find_model
from mesa_predprey.errors import InputError

MODEL_VARIABLE = "PREDPREY_EXPLORE_MODEL"
_USUAL_PORT = 8765


def serve(
    model: str | None, *, host: str, port: int | None, browser: bool, say: Callable[[str], None]
) -> None:
    """Run until interrupted. With no `port`, take the usual one, or else any that is free."""
    if model is not None:
        find_model(model)  # a mistake is told here, and not in the server's log
    os.environ[MODEL_VARIABLE] = model or ""
    os.environ["SOLARA_APP"] = f"{__package__}.app"
    warnings.filterwarnings("ignore", "Cookies with samesite")  # it matters only inside an iframe
    # Frames are compressed already, and deflating them again only delays them.
    config = uvicorn.Config(
        "solara.server.starlette:app",
        log_level="warning",
        ws_per_message_deflate=False,
        timeout_graceful_shutdown=2,
    )
    with _listen(host, port) as listener:
        # asyncio does this only for sockets of its own. Without it a small frame waits 40 ms.
        listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        bound, port = listener.getsockname()[:2]
        address = ipaddress.ip_address(bound)
        name = f"[{host}]" if ":" in host else host
        url = f"http://{'localhost' if address.is_unspecified else name}:{port}"
        say(f"The explorer is at {url}  (Ctrl-C stops it)")
        if not address.is_loopback:
            say("Other machines can reach it, with no login. Use a network that you trust.")
        if browser:
            webbrowser.open(url)  # its request waits in the listener's queue
        uvicorn.Server(config).run([listener])


def _listen(host: str, port: int | None) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host, _USUAL_PORT if port is None else port), family=family)
    except OSError as error:
        if port is None:
            return _listen(host, 0)
        raise InputError(
            f"Cannot listen on {host}, port {port}: {error.strerror}. "
            "Choose another --port or --host."
        ) from error
