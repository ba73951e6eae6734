import importlib
from pathlib import Path

import pytest

from tests.interface.surface import FRONT_DOORS, promised, surface

RELEASES = sorted(Path(__file__).parent.glob("released-*.txt"))


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.stem)
def test_no_released_name_argument_or_flag_has_gone_or_changed(release):
    present = set(surface())
    assert [line for line in release.read_text("utf-8").splitlines() if line not in present] == []


@pytest.fixture(scope="module")
def next_release():
    return set(promised())


@pytest.mark.parametrize("door", FRONT_DOORS)
def test_every_exported_name_is_in_the_manual_and_will_be_kept(next_release, door):
    module = importlib.import_module(f"mesa_predprey{door}")
    assert {f"{module.__name__}.{name}" for name in module.__all__} - next_release == set()


@pytest.mark.parametrize(
    ("way", "members"),
    [
        ("fit()", "estimates fitted draws runs counts notes method figure pairs_figure folder"),
        ("sensitivity()", "indices outputs runs counts notes figure folder"),
        ("reaction_model().theory()", "equations latex fixed_points nullclines"),
        ("toolkit.Animal", "is_alive distance_to"),
    ],
)
def test_the_members_that_the_manual_promises_will_be_kept(next_release, way, members):
    assert {f"mesa_predprey.{way}.{name}" for name in members.split()} - next_release == set()


@pytest.mark.parametrize("name", ["checkpoint_parts", "declaration", "read_animals"])
def test_a_member_that_is_only_reserved_or_explained_is_not_promised(next_release, name):
    assert f"mesa_predprey.FiniteRangeModel.{name}" in set(surface()) - next_release
