"""Carry out `predprey run`: step with a progress bar, write the results, and say what happened."""

import signal
import time
from collections.abc import Callable, Mapping
from typing import Any

import click
from PIL.Image import Image
from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeRemainingColumn

from mesa_predprey.cli.one_run.request import Request
from mesa_predprey.cli.one_run.saving import Keeper, NotSaved
from mesa_predprey.core.bases.model import PredPreyModel
from mesa_predprey.drawing import video
from mesa_predprey.drawing.film import Film
from mesa_predprey.drawing.overview import populations
from mesa_predprey.drawing.pixels import enlarged
from mesa_predprey.experiments.run_folder import RunFolder

_STOPS = {
    "max_population": "the population passed max_population. To go on, raise it and --resume",
    "memory_limit": "the next step would pass memory_limit_gb. To go on, raise it and --resume",
    "diverged": "a field diverged in the next step. Try a smaller time step or gentler rates",
}


def carry_out(request: Request) -> None:
    with request.prepared() as (model, folder, noted):
        folder.write_record(model, "running", noted)
        _run_and_keep(request, model, folder, noted)


def _run_and_keep(
    request: Request, model: PredPreyModel, folder: RunFolder, noted: dict[str, Any]
) -> None:
    keeper = Keeper(request, model, folder, noted)
    film, frames = Film(), list[Image]()

    def shoot() -> None:
        film.record(model)
        frame = film.image()
        frames.append(frame if max(frame.size) <= video.SIDE else enlarged(frame, video.SIDE))

    chores: dict[Callable[[], None], int] = {}
    if noted["checkpoint_every"]:
        chores[keeper.save_checkpoint] = noted["checkpoint_every"]
    if request.video:
        chores[shoot] = -((model.steps - noted["steps"]) // video.MOST_FRAMES) or 1
        shoot()

    status, began = "failed", time.perf_counter()
    try:
        _run_to(model, noted["steps"], chores)
        status = "stopped" if model.stop_reason else "finished"
    except KeyboardInterrupt:
        status = "interrupted"
    except NotSaved:
        pass  # the keeper tells of it, once it has done what it can for the steps so far
    finally:
        seconds = time.perf_counter() - began
        is_kept = keeper.keep_results(status)
    if is_kept:
        _summarise(model, folder, seconds)
        if status == "interrupted":
            click.echo(f"Interrupted. To go on: {keeper.resuming(folder)}")
    if request.video:
        is_kept &= keeper.keep_video(frames, request.video)
    if not is_kept:
        raise click.exceptions.Exit(1)
    if status == "interrupted":
        raise click.exceptions.Exit(130)


def _run_to(model: PredPreyModel, last: int, chores: Mapping[Callable[[], None], int]) -> None:
    """Each chore is done whenever the step is a multiple of its interval."""
    terminated: list[int] = []  # as a cluster's scheduler does when the time is up
    previous = signal.signal(signal.SIGTERM, lambda number, frame: terminated.append(number))
    columns = TextColumn("{task.description}", markup=False), BarColumn(), MofNCompleteColumn()
    try:
        with Progress(*columns, TimeRemainingColumn(), console=Console(stderr=True)) as bar:
            task = bar.add_task("compiling, if new", total=last, completed=model.steps)
            stride = 1
            while model.running and model.steps < last:
                due = [every - model.steps % every for every in chores.values()]
                began = time.perf_counter()
                model.run(min(stride, last - model.steps, *due))
                # About ten updates of the bar a second, however long a step takes.
                slow = time.perf_counter() - began > 0.1
                stride = max(1, stride // 2) if slow else min(2 * stride, 4096)
                for chore, every in chores.items():
                    if model.steps % every == 0:
                        chore()
                bar.update(task, completed=model.steps, description=model.name)
                if terminated:
                    raise KeyboardInterrupt
    finally:
        signal.signal(signal.SIGTERM, previous)


def _summarise(model: PredPreyModel, folder: RunFolder, seconds: float) -> None:
    click.echo(f"{model.name}: step {model.steps:,} after {seconds:.1f} s, seed {model.seed}")
    series = model.datacollector.get_model_vars_dataframe()
    names = series.columns.intersection(list(model.species_fields))
    for name, values in (populations(model) if names.empty else series[names]).items():
        late = values.iloc[len(values) // 2 :].mean()
        line = f"{_amount(values.iloc[0])} at the start, {_amount(values.iloc[-1])} now, "
        if values.iloc[-1] == 0 and values.any() and values.min() == 0:
            line += f"died out at step {values[values > 0].index[-1] + 1:,}"
        else:
            line += f"{_amount(late)} on average in the second half"
        click.echo(f"  {name:<10} {line}")
    if model.stop_reason:
        click.echo(f"Stopped early: {_STOPS.get(model.stop_reason, model.stop_reason)}.")
    click.echo(f"Results: {folder.path.resolve()}\nPicture: {folder.picture.resolve()}")


def _amount(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.4g}"
