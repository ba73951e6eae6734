from pathlib import Path

import pytest

from tests.interface.surface import surface

RELEASES = sorted(Path(__file__).parent.glob("released-*.txt"))


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.stem)
def test_no_released_name_argument_or_flag_has_gone_or_changed(release):
    present = set(surface())
    assert [line for line in release.read_text("utf-8").splitlines() if line not in present] == []
