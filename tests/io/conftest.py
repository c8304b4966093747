from pathlib import Path

import pytest

import hnx_percolation as hp


@pytest.fixture
def read():
    """Write text or bytes to a file, and read it back."""

    def write_and_read(content, name="data.txt", **options):
        Path(name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return hp.read_edges(name, **options)

    return write_and_read
