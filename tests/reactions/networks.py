"""The few networks that the tests run. Each costs seconds to compile, so parameters vary them."""

from pathlib import Path

import mesa_predprey
from mesa_predprey.reactions.classes import declared_model

TEMPLATES = Path(mesa_predprey.__file__).with_name("templates")
ONE_SITE = {"width": 1, "height": 1}
LEVELS = ["field", "individuals"]

HOLLING_TEXT = """
title = "Rosenzweig and MacArthur"
reactions = [
  "prey -> 2 prey                  @ r * prey",
  "prey -> 0                       @ r * prey^2 / K",
  "prey + predators -> 2 predators @ a * prey * predators / (1 + h * prey)",
  "predators -> 0                  @ m * predators",
]
[species]
prey = { initial = 0.5, diffusion = 0.01 }
predators = { initial = 0.2, diffusion = 1 }
[parameters]
r = 1.0
K = { default = 1.0, meaning = "Carrying capacity", above = 0 }
a = 2.5
h = 5.0
m = 0.25
[defaults]
width = 12
height = 9
system_size = 20
"""
Holling = declared_model("holling", HOLLING_TEXT)

Voles = declared_model(
    "voles",
    """
    reactions = [
      "arrival:  0 -> voles         @ arrival",
      "birth:    voles -> 2 voles   @ birth * voles",
      "death:    voles -> 0         @ death * voles",
      "harvest:  voles -> 0         @ harvest",
      "pairing:  2 voles -> 3 voles @ pairing * voles^2",
      "rationed: 0 -> voles         @ ration * sqrt(abs(room - voles) / (room - voles)) / divisor",
      "logistic: voles -> 2 voles   @ logistic * voles * (1 - voles / K)",
    ]
    species = { voles = 1 }
    defaults = { width = 1, height = 1 }
    [parameters]
    arrival = 0
    birth = 0
    death = 0
    harvest = 0
    pairing = 0
    ration = 0
    room = 1e30
    divisor = 1
    logistic = 0
    K = 1
    """,
)

# Every function and operator, and the time.
Seasons = declared_model(
    "seasons",
    """
    reactions = [
      "0 -> seeds               @ rain * (1 + swing * sin(2 * pi * t / year))",
      "0 -> seeds               @ storm * exp(-((t - 3) / 0.2)^2)",
      "seeds -> 0               @ rot * seeds * t / (last - t)",
      "seeds -> plants          @ g * seeds^1.5 * tanh(t) * (2 + cos(plants))",
      "plants -> plants + finch @ g * min(plants, 0.7, 2) * log(1 + sqrt(seeds))",
      "finch -> 0               @ g * max(finch, abs(-finch^2)) * 2^-t",
    ]
    species = { seeds = 0, plants = 0, finch = 0 }
    parameters = { rain = 1, swing = 0.9, year = 2, storm = 0, rot = 0, last = 100, g = 0 }
    defaults = { width = 1, height = 1 }
    """,
)

SCHNAKENBERG_TEXT = """
reactions = ["0 -> u @ a", "u -> 0 @ u", "0 -> v @ b", "2u + v -> 3u @ u^2 * v"]
species = { u = { initial = 2.01, diffusion = 1 }, v = { initial = 0.49504, diffusion = 100 } }
parameters = { a = 0.01, b = 2 }
"""


def template(name):
    return mesa_predprey.reaction_model(TEMPLATES / f"{name}.toml")


def after(steps, cls, **parameters):
    model = cls(**{"rng": 1} | parameters)
    model.run(steps)
    return model


def series(model):
    return model.datacollector.get_model_vars_dataframe()
