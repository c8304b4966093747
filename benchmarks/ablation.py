"""What each special rule of the mixture contributes: switch it off, and measure again."""

import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, nullcontext
from functools import partial
from itertools import combinations, starmap
from statistics import mean
from typing import Any
from unittest.mock import patch

import numpy as np

import hnx_percolation as hp
from hnx_percolation._algorithms.mixture import constants, louvain, overlap, partition, search
from tests.labelled import BROAD, GENERATED, expected, labelled, unlabelled

from .harness import DATA, Table
from .mixture import SEEDS


def _setting(**values: Any) -> Callable[[], AbstractContextManager[Any]]:
    return partial(patch.multiple, constants, **values)


def _replacing(module: Any, name: str, stand_in: Any) -> Callable[[], AbstractContextManager[Any]]:
    return partial(patch.object, module, name, stand_in)


def _without_dilution(*arguments: Any, costs: Any = overlap._costs) -> Any:
    found = costs(*arguments)
    return found._replace(dilution=0 * found.dilution)


SWITCHES = {
    "nothing": nullcontext,
    "the choice of scale": _replacing(search, "chosen_resolution", lambda _: 1.0),
    "preferring the finer side of the top": _setting(SCALE_QUANTILE=0.5),
    "resolutions below 1": _setting(MIN_RESOLUTION=1),
    "the penalty on a giant below 1": _setting(GIANT_PENALTY=0),
    "bisecting the ends of the top": _setting(N_BISECTIONS=0),
    "the consensus": _replacing(search, "consensus", lambda runs, *_: np.arange(len(runs[0]))),
    "the last moves of single nodes": _replacing(
        louvain, "_refined", lambda _, labels, *__: labels
    ),
    "a few nodes of degree one follow": _replacing(
        partition, "_has_few_of_degree_one", lambda data: data.edges.sizes < 0
    ),
    "singletons join a neighbour": _replacing(
        partition, "without_singletons", lambda _, labels, __: labels
    ),
    "stricter consensus thresholds": _setting(CONSENSUS_THRESHOLDS=(0.5,)),
    "the start from the largest hyperedges": _replacing(
        search, "by_largest_edge", lambda data: np.arange(data.n_nodes)
    ),
    "expanding small hyperedges": _setting(ALWAYS_EXPANDED_SIZE=1, MAX_EXPANDED_SIZE=1),
    "counting only eight communities": _setting(MAX_COUNTED_COMMUNITIES=10**6),
    "the overlap step": _replacing(search, "with_overlap", lambda _, memberships, *__: memberships),
    "votes count beyond the mean": _setting(MEAN_VOTE_DISCOUNT=0.0),
    "pseudo-votes": _setting(PSEUDO_VOTES=0.0),
    "the cost of diluting a community": _replacing(overlap, "_costs", _without_dilution),
    "the cost of several memberships": _replacing(
        overlap, "_cost_of_counts", lambda _: np.zeros(constants.MAX_MEMBERSHIPS)
    ),
}


def ablation(names: list[str] | None = None) -> Table:
    """The mixture with one rule switched off: mean overlapping NMI over three seeds"""
    yield (
        "switched off",
        "13 real, `overlap` as known",
        "13 real, default",
        "2 broad",
        "generated",
        "agreement",
        "time",
    )
    list(_covers(labelled(DATA, "lfr")[0]))  # compile
    for name in names or SWITCHES:
        with SWITCHES[name]():
            start = time.process_time()
            scores = [f"{score:.3f}" for score in _scores()]
        yield (name, *scores, f"{time.process_time() - start:.0f} s")


def _scores() -> list[float]:
    real = [_nmi(name, overlaps) for name, overlaps in expected(DATA, "real")["overlaps"].items()]
    agreement = (
        mean(starmap(hp.overlapping_nmi, combinations(_covers(unlabelled(DATA, name)), 2)))
        for name in expected(DATA, "stability").index
    )
    return [
        *np.mean(real, axis=0),
        mean(_nmi(name, False)[0] for name in BROAD),
        mean(_nmi(name, overlaps)[0] for name, (overlaps, _) in GENERATED.items()),
        mean(agreement),
    ]


def _nmi(name: str, overlaps: bool) -> list[float]:
    """With ``overlap`` as the known communities have it, and with the default."""
    edges, truth = labelled(DATA, name)
    as_known = default = list(_covers(edges))
    if not overlaps:
        disjoint = (cover.parameters | {"overlap": False} for cover in default)
        as_known = [hp.mixture_communities(edges, progress=False, **each) for each in disjoint]
    return [mean(hp.overlapping_nmi(x, truth) for x in covers) for covers in (as_known, default)]


def _covers(edges: hp.EdgeList) -> Iterator[hp.Cover]:
    return (hp.mixture_communities(edges, seed=seed, progress=False) for seed in SEEDS)
