"""Groups that change from year to year, with a planted merge, split, birth and death."""

from itertools import count

import numpy as np
import pandas as pd

import hnx_percolation as hp


def history(n_groups=8, n_periods=6, size=40, seed=0):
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
            picks = rng.random((3 * len(members), len(members))).argsort(axis=1)[:, :5]
            edges += np.array(members)[picks].tolist()
        everyone = [node for members in groups.values() for node in members]
        edges += rng.choice(everyone, (len(everyone) // 4, 2)).tolist()
        years += [2000 + year] * (len(edges) - len(years))
    return hp.EdgeList.from_frame(
        pd.DataFrame({"year": years, "who": edges}), node_col="who"
    ), truth
