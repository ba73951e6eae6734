"""`predprey sensitivity`."""

import warnings
from pathlib import Path
from typing import Any

import click

from mesa_predprey.cli.sweep import executor_options, resumable, study_folder_option


@click.command()
@click.argument("study", type=click.Path(path_type=Path))
@study_folder_option
@executor_options
def sensitivity(study: Path, out: Path | None, quiet: bool, **executor: Any) -> None:
    """Find which parameters matter, and how much is chance.

    It prints the indices, and writes them as a table and a picture. The same command resumes, and
    adds the samples that the file has gained. The exit code is 1 if a run failed. A small STUDY:

    \b
    model = "disordered-lattice"
    steps = 100
    samples = 256      # or method = "morris", which needs about 20
    outputs = ["mean(prey)", "spread(predators)"]
    [parameters]
    width = 16
    height = 16
    predation = { from = 0.1, to = 0.5 }
    predator_death = { from = 0.1, to = 0.5 }
    """
    from mesa_predprey.experiments.sensitivity import runner
    from mesa_predprey.experiments.studies.study import Caveat

    folder = out or Path("results", study.stem)
    with resumable(), warnings.catch_warnings(action="ignore", category=Caveat):
        result = runner.sensitivity(study, out=folder, progress=not quiet, **executor)
    click.echo(f"{result}\n\nThe table and the picture: {folder / 'indices.csv'} and .png")
    if result.counts["failed"]:
        raise click.exceptions.Exit(1)
