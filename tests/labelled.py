"""The reference sets, and what the release before scored on them."""

import warnings
from collections import Counter

import numpy as np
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
# Real sets with a few broad groups, and the least NMI that we accept with overlap=False.
BROAD = {"polbooks": 0.38, "house-votes": 0.47}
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


def pairs_to_fuse(edges, truth, seed):
    """A node for each of a tenth of the nodes, of similar degree and in another community."""
    degrees = Counter(node for edge in edges for node in edge)
    nodes = [x for x in edges.nodes if degrees[x] >= 3 and len(truth.memberships.get(x, ())) == 1]
    rng = np.random.default_rng(seed)
    in_order = sorted((nodes[at] for at in rng.permutation(len(nodes))), key=degrees.get)
    pairs = [
        (a, b)
        for a, b in zip(in_order[::2], in_order[1::2], strict=False)
        if truth.memberships[a] != truth.memberships[b]
    ]
    return dict(pairs[at] for at in rng.permutation(len(pairs))[: len(edges.nodes) // 10])


def read_films(data):
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".* labels also occur in another case")
        return hp.read_edges(data / "sparse" / "films.csv.gz", node_col="cast", split=";")
