"""What the library has to say while a command runs, as plain lines."""

import contextlib
import logging
import warnings
from collections.abc import Iterator

import click


class _Echo(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        click.echo(record.getMessage())


@contextlib.contextmanager
def plain_notices() -> Iterator[None]:
    """Show what was read from the user's files, and warnings without the line of our source."""
    log, echo = logging.getLogger("mesa_predprey.files"), _Echo()
    level = log.level
    log.setLevel(logging.INFO)
    log.addHandler(echo)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("default", UserWarning)
            warnings.showwarning = lambda text, *_, **__: click.echo(f"Warning: {text}", err=True)
            yield
    finally:
        log.removeHandler(echo)
        log.setLevel(level)
