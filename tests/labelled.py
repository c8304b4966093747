"""The reference sets, and what the release before scored on them."""

import pandas as pd

import hnx_percolation as hp

# Whether the planted communities overlap, and the NMI of release 0.2.0 when it was told that.
GENERATED = {
    "habcd-linear": (False, 0.80),
    "habcd-strict": (False, 0.87),
    "habcd-3000": (False, 0.94),
    "lfr": (True, 0.93),
    "planted-20": (True, 0.94),
    "planted-50": (True, 0.96),
    "planted-100": (True, 0.93),
}
SPARSE = ["vis-authors", "vis-keywords", "kegg", "groceries"]


def unlabelled(data, name):
    return hp.read_edges(data / f"{name}.txt.gz", format="lines")


def labelled(data, name):
    edges, truth = (unlabelled(data, f"labelled/{name}/{part}") for part in ("edges", "truth"))
    return edges, hp.Cover(truth)


def with_counts(data, name):
    edges, truth = labelled(data, name)
    counts = pd.read_csv(data / "labelled" / name / "counts.txt.gz", names=["count"])
    return hp.EdgeList.from_frame(counts.assign(who=list(edges)), node_col="who"), truth


def expected(data, name):
    return pd.read_csv(data / "expected" / f"{name}.csv", index_col=0)
