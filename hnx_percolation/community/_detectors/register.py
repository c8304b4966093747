"""The record of each detector. ``core/_detectors.py`` says what the fields mean."""

from ..._algorithms.percolation.detection import percolate_large, percolate_small
from ..._algorithms.percolation.tidying import DEFAULTS as TIDYING
from ...core._detectors import Detector, register
from .._sweep.clique import CliqueSweep
from .._sweep.mixture import MixtureSweep
from .._sweep.percolation import LargeEdgeSweep, SmallEdgeSweep
from . import adaptive, auto, clique, edge_rules, large_edge, mixture, small_edge


def register_all() -> None:
    register(
        Detector(
            name="large",
            title="large-edge",
            find=large_edge.large_edge_communities,
            flag="large",
            flag_help="percolate hyperedges of at least K nodes",
            options=("min_overlap", *TIDYING),
            sweep=LargeEdgeSweep,
            can_be_chosen=True,
            untidied=percolate_large,
            edge_communities=edge_rules.by_group,
        )
    )
    register(
        Detector(
            name="small",
            title="small-edge",
            find=small_edge.small_edge_communities,
            flag="small",
            flag_help="percolate hyperedges of at most K nodes",
            options=("min_fraction", "min_edge_size", *TIDYING),
            sweep=SmallEdgeSweep,
            can_be_chosen=True,
            untidied=percolate_small,
            edge_communities=edge_rules.by_size,
        )
    )
    register(
        Detector(
            name="adaptive",
            title="adaptive",
            find=adaptive.adaptive_communities,
            flag="adaptive",
            flag_help="percolate without stray members; finds the cores of communities",
            options=("min_overlap", "min_edges", "weight"),
            edge_communities=edge_rules.by_threshold,
            silent_core=adaptive.silent_core,
        )
    )
    register(
        Detector(
            name="clique",
            title="k-clique",
            find=clique.clique_communities,
            flag="cliques",
            flag_help="percolate K-cliques of the projection, or auto",
            options=("engine", "min_weight", "weight", *clique.Limits._fields),
            sweep=CliqueSweep,
            can_be_chosen=True,
        )
    )
    register(
        Detector(
            name="mixture",
            title="mixture",
            find=mixture.mixture_communities,
            flag="mixture",
            flag_help="fit a model; gives nearly every node a community",
            options=("overlap", "resolution", "n_communities", "seed", "weight"),
            sweep=MixtureSweep,
            edge_communities=edge_rules.by_responsibility,
            silent_core=mixture.silent_core,
        )
    )
    register(
        Detector(
            name="auto",
            title="the automatic choice",
            find=auto.auto_communities,
            options=("weight", *TIDYING),
            silent_core=auto.silent_core,
        )
    )
