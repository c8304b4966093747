"""Community detection. Once ``hnx_percolation`` is imported, this is ``hypernetx.community``."""

from ._auto import auto_communities, auto_percolation
from ._clique import clique_communities, clique_percolation, clique_projection
from ._large_edge import large_edge_communities, large_edge_percolation
from ._mixture.detector import mixture_clustering, mixture_communities
from ._small_edge import small_edge_communities, small_edge_percolation
from ._sweep import sweep

__all__ = [
    "auto_communities",
    "auto_percolation",
    "clique_communities",
    "clique_percolation",
    "clique_projection",
    "large_edge_communities",
    "large_edge_percolation",
    "mixture_clustering",
    "mixture_communities",
    "small_edge_communities",
    "small_edge_percolation",
    "sweep",
]
