"""Putting two covers over the same nodes."""

from collections.abc import Hashable, Iterable, Mapping

import numpy as np
import pandas as pd

from .._runtime.errors import brief
from .._runtime.warning import warn_of_input
from .._sparse.rows import Rows
from ..core._cover import Cover, CoverLike
from ..core._covers import as_cover
from ..core._edgelist import as_system
from ..core._labels import LabelArray, find


def over_common_nodes(
    a: CoverLike, b: CoverLike, nodes: Iterable[Hashable] | None
) -> tuple[Rows, Rows, LabelArray]:
    """Both covers in the codes of ``nodes``, which by default are all that either knows."""
    first, second = as_system(Cover(a)), as_system(Cover(b))
    for cover, other in ((a, second), (b, first)):
        if isinstance(cover, Mapping | pd.Series):
            as_cover(cover, other)  # its keys may be the other's nodes
    is_new = find(second.nodes, first.nodes) < 0
    if nodes is None and first.n_nodes and second.n_nodes and is_new.all():
        warn_of_input(
            f"The two covers have no node in common: one has {brief(first.nodes.tolist())} and the "
            f"other {brief(second.nodes.tolist())}. Check that the labels are of the same type."
        )
    if nodes is not None:
        labels = as_system(Cover([], nodes)).nodes
    elif (more := second.nodes[is_new]).size:
        labels = as_system(Cover([], np.append(first.nodes.astype(object), more))).nodes
    else:
        labels = first.nodes
    return first.rows_over(labels, "nodes"), second.rows_over(labels, "nodes"), labels
