"""`predprey fit`."""

import warnings
from pathlib import Path
from typing import Any

import click

from mesa_predprey.cli.sweep import executor_options, resumable, study_folder_option


def _write_example(context: click.Context, option: click.Parameter, is_wanted: bool) -> None:
    if is_wanted:
        from mesa_predprey.experiments.fitting.example import FILES, STUDY, copy_example

        copy_example(Path())
        click.echo(f"Wrote {', '.join(FILES)}. Fit them with:")
        click.echo(f"  predprey fit {STUDY}")
        context.exit()


@click.command()
@click.argument("study", type=click.Path(path_type=Path))
@study_folder_option
@executor_options
@click.option(
    "--example",
    is_flag=True,
    is_eager=True,
    expose_value=False,
    callback=_write_example,
    help="Write the files of the lynx and hare example here, and exit.",
)
def fit(study: Path, out: Path | None, quiet: bool, **executor: Any) -> None:
    """Find the parameters that fit your data, as a TOML file describes.

    It prints the estimates, and writes them as tables and pictures. The same command resumes. The
    exit code is 1 if a run failed. A small STUDY:

    \b
    model = "life-cycle"
    data = "counts.csv"
    time = "Week"
    columns = { prey = "Voles", predators = "Weasels" }
    [parameters]
    width = 32
    height = 32
    prey_sigma = { from = 0.5, to = 2 }
    """
    from mesa_predprey.experiments.fitting import runner
    from mesa_predprey.experiments.studies.study import Caveat

    folder = out or Path("results", study.stem)
    with resumable(), warnings.catch_warnings(action="ignore", category=Caveat):
        found = runner.fit(study, out=folder, progress=not quiet, **executor)
    click.echo(f"{found}\n\nThe tables and the pictures are in {folder}.")
    if found.counts["failed"]:
        raise click.exceptions.Exit(1)
