"""What `predprey sensitivity` and `predprey fit` share."""

import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from mesa_predprey.cli.sweep import executor_options, resumable
from mesa_predprey.errors import InputError


def study_options(command: Callable[..., None]) -> Callable[..., None]:
    folder = click.option(
        "--out",
        metavar="DIR",
        type=click.Path(path_type=Path),
        help="Folder for the results.  [default: in results/, named after STUDY]",
    )
    return folder(executor_options(command))


def carry_out(
    function: Callable[..., Any], study: Path, out: Path | None, quiet: bool, **executor: Any
) -> None:
    """Give the study file to `function`, and print its report."""
    from mesa_predprey.experiments.studies.study import Caveat

    if study.suffix.lower() != ".toml":
        raise InputError(
            f"{study} is not a study file, whose name ends in .toml. Such a file names the model "
            f"and all other settings. For an example: predprey {function.__name__} --help"
        )
    folder = out or Path("results", study.stem)
    with resumable(), warnings.catch_warnings(action="ignore", category=Caveat):
        result = function(study, out=folder, progress=not quiet, **executor)
    click.echo(f"{result}\n\nThis report, its tables and its pictures are in {folder}.")
    if result.counts["failed"]:
        click.echo(f"The errors of the failed runs are in {folder / 'failures'}.")
        raise click.exceptions.Exit(1)
