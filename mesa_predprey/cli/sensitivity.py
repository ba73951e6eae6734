"""`predprey sensitivity`."""

from pathlib import Path
from typing import Any

import click

from mesa_predprey.cli.study import carry_out, study_options


@click.command()
@click.argument("study", type=click.Path(path_type=Path))
@study_options
def sensitivity(study: Path, **options: Any) -> None:
    """Find which parameters matter, and how much is chance.

    It prints the indices, and writes them as a table and a picture. The same command resumes, and
    adds the samples that the file has gained. The exit code is 1 if a run failed. STUDY is a TOML
    file, such as:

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

    carry_out(runner.sensitivity, study, **options)
