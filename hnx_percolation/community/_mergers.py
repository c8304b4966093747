"""Merging the pairs of communities that describe a hypergraph better as one."""

import numpy as np
import scipy.sparse as sp

from .._kernels.likelihood import Model, Weighing, make_model, merger_gains
from .._kernels.rows import Floats, Ints, Rows, from_pairs, without_gaps
from ..metrics._core import Incidences

_TRIES = 4  # links to look at for each community


def merged(core: Incidences, model: Model, weighing: Weighing) -> Rows | None:
    """The memberships after every merger that pays, or None if none does."""
    memberships, count = model.memberships, len(model.volumes)
    low, high = _partners(core, model, weighing)
    joint, numbers = _joined(memberships, low, high, count)
    pair = np.full(count, -1)
    pair[low] = pair[high] = numbers[low]
    trial = make_model(joint, core.degrees, model.noise, model.stray)
    gains = merger_gains(core.edges, model, trial, pair, weighing.log_odds)[pair[low]]

    apart, together = (_naming(rows, len(memberships.indices)) for rows in (memberships, joint))
    pays = gains + apart[low] + apart[high] - together[pair[low]] > 0
    return _joined(memberships, low[pays], high[pays], count)[0] if pays.any() else None


def _partners(core: Incidences, model: Model, weighing: Weighing) -> Ints:
    """Two rows: pairs whose members are most often in each other's hyperedges, each used once."""
    count, home = len(model.volumes), weighing.homes.communities[:, 0]
    chances = np.where(home >= 0, 1 - weighing.homes.noise, 0)
    homes = sp.csc_array(
        (chances, np.maximum(home, 0), np.arange(len(home) + 1)), (count, len(home))
    )
    links = homes.tocsr() @ core.edges.matrix(core.n_nodes) @ model.memberships.matrix(count)
    links = sp.triu(links + links.T, 1).tocoo()
    closeness = links.data / np.sqrt(model.volumes[links.row] * model.volumes[links.col])
    order = np.argsort(-closeness, kind="stable")[: _TRIES * count]
    used: set[int] = set()
    pairs = []
    for pair in zip(links.row[order].tolist(), links.col[order].tolist(), strict=True):
        if used.isdisjoint(pair):
            used.update(pair)
            pairs.append(pair)
    return np.array(pairs, np.int64).reshape(-1, 2).T


def _joined(memberships: Rows, low: Ints, high: Ints, count: int) -> tuple[Rows, Ints]:
    target = np.arange(count)
    target[high] = low
    numbers = without_gaps(target)
    return from_pairs(memberships.owners, numbers[memberships.indices], memberships.n_rows), numbers


def _naming(memberships: Rows, total: int) -> Floats:
    """The cost of naming each community's nodes.

    The gain also charges a fee for each community. To save that alone, small ones that have
    little to do with each other would merge, so it is left out.
    """
    sizes = np.bincount(memberships.indices).astype(float)
    costs: Floats = sizes * np.log(total / sizes)
    return costs
