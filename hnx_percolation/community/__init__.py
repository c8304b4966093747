"""Community detection. Once ``hnx_percolation`` is imported, this is ``hypernetx.community``."""

from ._detectors.adaptive import adaptive_communities, adaptive_percolation
from ._detectors.auto import auto_communities, auto_percolation
from ._detectors.clique import clique_communities, clique_percolation, clique_projection
from ._detectors.large_edge import large_edge_communities, large_edge_percolation
from ._detectors.mixture import mixture_clustering, mixture_communities
from ._detectors.register import register_all as _register_all
from ._detectors.small_edge import small_edge_communities, small_edge_percolation
from ._steps.growing import grow_communities
from ._steps.splitting import split_communities
from ._sweep.table import sweep
from ._time.tracking import track_communities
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

_register_all()
