"""Groups that change from year to year, with a planted merge, split, birth and death."""

from itertools import count

import numpy as np
import pandas as pd

import hnx_percolation as hp


def history(n_groups=8, n_periods=6, size=40, seed=0, per_node=3, edge_size=5):
    """The hyperedges, and each year's groups by name. A tenth of the members go each year."""
    rng, new = np.random.default_rng(seed), count()
    groups = {
        name: [next(new) for _ in range(size + 20 * (name in (0, 2)))] for name in range(n_groups)
    }
    edges, years, truth = [], [], []
    for year in range(n_periods):
        for members in groups.values() if year else ():
            for at in rng.choice(len(members), len(members) // 10, replace=False):
                members[at] = next(new)
        if year == 1:
            groups[0] += groups.pop(1)
        if year == 2:
            groups[2], groups["part"] = (
                groups[2][: 2 * size // 3 + 10],
                groups[2][2 * size // 3 + 10 :],
            )
        if year == 3:
            groups["new"] = [next(new) for _ in range(size)]
        if year == 4:
            del groups[3]
        truth.append({name: set(members) for name, members in groups.items()})
        for members in groups.values():
            picks = rng.random((int(per_node * len(members)), len(members))).argsort(axis=1)[
                :, :edge_size
            ]
            edges += np.array(members)[picks].tolist()
        everyone = [node for members in groups.values() for node in members]
        edges += rng.choice(everyone, (int(per_node * len(everyone)) // 12, 2)).tolist()
        years += [2000 + year] * (len(edges) - len(years))
    return hp.EdgeList.from_frame(
        pd.DataFrame({"year": years, "who": edges}), node_col="who"
    ), truth


def sparse_history(seed=0, n_periods=6):
    """Ten groups of 40 that never change, with few hyperedges and some outsiders."""
    rng, rows = np.random.default_rng(seed), []
    for year in range(n_periods):
        for group in np.arange(400).reshape(10, 40).repeat(13, axis=0):
            members = rng.choice(group, 3, replace=False).tolist()
            rows.append((year, members + [int(rng.integers(400))] * (rng.random() < 0.15)))
    return hp.EdgeList.from_frame(pd.DataFrame(rows, columns=["year", "who"]), node_col="who")


def events_among(timeline, min_size):
    """The events of communities that had, or have, so many nodes."""
    sizes = timeline.table.set_index(["period", "track"])["size"]
    before = dict(zip(list(timeline.covers)[1:], timeline.covers, strict=False))
    events = timeline.events
    keys = zip(events["period"], events["event"], events["track"], strict=True)
    is_large = [
        sizes[before[x] if kind in ("death", "merge") else x, track] >= min_size
        for x, kind, track in keys
    ]
    return events[np.array(is_large, bool)]


def vis_papers(data, shuffled_by=None):
    papers = pd.read_csv(data / "sparse" / "vis-papers.csv.gz").rename(columns=str.lower)
    if shuffled_by is not None:
        papers["year"] = np.random.default_rng(shuffled_by).permutation(papers["year"])
    return hp.EdgeList.from_frame(papers, node_col="authors", split=";")
