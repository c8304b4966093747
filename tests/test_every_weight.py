"""Over all functions that take a weight: 0 leaves a hyperedge out, and the weight is used."""

import inspect
import json
import re
import warnings
from collections.abc import Mapping
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings

import hnx_percolation as hp

from . import strategies

N_NODES = 36
BLOCKS = [range(start, start + 12) for start in range(0, N_NODES, 12)]
CORES = [block[:5] for block in BLOCKS]
FEW = {"repeats": 2}


def found(H):
    return hp.adaptive_communities(H, weight="w")


def cliques(H):
    return hp.clique_communities(H, 3, min_weight=1, weight="w")


def written(write, H, name, **options):
    write(H, cliques(H), name, **options)
    return Path(name).read_text("utf-8")


def picture(draw, H, cover=None):
    ax = draw(H, cliques(H) if cover is None else cover)
    legend = ax.get_legend().get_texts() if ax.get_legend() else []
    texts = [text.get_text() for text in (*ax.texts, *legend, *ax.get_yticklabels())]
    return texts, [len(each.get_paths()) for each in ax.collections]


def made(H, cover):
    return {edge: indices for edge, indices in hp.edge_memberships(H, cover).items() if indices}


CALLS = {
    "adaptive_communities": found,
    "auto_communities": lambda H: hp.auto_communities(H, "clique", weight="w").parameters,
    "clique_communities": cliques,
    "clique_projection": lambda H: hp.clique_projection(H, weight="w"),
    "mixture_communities": lambda H: hp.mixture_communities(H, weight="w", resolution=2),
    "grow_communities": lambda H: hp.grow_communities(H, CORES, weight="w").to_frame(),
    "filter_members": lambda H: list(hp.filter_members(H, min_cohesion=0.7, weight="w")),
    "overlapping_modularity": lambda H: hp.overlapping_modularity(H, BLOCKS, weight="w"),
    "community_table": lambda H: hp.community_table(H, BLOCKS, weight="w", edge_label=True),
    "compare_covers": lambda H: hp.compare_covers(H, {"a": found(H)}, weight="w", shuffles=1),
    "node_table": lambda H: hp.node_table(H, BLOCKS, weight="w"),
    "community_tree": lambda H: hp.community_tree(H, BLOCKS, weight="w").linkage.tolist(),
    "write_graph": lambda H: written(hp.write_graph, H, "a.graphml", weight="w"),
    "sweep": lambda H: hp.sweep(H, "clique", {"k": [3], "weight": ["w"]}, shuffles=1),
    "track_communities": lambda H: hp.track_communities(H, "t", weight="w", resolution=2).table,
    "community_significance": lambda H: hp.community_significance(H, cliques(H), repeats=6),
    "community_stability": lambda H: hp.community_stability(H, cliques(H), **FEW),
    "trust_table": lambda H: hp.trust_table(H, cliques(H), **FEW),
    "edge_memberships": lambda H: made(H, found(H)),
    "write_html": lambda H: json.loads(
        re.search(r'json">(.*)</', written(hp.write_html, H, "a.html"))[1]
    ),
    "draw_communities": lambda H: picture(hp.draw_communities, H),
    "draw_hyperedges": lambda H: picture(hp.draw_hyperedges, H),
    "draw_community_graph": lambda H: picture(hp.draw_community_graph, H),
    "draw_community_tree": lambda H: picture(
        hp.draw_community_tree, H, hp.community_tree(H, cliques(H), weight="w")
    ),
}
# These differ from the above only where weights are 0.
MORE = {
    "auto_communities, of hyperedges": lambda H: hp.auto_communities(H, "large", weight="w"),
    "community_significance, adaptive": lambda H: hp.community_significance(H, found(H), **FEW),
    "split_communities": lambda H: hp.split_communities(H, found(H)),
}


def hypergraph(seed, has_weights=True, n_weightless=0):
    """Blocks with noise, in two periods. Those of weight 0 have a block and a third period."""
    rng = np.random.default_rng(seed)
    who = [rng.choice(BLOCKS[at % 3], 3, replace=False).tolist() for at in range(75)]
    who += [rng.choice(N_NODES, 3, replace=False).tolist() for _ in range(30)]
    who += [list(block) for block in BLOCKS]
    weights = rng.lognormal(0, 0.9, len(who))
    frame = pd.DataFrame(
        {"who": who, "w": weights if has_weights else 1.0, "t": np.arange(108) % 2}
    )
    more = [rng.choice(range(6, 18), 4, replace=False).tolist() for _ in range(n_weightless)]
    more[:5] = who[: min(5, n_weightless)]
    weightless = pd.DataFrame({"who": more, "w": 0.0, "t": np.arange(n_weightless) % 3})
    return hp.EdgeList.from_frame(
        pd.concat([frame, weightless] if more else [frame]), node_col="who"
    )


def outcome(call, H):
    """The result in a form that can be compared, and the warnings."""
    with warnings.catch_warnings(record=True) as said:
        warnings.simplefilter("always", UserWarning)
        result = call(H)
    if isinstance(result, pd.DataFrame | pd.Series):
        result = result.to_csv(), result.attrs
    elif isinstance(result, nx.Graph):
        result = nx.to_dict_of_dicts(result)
    assert isinstance(result, tuple | list | Mapping | str | float | hp.Cover)
    return result, [str(each.message) for each in said]


def test_every_function_that_takes_a_weight_is_tried():
    functions = (name for name in hp.__all__ if inspect.isfunction(getattr(hp, name)))
    takers = {
        name for name in functions if "weight" in inspect.signature(getattr(hp, name)).parameters
    }
    assert {name for name in takers if not name.endswith(("percolation", "clustering"))} <= set(
        CALLS
    )


@pytest.mark.parametrize("name", CALLS | MORE)
@settings(max_examples=2)
@given(strategies.seeds)
def test_hyperedges_of_weight_0_change_nothing(name, seed):
    call = (CALLS | MORE)[name]
    assert outcome(call, hypergraph(seed, n_weightless=60)) == outcome(call, hypergraph(seed))


@pytest.mark.parametrize("name", CALLS)
def test_the_weight_is_used(name):
    with_weights, without = (outcome(CALLS[name], hypergraph(0, x))[0] for x in (True, False))
    assert with_weights != without


def complete_graph():
    """Only its weights show the three groups."""
    G = nx.complete_graph(24)
    for a, b in G.edges:
        G.edges[a, b]["w"] = 30 if a // 8 == b // 8 else 1
    return G


def test_the_reruns_use_the_weight():
    G = complete_graph()
    assert hp.community_stability(G, found(G), **FEW).tolist() == [1, 1, 1]
    table = hp.trust_table(G, found(G), **FEW)
    pd.testing.assert_frame_equal(table, hp.trust_table(G, found(G), detector=found, **FEW))


def test_the_adaptive_methods_shuffles_use_the_weight():
    G = nx.complete_graph(24)
    nx.set_edge_attributes(G, {(a, b): 200 if b == a + 1 and b % 3 else 1 for a, b in G.edges}, "w")
    with pytest.warns(hp.ChanceWarning, match="could be chance"):
        found(G)


@pytest.mark.filterwarnings("ignore::hnx_percolation.ChanceWarning")
@pytest.mark.parametrize("detect", [hp.adaptive_communities, hp.mixture_communities])
def test_the_rules_for_hyperedges_use_the_weight(detect):
    edges = list(hp.modular_edges(90, 3, sizes=(3, 4), edges_per_size=30, noise=1, seed=1))
    weights = [1 if len({node // 30 for node in edge}) == 1 else 0.02 for edge in edges]
    H, unweighted = (
        hp.EdgeList.from_frame(pd.DataFrame({"who": edges, "w": w}), node_col="who")
        for w in (weights, 1)
    )
    cover = detect(H, weight="w")
    assert made(H, cover) != made(unweighted, cover)


def test_noise_does_not_pass_because_of_hyperedges_of_weight_0():
    rng = np.random.default_rng(0)
    who = [rng.choice(100, 3, replace=False).tolist() for _ in range(110)]
    who += [rng.choice(20, 3, replace=False).tolist() for _ in range(400)]
    H = hp.EdgeList.from_frame(
        pd.DataFrame({"who": who, "w": [1] * 110 + [0] * 400}), node_col="who"
    )
    with pytest.warns(hp.ChanceWarning):
        cover = found(H)
    assert (hp.community_significance(H, cover) > 0.05).all()


def test_pictures_and_tables_agree_on_a_weighted_cover():
    G = nx.les_miserables_graph()
    cover = hp.adaptive_communities(G, weight="weight")
    tops = hp.community_table(G, cover, weight="weight", top=3)["top"]
    key = [text.get_text() for text in hp.draw_communities(G, cover).get_legend().get_texts()]
    assert ["Cosette", "Valjean", "Marius"] in tops.tolist()
    assert any(line.endswith(": Cosette, Valjean, Marius") for line in key)
    for describe in (hp.community_table, hp.node_table):
        with pytest.warns(
            UserWarning, match="found with weight='weight', and is described without"
        ):
            describe(G, cover)
        describe(G, cover, weight="count")
