"""Kinds of data on which a search can give an answer that is plainly wrong."""

import warnings
from itertools import combinations, count

import joblib
import networkx as nx
import numpy as np
import pandas as pd
import pytest

import hnx_percolation as hp

from ..labelled import BROAD, GENERATED, SPARSE, expected, labelled, unlabelled, with_counts
from .test_mixture import CHANCE, toy


def labs(n_labs, n_papers, n_students):
    """Each is a head with students of degree one, tied by one paper to one of two small teams."""
    teams, names = [range(6), range(6, 12)], count(1000)
    edges, truth = [edge for team in teams for edge in combinations(team, 3)], [*map(set, teams)]
    for head in range(100, 100 + n_labs):
        papers = [{head, *(next(names) for _ in range(n_students))} for _ in range(n_papers)]
        edges += [*papers, (head, head % 12)]
        truth.append(set().union(*papers))
    return edges, hp.Cover(truth)


def shuffled(edges, seed):
    members = np.random.default_rng(seed).permutation([n for edge in edges for n in sorted(edge)])
    return [part.tolist() for part in np.split(members, np.cumsum(edges.sizes)[:-1])]


def weighing(edges, weights):
    return hp.EdgeList.from_frame(pd.DataFrame({"who": edges, "w": weights}), node_col="who")


@pytest.mark.parametrize("shape", [(10, 20, 3), (10, 60, 1), (10, 5, 12), (3, 8, 4), (40, 4, 6)])
@pytest.mark.parametrize("options", [{}, {"resolution": 4}, {"start": [range(6), range(6, 12)]}])
def test_labs_of_students_of_degree_one_are_neither_swallowed_nor_broken_up(shape, options):
    edges, truth = labs(*shape)
    if shape[0] == 3 and "resolution" in options:
        options = {"resolution": 2}  # a team is a third of everything there
    assert hp.mixture_communities(edges, **options) == truth


@pytest.mark.parametrize("size", [40, 400])
def test_a_large_hyperedge_that_hangs_by_one_node_is_a_community(size):
    blocks, own = hp.modular_edges(sizes=(3, 4), noise=0.2, seed=1), set(range(-size, 0))
    cover = hp.mixture_communities([*blocks, own | {7}])
    assert {one - {7} for one in cover} == {frozenset(own)} | {
        one - {7} for one in hp.Cover.from_node_property(blocks)
    }


@pytest.mark.parametrize(("n", "size"), [(30, 5), (400, 5), (60, 4), (10, 8)])
def test_a_ring_of_cliques(n, size):
    cover = hp.mixture_communities(nx.ring_of_cliques(n, size).edges)
    assert cover == hp.Cover(np.arange(n * size).reshape(n, size))


@pytest.mark.slow
@pytest.mark.parametrize("name", SPARSE)
def test_sparse_data_has_no_giant_and_gets_no_warning(data, name):
    edges, limit = unlabelled(data, f"sparse/{name}"), expected(data, "stability")["leiden_largest"]
    for options in ({}, {"seed": 1}, {"resolution": 1, "overlap": False}):
        cover = hp.mixture_communities(edges, **options)
        assert cover.sizes[0] <= 1.5 * limit[f"sparse/{name}"] * len(edges.nodes)
    if name == "kegg":
        ribosome = list(edges)[86]
        assert any(len(one ^ ribosome) <= 1 for one in hp.mixture_communities(edges))


@toy
@pytest.mark.parametrize("overlap", [False, True])
def test_a_high_resolution_gives_small_communities(data, overlap):
    edges, _ = labelled(data, "workplace-2015")
    for resolution in (16, 1000):
        cover = hp.mixture_communities(edges, resolution=resolution, overlap=overlap, seed=1)
        assert 1 < cover.sizes[-1] <= cover.sizes[0] < 40


@pytest.mark.slow
def test_seeds_agree_on_the_tags(data):
    edges = unlabelled(data, "real/tags-math-sx")
    covers = [hp.mixture_communities(edges, seed=seed) for seed in range(3)]
    assert max(map(len, covers)) <= 1.25 * min(map(len, covers))
    assert min(hp.overlapping_nmi(*pair) for pair in combinations(covers, 2)) > 0.7


@pytest.mark.calibration
def test_shuffled_data_gets_the_warning(data):
    sets = [unlabelled(data, f"sparse/{name}") for name in SPARSE]
    sets += [labelled(data, name)[0] for name in ("football", "cora-cocitation", "yeast", "lfr")]
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        for edges in sets:
            for seed in range(2):
                hp.mixture_communities(shuffled(edges, seed), overlap=False, seed=seed)
    assert sum(CHANCE in str(each.message) for each in caught) >= 0.9 * 2 * len(sets)


def test_a_given_resolution_is_all_that_the_warning_speaks_of():
    with pytest.warns(UserWarning, match=f"{CHANCE} at resolution=0.01: .* Another resolution may"):
        hp.mixture_communities(hp.modular_edges(noise=1, seed=1), resolution=0.01)


def test_hyperedges_of_one_node_get_a_warning():
    with pytest.warns(UserWarning, match="No hyperedge of H has two nodes.*split="):
        assert len(hp.mixture_communities([["a; b"], ["b; c"]])) == 0


@pytest.mark.slow
def test_the_chosen_resolution_and_any_threads_find_the_same_cover(data):
    edges, _ = labelled(data, "yeast")
    cover = hp.mixture_communities(edges, seed=5)
    assert cover.parameters["resolution"] > 1
    with joblib.parallel_config(backend="multiprocessing"):  # which could not take our runs
        assert hp.mixture_communities(edges, seed=5, n_jobs=2) == cover
    assert hp.mixture_communities(list(edges)[::-1], **cover.parameters) == cover
    graph = hp.clique_projection(edges)
    assert all(nx.is_connected(graph.subgraph(one)) for one in cover)


@pytest.mark.calibration
def test_real_sets_with_known_communities(data):
    scores = {}
    for name, known in expected(data, "real").iterrows():
        edges, truth = labelled(data, name)
        scores[name] = np.zeros(2)
        for seed in range(3):
            as_known = default = hp.mixture_communities(edges, seed=seed, n_jobs=2)
            if not known["overlaps"]:
                as_known = hp.mixture_communities(edges, **default.parameters | {"overlap": False})
            scores[name] += [hp.overlapping_nmi(cover, truth) / 3 for cover in (as_known, default)]
        floors = known[["released_told", "released_default"]].to_numpy(float) - 0.05
        # Cora's seven topics are far broader than the scale that predicts its hyperedges best.
        assert (scores[name] >= (0.05 if name == "cora-cocitation" else floors)).all(), name
    assert (np.mean(list(scores.values()), axis=0) >= [0.465, 0.435]).all()


@pytest.mark.slow
@pytest.mark.parametrize(("name", "least"), BROAD.items())
def test_real_sets_with_a_few_broad_groups(data, name, least):
    edges, truth = labelled(data, name)
    covers = [hp.mixture_communities(edges, overlap=False, seed=seed) for seed in range(3)]
    assert np.mean([hp.overlapping_nmi(cover, truth) for cover in covers]) >= least


@pytest.mark.calibration
def test_generated_sets(data):
    scores = []
    for name, (overlaps, before) in GENERATED.items():
        edges, truth = labelled(data, name)
        scores.append(hp.overlapping_nmi(hp.mixture_communities(edges, overlap=overlaps), truth))
        assert scores[-1] >= before - 0.05, name
    assert np.mean(scores) >= 0.896


@pytest.mark.parametrize("unit", [1, 0.1, 3e200])
def test_heavy_pairs_make_blocks_and_overlap(unit):
    blocks, pairs = [set(range(21)), set(range(20, 41))], list(combinations(range(41), 2))
    weights = [unit * (50 if any({*pair} <= one for one in blocks) else 1) for pair in pairs]
    cover = hp.mixture_communities(weighing(pairs, weights), weight="w")
    assert (list(cover), cover.parameters["weight"]) == (blocks, "w")


def test_every_way_to_give_a_weight_means_the_same(lesmis):
    by_repeats = hp.mixture_communities(lesmis, weight="count")
    assert by_repeats != hp.mixture_communities(lesmis)
    merged = hp.filter_edges(lesmis)
    halves = weighing([*lesmis, {"Javert", "Cosette", "Napoléon"} & {*lesmis.nodes}], 0.5)
    rows = [
        (i, n, w)
        for i, (e, w) in enumerate(zip(merged, merged.edge_properties["count"], strict=True))
        for n in e
    ]
    long = hp.EdgeList.from_frame(pd.DataFrame(rows, columns=["e", "n", "w"]), "e", "n")
    with_zero = weighing(list(halves), [0.5] * len(lesmis) + [0])
    for H, weight in (
        (merged, "count"),
        (merged.to_hypergraph(), "weight"),
        (long, "w"),
        (with_zero, "w"),
    ):
        assert hp.mixture_communities(H, weight=weight) == by_repeats
    logs = weighing(list(merged), 1 + np.log(merged.edge_properties["count"].to_numpy()))
    by_logs = hp.mixture_communities(logs, weight="w")
    assert by_logs == hp.mixture_communities(lesmis, weight="log-count")


@pytest.mark.parametrize(
    ("bad", "shown"),
    [(-1, "-1"), (None, "none"), ("heavy", "'heavy'"), (np.inf, "inf"), ([1], r"\[1")],
)
def test_a_bad_weight_names_its_hyperedge(bad, shown):
    with pytest.raises(ValueError, match=rf"hyperedge 'e1' of \[2, 3\] has {shown}"):
        hp.mixture_communities(weighing([(1, 2), (2, 3)], [1, bad]), weight="w")


def test_rows_of_one_hyperedge_must_agree_on_its_weight():
    rows = pd.DataFrame({"e": ["a", "a"], "n": [1, 2], "w": [1, 2]})
    with pytest.raises(ValueError, match=r"rows of hyperedge 'a' .* have \[1, 2\]"):
        hp.mixture_communities(hp.EdgeList.from_frame(rows, "e", "n"), weight="w")


def test_counts_help_on_the_workplace(data):
    edges, truth = with_counts(data, "workplace-2015")
    cover = hp.mixture_communities(edges, weight="log-count", overlap=False)
    assert hp.overlapping_nmi(cover, truth) >= 0.65


def test_a_sweep_has_the_covers_of_each_resolution():
    edges = hp.modular_edges(600, 30, sizes=(3,), noise=0.3, seed=1)
    chosen = hp.mixture_communities(edges)
    table = hp.sweep(edges, "mixture", truth=hp.Cover.from_node_property(edges))
    row = table.set_index("resolution").loc[chosen.parameters["resolution"]]
    assert (row["communities"], row["nmi"]) == (
        len(chosen),
        hp.overlapping_nmi(chosen, hp.Cover.from_node_property(edges)),
    )
    assert (
        row["held_out_gain"] > 0.9 * table["held_out_gain"].max() > table["held_out_gain"].iloc[-1]
    )
    ax = hp.plot_sweep(table)
    assert (
        ax.lines[0].get_xydata().tolist()
        == table[["resolution", "held_out_gain"]].to_numpy().tolist()
    )

    table = hp.sweep(edges, "mixture", {"resolution": [1, 2], "weight": [None, "count"]})
    assert table.columns[:5].tolist() == [
        "method",
        "resolution",
        "weight",
        "held_out_gain",
        "communities",
    ]
    assert len(hp.plot_sweep(table).lines) == 2
    with pytest.raises(ValueError, match="Each key of grid must be one of 'resolution'"):
        hp.sweep(edges, "mixture", {"min_overlap": [1]})


def test_a_weighted_cover_is_refitted_with_its_weights():
    sets = list(combinations(range(14), 4))
    weights = [{0: 100, 1: 10, 2: 1e-6}[min(k := sum(x < 7 for x in each), 4 - k)] for each in sets]
    heavy = [edge for edge, weight in zip(sets, weights, strict=True) if weight > 1]
    H, without = weighing(sets, weights), weighing(heavy, [w for w in weights if w > 1])
    cover = hp.mixture_communities(H, weight="w", overlap=False)
    for given in (H, H.to_hypergraph()):
        made = dict(zip(sets, hp.edge_memberships(given, cover).values(), strict=True))
        assert [made[edge] for edge in heavy] == list(hp.edge_memberships(without, cover).values())
        assert sum(map(len, map(made.get, heavy))) == 560
        counted = hp.community_table(given, cover, weight="count")
        assert counted["hyperedges"].sum() == sum(map(len, made.values()))
    with pytest.warns(UserWarning, match="found with weight='w', which H lacks"):
        hp.edge_memberships(sets, cover)


def test_the_manuals_recipe_groups_kegg_pathways(data):
    kegg = unlabelled(data, "sparse/kegg")
    cover = hp.mixture_communities(kegg.dual(), weight="count", overlap=False)
    genes = dict(zip(kegg.edge_properties.index, kegg, strict=True))
    alike = [
        (a, b)
        for a, b in combinations(genes, 2)
        if 3 * len(genes[a] & genes[b]) > len(genes[a] | genes[b])
    ]
    assert np.mean([cover.memberships[a] == cover.memberships[b] for a, b in alike]) > 0.9
    assert cover.sizes[0] < len(genes) / 5
