"""Each kind of warning can be filtered by its class."""

from pathlib import Path

import pandas as pd
import pytest

import hnx_percolation as hp

NOISE = hp.shuffle_edges(hp.modular_edges(100, 2, seed=1))


@pytest.mark.parametrize(
    "detect",
    [hp.adaptive_communities, hp.mixture_communities, lambda H: hp.auto_communities(H, "clique")],
)
def test_chance_has_its_class(detect):
    with pytest.warns(hp.ChanceWarning):
        detect(NOISE)


def test_a_doubtful_reading_has_its_class():
    Path("in.csv").write_text("authors\nAda; Bo; Cy\nada; bo; cy\n")
    with pytest.warns(hp.InputWarning, match="another case"):
        hp.read_edges("in.csv", node_col="authors", split=";")
    with pytest.warns(hp.InputWarning):
        hp.EdgeList.from_frame(pd.DataFrame({"who": ["a", "b"]}), node_col="who", split=";")


def test_the_warnings_of_periods_keep_their_class():
    frame = pd.DataFrame({"who": 2 * list(NOISE), "year": [1] * len(NOISE) + [2] * len(NOISE)})
    H = hp.EdgeList.from_frame(frame, node_col="who")
    with pytest.warns(hp.ChanceWarning, match="In 2 of 2 periods"):
        hp.track_communities(H, "year", detector=hp.adaptive_communities)
