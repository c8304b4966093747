"""The reference sets with known communities."""

import hnx_percolation as hp


def labelled(data, name):
    edges, truth = (
        hp.read_edges(data / "labelled" / name / f"{part}.txt.gz", format="lines")
        for part in ("edges", "truth")
    )
    return edges, hp.Cover(truth)
