"""What tests, docstring examples and the manual's examples all run with."""

import gc
import os
from pathlib import Path

import hypernetx as hnx
import matplotlib.pyplot as plt
import pandas as pd
import pytest

import hnx_percolation as hp

plt.switch_backend("agg")
# The tests' inputs are small, and would otherwise never reach the compiled code.
os.environ["HNX_PERCOLATION_COMPILE"] = "1"
# Numba and Hypothesis make many short-lived objects, which would start the collector very often.
gc.set_threshold(50_000)


@pytest.fixture(autouse=True)
def _sandbox(request, doctest_namespace, tmp_path, monkeypatch):
    doctest_namespace.clear()
    if request.path.suffix != ".md":  # a page must run as pasted, with its own imports
        doctest_namespace.update(hp=hp, hnx=hnx, pd=pd, Path=Path)
    monkeypatch.chdir(tmp_path)
    yield
    plt.close("all")
