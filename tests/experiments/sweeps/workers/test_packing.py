"""Workers compute with the user's code and constants as they are now."""

import importlib
import os
import subprocess
import sys

import numba
import numpy as np
import pytest

import mesa_predprey as mp
from mesa_predprey.core.kernels.origins import is_users_file
from mesa_predprey.experiments.sweeps.workers import backlog, worker_process
from tests.experiments.sweeps.toys import TINY, Walk, table

MODEL = """
import numba
from mesa_predprey.toolkit import PredPreyModel, kernel
import {package}.config

STEP = 1

@numba.njit
def scale():
    return {package}.config.SCALE

@kernel
def grow(x):
    return x + STEP * scale()

class Mine(PredPreyModel):
    species_fields = ()

    def setup(self):
        self.x = 0

    def advance(self):
        self.x = grow(self.x)

    def measure(self):
        return {{"x": self.x}}
"""


@pytest.mark.slow
@pytest.mark.parametrize(
    ("package", "more"),
    [("travels_whole", ""), ("goes_by_name", "import threading\nLOCK = threading.Lock()")],
)
def test_changed_constants_reach_a_worker_that_is_used_again(tmp_path, monkeypatch, package, more):
    (tmp_path / package).mkdir()
    (tmp_path / package / "config.py").write_text(f"SCALE = 1\n{more}")
    (tmp_path / package / "model.py").write_text(MODEL.format(package=package))
    monkeypatch.syspath_prepend(tmp_path)
    module = importlib.import_module(f"{package}.model")
    for step, scale in [(1, 1), (5, 1), (5, 3)]:
        module.STEP, sys.modules[f"{package}.config"].SCALE = step, scale
        for workers in (0, 1):
            out = tmp_path / f"{step}-{scale}-{workers}"
            assert table(module.Mine, steps=1, workers=workers, out=out)["x"][1] == step * scale


@pytest.mark.slow
def test_a_worker_does_not_keep_a_module_that_was_edited(tmp_path, monkeypatch):
    def late(model):
        import imported_late

        return imported_late.VALUE

    monkeypatch.syspath_prepend(tmp_path)
    for value in (1, 22):
        (tmp_path / "imported_late.py").write_text(f"VALUE = {value}")
        sys.modules.pop("imported_late", None)
        importlib.invalidate_caches()
        out = tmp_path / str(value)
        late(None)
        assert table(Walk, steps=0, measurements={"v": late}, workers=1, out=out)["v"][0] == value


@pytest.mark.slow
@pytest.mark.parametrize(("room", "times"), [(10**6, 2), (0, 6)])
def test_a_worker_keeps_the_maps_that_it_has_room_for(tmp_path, monkeypatch, room, times):
    sent, pack_map = [], worker_process.pack_map
    monkeypatch.setattr(worker_process, "pack_map", lambda m: sent.append(m) or pack_map(m))
    monkeypatch.setattr(worker_process, "_MOST_MAP_BYTES", room)
    monkeypatch.setattr(backlog, "_MOST_RUNS", 1)
    parameters = TINY | {"predation": list(np.random.default_rng(room).random((2, 6, 4)))}
    settings = {"model": "disordered-lattice", "parameters": parameters, "replicates": 3}
    there = table(**settings, workers=1, out=tmp_path / "a")
    assert len(sent) == times
    assert there.equals(table(**settings, out=tmp_path / "b"))


def test_whose_a_file_is(tmp_path):
    (tmp_path / "linked").symlink_to(os.path.dirname(os.__file__))  # noqa: PTH120
    libraries = [os.__file__, np.__file__, tmp_path / "linked" / "os.py", "/x/dist-packages/a.py"]
    own = [__file__, tmp_path / "site-packages-notes" / "a.py", f"{sys.prefix}/model.py", "<cell>"]
    assert not any(is_users_file(str(file)) for file in libraries)
    assert all(is_users_file(str(file)) for file in own)


LINKED_PREFIX = """
import pathlib, sys
pathlib.Path("opt").symlink_to(sys.base_prefix)
sys.base_prefix = sys.base_exec_prefix = str(pathlib.Path("opt").absolute())
import sysconfig
sysconfig.get_config_vars().update(installed_base=sys.base_prefix)
import fractions
import mesa_predprey as mp
from mesa_predprey.core.kernels.origins import is_users_file
assert sysconfig.get_path("stdlib").startswith(sys.base_prefix)
assert not is_users_file(fractions.__file__)
"""


@pytest.mark.slow
def test_the_standard_library_is_known_where_the_prefix_is_a_link(tmp_path):
    subprocess.run([sys.executable, "-c", LINKED_PREFIX], cwd=tmp_path, check=True)


@pytest.mark.slow
def test_a_neighbour_that_cannot_travel_is_imported_from_its_folder(tmp_path):
    (tmp_path / "locked_neighbour.py").write_text("import threading\nL, N = threading.Lock(), 7")
    (tmp_path / "own.py").write_text(
        "import locked_neighbour\nfrom mesa_predprey import NoisyMapModel\n"
        "class Own(NoisyMapModel):\n    def measure(self):\n"
        "        return super().measure() | {'n': locked_neighbour.N}"
    )
    assert table(str(tmp_path / "own.py"), TINY, workers=1, out=tmp_path / "out")["n"][0] == 7


FACTOR = 1


@numba.njit
def factor():
    return FACTOR


@pytest.mark.slow
def test_plain_numba_has_its_present_constants_without_workers_too(tmp_path, monkeypatch):
    class Scaled(Walk):
        def measure(self):
            return {"factor": factor()}

    assert factor() == 1
    for value in (2, 3):
        monkeypatch.setitem(globals(), "FACTOR", value)
        done = mp.sweep(Scaled, steps=1, out=tmp_path / str(value), workers=0, progress=False)
        assert mp.read_results(done)["factor"].tolist() == [value, value]
