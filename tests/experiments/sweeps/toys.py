"""Small models and helpers for the tests of sweeps."""

import json
import os
import time
from pathlib import Path

import psutil
import pyarrow.parquet as pq

from mesa_predprey import read_results, sweep
from mesa_predprey.core.bases.model import PredPreyModel
from mesa_predprey.core.declarations.parameters import parameter

TINY = {"width": 6, "height": 4}


class Walk(PredPreyModel):
    """A random walk that stops, fails or kills its process on request."""

    drift: float = parameter(default=0.0, meaning="Mean of a step")
    stop_at: int = parameter(default=1000, meaning="The step at which it stops")
    fate: str = parameter(default="live", meaning="", choices=("live", "raise", "die", "hang"))
    unless: str = parameter(default="", meaning="A file that averts its fate, and that it makes")
    threads: int = parameter(default=1, meaning="Changes no result")

    def setup(self):
        self.place = 0.0

    def advance(self):
        self.place += self.drift + self.rng.normal()
        if self.fate == "live" or (self.unless and Path(self.unless).exists()):
            return
        if self.unless:
            Path(self.unless).write_text(str(os.getpid()))
        if self.fate == "raise":
            raise ZeroDivisionError("as asked")
        if self.fate == "die":
            psutil.Process().kill()
        time.sleep(60)

    def limit_reached(self):
        return "tired" if self.steps >= self.stop_at else None

    def measure(self):
        return {"prey": self.place, "predators": self.steps}


def quick(model, parameters=None, **settings):
    """A short, silent sweep in this process."""
    defaults = {"steps": 4, "seed": 1, "workers": 0, "progress": False}
    return sweep(model, parameters, **defaults | settings)


def table(model, parameters=None, **settings):
    return read_results(quick(model, parameters, **settings))


def files_in(folder):
    return {path: path.read_bytes() for path in folder.rglob("[!.]*") if path.is_file()}


def about(path):
    """What a Parquet file says of its runs."""
    return json.loads(pq.read_schema(path).metadata[b"mesa_predprey"])


def runs_in(folder):
    return sum(len(about(path)["runs"]) for path in folder.glob("runs/*.parquet"))


def wait_until(condition, seconds=90):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.02)


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True
