import pytest

from mesa_predprey.catalogue.lookup import find_model
from mesa_predprey.experiments.sweeps.storage.fingerprints import is_same_code, model_fingerprint
from mesa_predprey.templates import template_files

SOURCE = template_files()["cyclic"].read_text("utf-8")


def test_an_edited_kernel_is_noticed_and_an_edited_comment_is_not(tmp_path):
    def fingerprint(source):
        (tmp_path / "mine.py").write_text(source, "utf-8")
        return model_fingerprint(find_model(str(tmp_path / "mine.py")))

    original = fingerprint(SOURCE)
    assert fingerprint("# mine\n" + SOURCE) == original
    assert fingerprint(SOURCE.replace("(other + 1) % 3", "(other + 2) % 3")) != original


MODEL = """
import dataclasses, functools, types
import numpy as np
from mesa_predprey.toolkit import PredPreyModel, kernel

RATE, TABLE, OPTIONS, CALLS, SEEN, COUNT = 11, np.array([12.0]), {"a": [13]}, [], {}, 0
config = types.ModuleType("config")
config.SCALE, config.UNREAD = 14, 91

@dataclasses.dataclass
class Settings:
    gain: int = 0

SETTINGS = Settings(15)

@kernel
def grow(x):
    return x + RATE + TABLE[0] * config.SCALE

@functools.cache
def helper():
    return 16 + SETTINGS.gain

class Mine(PredPreyModel):
    title = "Number 92"
    species_fields = ()
    LIMIT = 17

    @property
    def bonus(self):
        return 18

    def setup(self):
        global COUNT
        COUNT += 1
        CALLS.append(len(CALLS))
        SEEN[COUNT] = len(SEEN)
        self.x = helper() + OPTIONS["a"][0] + self.LIMIT + self.bonus

    def advance(self):
        self.x = grow(self.x)

    def measure(self):
        return {"x": self.x}
"""


def model_in(folder, source):
    (folder / "mine.py").write_text(source, "utf-8")
    return find_model(str(folder / "mine.py"))


@pytest.mark.parametrize("number", [*range(11, 19), 91, 92])
def test_a_constant_counts_if_the_model_reads_it(tmp_path, number):
    before = model_fingerprint(model_in(tmp_path, MODEL))
    after = model_fingerprint(model_in(tmp_path, MODEL.replace(str(number), "50")))
    assert is_same_code(before, after) == (number > 90)


def test_what_a_run_notes_down_does_not_count(tmp_path):
    model = model_in(tmp_path, MODEL)
    before = model_fingerprint(model)
    model(rng=1).run(1)
    assert model_fingerprint(model) == before


def test_a_fingerprint_without_constants_is_compared_by_its_code(tmp_path):
    present = model_fingerprint(model_in(tmp_path, MODEL))
    short = present.partition("-")[0]
    assert is_same_code(short, present)
    edited = model_in(tmp_path, MODEL.replace("x + RATE", "x - RATE"))
    assert not is_same_code(short, model_fingerprint(edited))
