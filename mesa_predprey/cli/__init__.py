"""The `predprey` command. Commands import Mesa and Numba only when they run."""

import contextlib
from collections.abc import Iterator
from typing import Any

import click

from mesa_predprey._version import __version__
from mesa_predprey.cli.describe import describe, list_models
from mesa_predprey.cli.explore import explore
from mesa_predprey.cli.fit import fit
from mesa_predprey.cli.new import new
from mesa_predprey.cli.reproduce import reproduce
from mesa_predprey.cli.run import run
from mesa_predprey.cli.sensitivity import sensitivity
from mesa_predprey.cli.sweep import export, sweep
from mesa_predprey.errors import InputError
from mesa_predprey.files.standard_output import make_output_safe


class _BadInput(click.ClickException):
    exit_code = 2


@contextlib.contextmanager
def _as_messages() -> Iterator[None]:
    """Turn what a user can mend into one message, with no traceback."""
    try:
        yield
    except InputError as error:
        from mesa_predprey.core.kernels.origins import with_users_line

        raise _BadInput(with_users_line(error)) from error
    except KeyboardInterrupt:
        click.echo("Interrupted.", err=True)
        raise click.exceptions.Exit(130) from None
    except OSError as error:
        message = str(error) if error.filename else error.strerror or str(error)
        raise click.ClickException(message) from error
    except MemoryError as error:
        raise click.ClickException("Out of memory. Make the model smaller.") from error
    except (click.ClickException, click.exceptions.Exit, click.Abort):
        raise
    except Exception as error:
        from mesa_predprey.core.kernels.origins import users_traceback

        if (own := users_traceback(error)) is None:  # a fault of ours
            raise
        raise click.ClickException(f"Your code failed.\n{own}") from error


class _Commands(click.Group):
    def main(self, *arguments: Any, **options: Any) -> Any:
        make_output_safe()
        return super().main(*arguments, **options)

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        with _as_messages():  # --help and --version print from here
            return super().parse_args(ctx, args)

    def invoke(self, ctx: click.Context) -> Any:
        with _as_messages():
            return super().invoke(ctx)

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="predprey")
def main() -> None:
    """Run five papers' models of spatial predator-prey dynamics, or your own.

    Start with: predprey run reaction-diffusion
    """


main.add_command(list_models)
main.add_command(describe)
main.add_command(run)
main.add_command(explore)
main.add_command(new)
main.add_command(sweep)
main.add_command(export)
main.add_command(sensitivity)
main.add_command(fit)
main.add_command(reproduce)
