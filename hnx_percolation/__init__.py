"""Overlapping communities in hypergraphs by hyperedge percolation: a HyperNetX plugin.

Each detector has two functions. ``adaptive_communities`` returns a light ``Cover``, for example,
and ``adaptive_percolation`` returns the same as an ``hnx.Hypergraph``. So it is with each generator
and the reader, as in ``read_edges`` and ``read_hypergraph``.

The names in ``__all__`` are public, and everything else may change. Examples in docstrings
assume ``import hnx_percolation as hp``, ``import hypernetx as hnx``, ``import pandas as pd``
and ``from pathlib import Path``.
"""

from . import _plugin, community, datasets
from ._runtime.errors import ChanceWarning, FormatError, InputWarning, LimitError
from ._trust.methods_text import methods_text
from ._trust.significance import community_significance
from ._trust.stability import community_stability
from ._trust.table import trust_table
from ._version import __version__ as __version__
from .analysis._edges import edge_memberships
from .analysis._enrichment import enrichment_table
from .analysis._graph import community_graph
from .analysis._nodes import node_table
from .analysis._table import community_table
from .community import (
    adaptive_communities,
    adaptive_percolation,
    auto_communities,
    auto_percolation,
    clique_communities,
    clique_percolation,
    clique_projection,
    community_tree,
    grow_communities,
    large_edge_communities,
    large_edge_percolation,
    mixture_clustering,
    mixture_communities,
    small_edge_communities,
    small_edge_percolation,
    split_communities,
    sweep,
    track_communities,
)
from .community._time.timeline import Timeline
from .community._tree import CommunityTree
from .core._cover import Cover
from .core._edgelist import EdgeList
from .drawing._bridge import draw_bridge
from .drawing._communities import draw_communities, draw_hyperbolic
from .drawing._community_graph import draw_community_graph
from .drawing._distribution import plot_distribution
from .drawing._export import write_graph
from .drawing._hyperedges import draw_hyperedges
from .drawing._layout import community_layout
from .drawing._page.document import explore, write_html
from .drawing._sweep import plot_sweep
from .drawing._timeline import draw_timeline
from .drawing._tree import draw_community_tree
from .experiments._comparison import ProjectionComparison, compare_with_projection
from .experiments._covers import compare_covers
from .experiments._ensemble import sweep_ensemble
from .generators._hyperbolic import hyperbolic_edges, hyperbolic_hypergraph
from .generators._modular import modular_edges, modular_hypergraph
from .generators._shuffle import shuffle_edges
from .generators._sizes import binomial_sizes, power_law_sizes, uniform_sizes
from .io._formats.cover_csv import write_csv
from .io._formats.hif_writer import write_hif
from .io._read import read_cover, read_edges, read_hypergraph
from .metrics._gain import description_gain
from .metrics._matching import match_communities, matching_scores
from .metrics._modularity import overlapping_modularity
from .metrics._nmi import overlapping_nmi
from .metrics._similarity import element_centric_scores, element_centric_similarity
from .preprocess import (
    filter_edges,
    filter_members,
    filter_nodes,
    merge_nodes,
    neighborhood,
    select_edges,
    truncate_edges,
)

__all__ = [
    "ChanceWarning",
    "CommunityTree",
    "Cover",
    "EdgeList",
    "FormatError",
    "InputWarning",
    "LimitError",
    "ProjectionComparison",
    "Timeline",
    "adaptive_communities",
    "adaptive_percolation",
    "auto_communities",
    "auto_percolation",
    "binomial_sizes",
    "clique_communities",
    "clique_percolation",
    "clique_projection",
    "community",
    "community_graph",
    "community_layout",
    "community_significance",
    "community_stability",
    "community_table",
    "community_tree",
    "compare_covers",
    "compare_with_projection",
    "datasets",
    "description_gain",
    "draw_bridge",
    "draw_communities",
    "draw_community_graph",
    "draw_community_tree",
    "draw_hyperbolic",
    "draw_hyperedges",
    "draw_timeline",
    "edge_memberships",
    "element_centric_scores",
    "element_centric_similarity",
    "enrichment_table",
    "explore",
    "filter_edges",
    "filter_members",
    "filter_nodes",
    "grow_communities",
    "hyperbolic_edges",
    "hyperbolic_hypergraph",
    "large_edge_communities",
    "large_edge_percolation",
    "match_communities",
    "matching_scores",
    "merge_nodes",
    "methods_text",
    "mixture_clustering",
    "mixture_communities",
    "modular_edges",
    "modular_hypergraph",
    "neighborhood",
    "node_table",
    "overlapping_modularity",
    "overlapping_nmi",
    "plot_distribution",
    "plot_sweep",
    "power_law_sizes",
    "read_cover",
    "read_edges",
    "read_hypergraph",
    "select_edges",
    "shuffle_edges",
    "small_edge_communities",
    "small_edge_percolation",
    "split_communities",
    "sweep",
    "sweep_ensemble",
    "track_communities",
    "truncate_edges",
    "trust_table",
    "uniform_sizes",
    "write_csv",
    "write_graph",
    "write_hif",
    "write_html",
]

_plugin.register()
