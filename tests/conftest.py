import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

import hnx_percolation as hp

DATA = Path(__file__).resolve().parents[2] / "shared" / "data"

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=int(os.environ.get("HNX_PERCOLATION_EXAMPLES", "150")),
    suppress_health_check=[HealthCheck.too_slow, HealthCheck.function_scoped_fixture],
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def data():
    if not DATA.is_dir():
        stop = pytest.fail if os.environ.get("HNX_PERCOLATION_REQUIRE_DATA") else pytest.skip
        stop("the reference data is not in ../shared/data")
    return DATA


@pytest.fixture(scope="session")
def lesmis():
    return hp.datasets.load_edges("lesmis")


@pytest.fixture
def little_memory(monkeypatch):
    """Call with the number of bytes that are to seem free."""

    def limit(n_bytes):
        monkeypatch.setattr("hnx_percolation._runtime.limits._NOT_WORTH_ASKING", 0)
        for module in (
            "_runtime.limits",
            "_algorithms.percolation.detection",
            "community._sweep.percolation",
        ):
            monkeypatch.setattr(f"hnx_percolation.{module}.available_bytes", lambda: n_bytes)

    return limit
