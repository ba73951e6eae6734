"""A small model, and the command line, as a user would have them."""

from pathlib import Path

import numpy as np
from click.testing import CliRunner

from mesa_predprey.cli import main
from mesa_predprey.toolkit import GridModel, parameter

ROOT = Path(__file__).parents[2]


class Grass(GridModel):
    species_fields = ("grass",)
    width, height = 6, 4
    growth: float = parameter(default=0.1, meaning="Most growth in a step", minimum=0)

    def setup(self):
        self.blades = np.zeros(self.shape)

    def advance(self):
        self.blades += self.growth * self.rng.random(self.shape)

    def measure(self):
        return {"grass": self.blades.mean()}

    def read_field(self, name):
        return self.blades


def variant(base=Grass, **body):
    return type("Mine", (base,), {"__module__": __name__, **body})


def predprey(line, exit_code=0):
    result = CliRunner().invoke(main, line.split(), catch_exceptions=False)
    assert result.exit_code == exit_code, result.output
    return result.output
