"""`predprey reproduce`."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from mesa_predprey.cli.sweep import executor_options, resumable

if TYPE_CHECKING:
    from mesa_predprey.experiments.reproduction.data import StudyResults


@click.command()
@click.argument("models", metavar="[MODEL]...", nargs=-1)
@click.option(
    "--scale",
    type=click.Choice(["quick", "paper"]),
    default="quick",
    show_default=True,
    help="Small grids and few runs, or the papers' own.",
)
@click.option(
    "--out",
    metavar="DIR",
    type=click.Path(path_type=Path),
    help="Folder for the report.  [default: results/reproduction-SCALE]",
)
@click.option("--seed", metavar="S", default="1", show_default=True, help="A whole number.")
@executor_options
def reproduce(
    models: tuple[str, ...], scale: str, out: Path | None, seed: str, quiet: bool, **executor: Any
) -> None:
    """Rerun the papers, and report which of their claims hold.

    It writes report.html, claims.json, and each figure with its data. With no MODEL it takes all
    five. The same command resumes.
    """
    from mesa_predprey import papers
    from mesa_predprey.core.declarations.seeds import resolve_seed
    from mesa_predprey.errors import InputError
    from mesa_predprey.experiments.reproduction.data import StudyFailed
    from mesa_predprey.experiments.reproduction.folder import ReproductionFolder
    from mesa_predprey.experiments.reproduction.outcomes import tally

    if executor["workers"] and executor["scheduler"]:
        raise InputError("A scheduler has its own workers. Give --workers or --scheduler.")
    path = out or Path("results", f"reproduction-{scale}")
    folder = ReproductionFolder(path, scale, resolve_seed(seed))
    plans = {model: folder.results_of(model, **executor) for model in models or papers.MODELS}
    _announce(list(plans.values()), executor["workers"], bool(executor["scheduler"]))
    with folder.writing():
        for model, data in plans.items():
            try:
                with resumable():
                    for study in data.studies:
                        if not quiet:
                            click.echo(f"{model}: {study}", err=True)
                        data.run(study, progress=not quiet)
                    counts = tally(folder.conclude(model, data))
            except StudyFailed as error:
                raise click.ClickException(str(error)) from error
            click.echo(f"{model}: {', '.join(f'{n} {what}' for what, n in counts.items())}")
    click.echo(f"Report: {folder.report.resolve()}")


def _announce(plans: "list[StudyResults]", workers: int | None, on_cluster: bool) -> None:
    from mesa_predprey.experiments.sweeps.workers.local import default_workers

    runs = sum(study.runs for data in plans for study in data.studies.values())
    seconds = sum(study.runs * study.seconds for data in plans for study in data.studies.values())
    cores = 1 if on_cluster else workers or default_workers(1)
    where = "core-minutes in all" if on_cluster else f"minutes on {cores} worker{'s' * (cores > 1)}"
    minutes = max(1, round(seconds / cores / 60))
    click.echo(f"{runs:,} runs: roughly {minutes} {where}, less whatever is done already.")
