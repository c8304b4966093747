import numpy as np
import pytest
from hypothesis import given

import hnx_percolation as hp
from hnx_percolation._algorithms.percolation.containment import maximal_rows
from hnx_percolation._sparse import rows as kernels
from hnx_percolation.core._edgelist import as_system

from .. import oracles, strategies

pytestmark = pytest.mark.kernels


def coded(edges):
    system = as_system(hp.EdgeList(edges))
    return system.rows, system.n_nodes


def lists(rows):
    return [rows.row(i).tolist() for i in range(rows.n_rows)]


@given(strategies.hypergraphs)
def test_transpose(edges):
    rows, n = coded(edges)
    plain = lists(rows)
    expected = [[i for i, row in enumerate(plain) if node in row] for node in range(n)]
    assert lists(kernels.transpose(rows, n)) == expected


@given(strategies.hypergraphs)
def test_order_is_stable_and_repeats_are_found(edges):
    rows, _ = coded(edges + edges[::3])
    plain = lists(rows)
    order = sorted(range(len(plain)), key=lambda i: (-len(plain[i]), plain[i]))
    assert kernels.largest_first(rows).tolist() == order
    first, group = kernels.distinct(rows)
    assert first[group].tolist() == [plain.index(row) for row in plain]
    known = plain[::2]
    found = kernels.positions_among(rows, kernels.take(rows, np.arange(0, len(plain), 2)))
    assert found.tolist() == [known.index(row) if row in known else -1 for row in plain]


@given(strategies.hypergraphs)
def test_maximal_rows(edges):
    rows, n = coded([edge for edge in edges + edges[::3] if edge])
    kept = maximal_rows(kernels.take(rows, kernels.largest_first(rows)), n)
    assert list(map(frozenset, lists(kept))) == oracles.in_order(oracles.maximal(lists(rows)))


def test_chunks_cover_every_row_once():
    assert list(kernels.chunks(np.array([1, 1, 9, 1, 1, 1]), 4)) == [(0, 2), (2, 3), (3, 6)]
