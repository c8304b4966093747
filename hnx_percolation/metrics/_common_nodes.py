"""Putting two covers over the same nodes."""

from collections.abc import Hashable, Iterable

import numpy as np

from .._kernels.rows import Rows
from ..core._cover import Cover, CoverLike
from ..core._edgelist import as_system
from ..core._labels import LabelArray, find


def over_common_nodes(
    a: CoverLike, b: CoverLike, nodes: Iterable[Hashable] | None
) -> tuple[Rows, Rows, LabelArray]:
    """Both covers in the codes of ``nodes``, which by default are all that either knows."""
    first, second = as_system(Cover(a)), as_system(Cover(b))
    if nodes is not None:
        labels = as_system(Cover([], nodes)).nodes
    elif (more := second.nodes[find(second.nodes, first.nodes) < 0]).size:
        labels = as_system(Cover([], np.append(first.nodes.astype(object), more))).nodes
    else:
        labels = first.nodes
    return first.rows_over(labels, "nodes"), second.rows_over(labels, "nodes"), labels
