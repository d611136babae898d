import pytest

from spindleshop.instances import read
from spindleshop.instances.notes import collecting_notes


@pytest.fixture
def saved(tmp_path):
    def save(content, name="shop.csv"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


@pytest.fixture
def notes():
    with collecting_notes() as collected:
        yield collected


@pytest.fixture
def read_text(saved, notes):
    return lambda content, name="shop.csv", **options: read(saved(content, name), **options)
