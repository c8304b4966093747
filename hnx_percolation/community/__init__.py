"""Community detection. Once ``hnx_percolation`` is imported, this is ``hypernetx.community``."""

from . import _records
from ._adaptive import adaptive_communities, adaptive_percolation
from ._auto import auto_communities, auto_percolation
from ._clique import clique_communities, clique_percolation, clique_projection
from ._growing import grow_communities
from ._large_edge import large_edge_communities, large_edge_percolation
from ._mixture import mixture_clustering, mixture_communities
from ._small_edge import small_edge_communities, small_edge_percolation
from ._splitting import split_communities
from ._sweep.table import sweep
from ._tracking import track_communities
from ._tree import community_tree

__all__ = [
    "adaptive_communities",
    "adaptive_percolation",
    "auto_communities",
    "auto_percolation",
    "clique_communities",
    "clique_percolation",
    "clique_projection",
    "community_tree",
    "grow_communities",
    "large_edge_communities",
    "large_edge_percolation",
    "mixture_clustering",
    "mixture_communities",
    "small_edge_communities",
    "small_edge_percolation",
    "split_communities",
    "sweep",
    "track_communities",
]

_records.register_all()
