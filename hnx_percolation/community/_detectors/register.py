"""The record of each detector. ``core/_detectors.py`` says what the fields mean."""

from ..._algorithms.percolation.detection import percolate_large, percolate_small
from ..._algorithms.percolation.tidying import DEFAULTS as TIDYING
from ...core._detectors import Detector, register
from .._sweep.clique import CliqueSweep
from .._sweep.mixture import MixtureSweep
from .._sweep.percolation import LargeEdgeSweep, SmallEdgeSweep
from . import adaptive, auto, clique, edge_rules, large_edge, mixture, small_edge

_THE_PAPER = (
    "Kovács, Benedek and Palla (2025), Community detection in hypergraphs through hyperedge "
    "percolation, arXiv:2504.15213"
)
_PALLA = (
    "Palla, Derényi, Farkas and Vicsek (2005), Uncovering the overlapping community structure of "
    "complex networks in nature and society, doi:10.1038/nature03607"
)
_BLONDEL = (
    "Blondel, Guillaume, Lambiotte and Lefebvre (2008), Fast unfolding of communities in large "
    "networks, doi:10.1088/1742-5468/2008/10/P10008"
)
_BALL = (
    "Ball, Karrer and Newman (2011), Efficient and principled method for detecting communities "
    "in networks, doi:10.1103/PhysRevE.84.036103"
)
_LANCICHINETTI = (
    "Lancichinetti and Fortunato (2012), Consensus clustering in complex networks, "
    "doi:10.1038/srep00336"
)
_SHEN = (
    "Shen, Cheng, Cai and Hu (2009), Detect overlapping and hierarchical community structure in "
    "networks"
)


def register_all() -> None:
    register(
        Detector(
            name="large",
            title="large-edge",
            find=large_edge.large_edge_communities,
            sentence=(
                "large-edge percolation, which chains the hyperedges of at least {min_edge_size} "
                "nodes that share at least {min_overlap}"
            ),
            references=(_THE_PAPER,),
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
            sentence=(
                "small-edge percolation, in which a hyperedge of {min_edge_size} to "
                "{max_edge_size} nodes joins a community that holds a fraction {min_fraction} of "
                "its nodes"
            ),
            references=(_THE_PAPER,),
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
            sentence=(
                "adaptive percolation, which drops the members of low cohesion from each "
                "hyperedge, chains the hyperedges that still share at least {min_overlap} of "
                "their nodes, and takes each community from the threshold of cohesion at which it"
                " stands out most"
            ),
            references=(_THE_PAPER,),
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
            sentence=(
                "k-clique percolation on the projection, which chains the cliques of {k} nodes "
                "that share all but one"
            ),
            references=(_PALLA,),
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
            sentence=(
                "a mixture model of the hyperedges, whose search takes the consensus of many "
                "runs of Louvain's method"
            ),
            references=(_BLONDEL, _BALL, _LANCICHINETTI),
            flag="mixture",
            flag_help="fit a model; gives nearly every node a community",
            options=("overlap", "resolution", "n_communities", "seed", "weight", "min_nodes"),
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
            sentence=("the percolation of highest overlapping modularity on a grid of settings"),
            references=(_SHEN,),
            options=("weight", *TIDYING),
            silent_core=auto.silent_core,
        )
    )
