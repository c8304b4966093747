"""The geometry of a timeline's picture: which communities get a bar, and where the bars lie."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from .._sparse.rows import Floats, Ints, Rows, column_counts, from_pairs
from .._time.timeline import Timeline

N_BARS = 12  # in colour for each period; bar number N_BARS is the grey one, of all the others
_SHORTEST = 0.85  # of the tallest column; a shorter one is enlarged to this
_MOST_GREY, _GAP = 0.08, 0.012  # as shares of the tallest column


class Alluvial(NamedTuple):
    """Arrays have a row for each period and a column for each bar, the largest community first."""

    tracks: Ints  # -1 for the grey bar and for none
    sizes: Floats  # in nodes
    scales: Floats  # the height of one node
    tops: Floats
    flows: list[Floats]  # the nodes that go from each bar to each of the next period

    @property
    def heights(self) -> Floats:
        return self.sizes * self.scales


def alluvial(timeline: Timeline) -> Alluvial:
    covers = list(timeline.covers.values())
    bars = [np.arange(len(cover)).clip(0, N_BARS) for cover in covers]
    sizes = np.array(
        [np.bincount(bar, x.sizes, N_BARS + 1) for bar, x in zip(bars, covers, strict=True)], float
    )
    tracks = np.full(sizes.shape, -1)
    for period, own in enumerate(timeline._tracks):
        tracks[period, : min(len(own), N_BARS)] = own[:N_BARS]
    totals = sizes[:, :N_BARS].sum(axis=1).clip(1)
    scales = np.maximum(1 / totals.max(), _SHORTEST / totals)[:, None].repeat(N_BARS + 1, axis=1)
    scales[:, N_BARS] = np.minimum(scales[:, N_BARS], _MOST_GREY / sizes[:, N_BARS].clip(1))
    pairs = zip(timeline._on_common_nodes(), pairwise(bars), strict=True)
    flows = [_flows(*rows, *ends, N_BARS + 1) for rows, ends in pairs]
    return Alluvial(tracks, sizes, scales, _stacked(sizes * scales, flows), flows)


def _flows(earlier: Rows, later: Rows, from_bar: Ints, to_bar: Ints, n_bars: int) -> Floats:
    """A node in several communities divides itself, so that ribbons fit their bars."""
    n = max(earlier.indices.max(initial=0), later.indices.max(initial=0)) + 1
    a, b = (
        from_pairs(bar[rows.row_of_entry], rows.indices, n_bars)
        for rows, bar in ((earlier, from_bar), (later, to_bar))
    )
    parts = 1 / np.maximum(column_counts(a, n), column_counts(b, n)).clip(1)
    return np.asarray(((a.matrix(n) * parts) @ b.matrix(n).T).toarray())


def _stacked(heights: Floats, flows: list[Floats]) -> Floats:
    """The top of each bar, by the barycentre method: each goes near its ribbons' other ends."""
    rooms = np.where(heights > 0, heights + _GAP, 0)
    tops = np.cumsum(rooms, axis=1) - rooms
    forth = [(at + 1, at, flow.T) for at, flow in enumerate(flows)]
    back = [(at, at + 1, flow) for at, flow in enumerate(flows)][::-1]
    for own, other, flow in (forth + back) * 4 + forth:
        middles = ((tops + heights / 2) / rooms.sum(axis=1, keepdims=True).clip(_GAP))[:, :-1]
        weights = flow[:-1, :-1] ** 2  # the wide ribbons matter most, and the grey not at all
        targets = (weights @ middles[other] + 1e-9 * middles[own]) / (weights.sum(axis=1) + 1e-9)
        order = np.append(np.argsort(targets, kind="stable"), len(targets))
        tops[own, order] = np.cumsum(rooms[own, order]) - rooms[own, order]
    totals = rooms[:, :-1].sum(axis=1)
    tops[:, :-1] += (totals.max() - totals[:, None]) / 2
    tops[:, -1] = totals.max() + _GAP
    return np.asarray(tops)
