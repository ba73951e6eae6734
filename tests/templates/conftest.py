import pytest


@pytest.fixture(autouse=True)
def _work_outside_the_checkout(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
