"""`predprey sweep` and `predprey export`."""

import contextlib
import shlex
from collections.abc import Callable, Iterator
from pathlib import Path

import click

from mesa_predprey.cli.notices import plain_notices


def executor_options(command: Callable[..., None]) -> Callable[..., None]:
    """The options of every command that runs sweeps."""
    workers = click.option(
        "--workers",
        metavar="N",
        type=click.IntRange(min=1),
        help="Processes on this machine.  [default: one a core]",
    )
    cluster = click.option("--scheduler", metavar="ADDRESS", help="Run on a Dask cluster instead.")
    quiet = click.option("--quiet", is_flag=True, help="Show no progress.")
    return workers(cluster(quiet(command)))


@contextlib.contextmanager
def resumable() -> Iterator[None]:
    """Around a sweep: plain warnings, and a word of comfort on Ctrl-C."""
    try:
        with plain_notices():
            yield
    except KeyboardInterrupt:
        click.echo("The finished runs are kept, and the same command resumes.", err=True)
        raise


@click.command()
@click.argument("experiment", type=click.Path(path_type=Path))
@click.option(
    "--out",
    metavar="DIR",
    required=True,
    type=click.Path(path_type=Path),
    help="Folder for the results.",
)
@executor_options
def sweep(
    experiment: Path, out: Path, workers: int | None, scheduler: str | None, quiet: bool
) -> None:
    """Run a model many times, as a TOML file describes.

    The same command resumes, retries failed runs, and adds the replicates or points that the file
    has gained. The exit code is 1 if a run failed. The smallest EXPERIMENT:

    \b
    model = "disordered-lattice"
    steps = 200
    replicates = 10
    seed = 1
    [parameters]
    width = 64
    predation_spread = [0.0, 0.5, 0.9]
    """
    from mesa_predprey.experiments.sweeps import runner

    with resumable():
        summary = runner.sweep(
            experiment, out=out, workers=workers, scheduler=scheduler, progress=not quiet
        )
    finished = summary.runs - summary.failed
    click.echo(f"{finished:,} of {summary.runs:,} runs are in {out} ({summary.computed:,} new).")
    if summary.failed:
        raise click.exceptions.Exit(1)
    click.echo(f"For a table: predprey export {shlex.quote(str(out))} results.csv")


@click.command()
@click.argument("folder", metavar="DIR", type=click.Path(path_type=Path))
@click.argument("file", type=click.Path(path_type=Path))
@click.option("--means", is_flag=True, help="Means over replicates, with standard errors.")
@click.option("--overwrite", is_flag=True, help="Replace FILE if it exists.")
def export(folder: Path, file: Path, means: bool, overwrite: bool) -> None:
    """Write the results of a sweep to a CSV file."""
    from mesa_predprey.errors import InputError
    from mesa_predprey.experiments.sweeps.ensembles import ensemble_means
    from mesa_predprey.experiments.sweeps.results import read_results
    from mesa_predprey.files.safe_csv import write_csv

    if file.is_file() and not overwrite:
        raise InputError(f"{file} exists. Name another file, or add --overwrite.")
    with plain_notices():
        table = ensemble_means(folder) if means else read_results(folder)
    write_csv(table, file)
    click.echo(f"Wrote {len(table):,} rows to {file}.")
