import pytest

from spindleshop.instances import read


@pytest.fixture
def saved(tmp_path):
    def save(content, name="shop.csv"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


@pytest.fixture
def read_text(saved):
    return lambda content, name="shop.csv", **options: read(saved(content, name), **options)
