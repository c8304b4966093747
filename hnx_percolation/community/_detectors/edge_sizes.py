"""The warning for a percolation whose sizes shut out every hyperedge."""

from typing import Any

import numpy as np

from ..._runtime.advice import call_text, option_text
from ..._runtime.errors import LeftOutWarning
from ..._runtime.warning import warn
from ..._sparse.rows import Ints
from ...core._display import short_list
from ...core._system import SetSystem


def distinct_sizes(system: SetSystem) -> Ints:
    """The sizes that occur, from 2 up."""
    return np.flatnonzero(np.bincount(system.rows.sizes)[2:]) + 2


def warn_if_none_takes_part(system: SetSystem, parameters: dict[str, Any]) -> None:
    sizes = distinct_sizes(system)
    least = parameters["min_edge_size"]
    most = parameters.get("max_edge_size", np.inf)
    if ((sizes >= least) & (sizes <= most)).any():
        return
    if not sizes.size and parameters.get("weight") is not None:
        weight = option_text(weight=parameters["weight"])
        warn(
            f"No hyperedge of H has two nodes and a weight above 0 with {weight}, so none takes "
            "part.",
            LeftOutWarning,
        )
        return
    if not sizes.size:
        has = "only hyperedges of one node" if system.rows.sizes.any() else "no nodes in hyperedges"
        warn(f"No hyperedge of H has two nodes, so none takes part. H has {has}.", LeftOutWarning)
        return
    if most == np.inf:
        wanted = f"{least} nodes or more"
    else:
        wanted = f"{least} nodes" if least == most else f"{least} to {most} nodes"
    if sizes.tolist() == [2]:
        way = (
            "They are all pairs, as in a graph. For its k-cliques, use "
            f"{call_text('clique_communities', cliques=...)}."
        )
    elif len(sizes) > 8:
        way = f"Their sizes run from {sizes[0]} to {sizes[-1]}, so choose a size that occurs."
    else:
        way = f"Their sizes are {short_list(sizes)}, so choose one of those."
    warn(
        f"No hyperedge takes part, because none has {wanted}. The largest has {sizes[-1]:,}. {way}",
        LeftOutWarning,
    )
