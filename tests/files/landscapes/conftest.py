import pytest

from mesa_predprey import read_field


@pytest.fixture
def read(tmp_path):
    def write_and_read(content, name="map.csv", **options):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_field(path, **options)

    return write_and_read


@pytest.fixture
def drawn(read):
    """The rows of what was read, from the top."""
    return lambda *args, **options: read(*args, **options).T[::-1].tolist()
