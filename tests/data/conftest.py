import pytest

from colas.data import read_log


@pytest.fixture
def read(tmp_path):
    def read(content, **options):
        path = tmp_path / "registro.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_log(path, **options)

    return read
