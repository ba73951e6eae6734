"""`predprey fit`."""

from pathlib import Path
from typing import Any

import click

from mesa_predprey.cli.study import carry_out, study_options


@click.command()
@click.argument("study", type=click.Path(path_type=Path), required=False)
@study_options
@click.option("--example", is_flag=True, help="Only write the lynx and hare example's files here.")
def fit(study: Path | None, example: bool, **options: Any) -> None:
    """Find the parameters that fit your data.

    It prints the estimates, and writes them as tables and pictures. The same command resumes. The
    exit code is 1 if a run failed. STUDY is a TOML file, such as:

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
    if example and (study or any(options.values())):
        raise click.UsageError("--example writes into the present folder. Give it alone.")
    if example:
        _write_example()
    elif study:
        from mesa_predprey.experiments.fitting import runner

        carry_out(runner.fit, study, **options)
    else:
        raise click.UsageError("Name a STUDY file, or get one with: predprey fit --example")


def _write_example() -> None:
    from mesa_predprey.experiments.fitting.example import FILES, STUDY, copy_example

    copy_example(Path())
    click.echo(f"Wrote {', '.join(FILES)}. Fit them with:")
    click.echo(f"  predprey fit {STUDY}")
