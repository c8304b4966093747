"""What each community is about."""

import datetime as dt
import json
import math
import re
from collections import Counter
from functools import partial
from itertools import product
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.stats import false_discovery_control, fisher_exact

import hnx_percolation as hp
from hnx_percolation.cli import main

from .. import strategies

FILMS = pd.DataFrame(
    {
        "cast": [[1, 2], [1, 2, 3], [2, 3], [4, 5], [4, 5, 6], [5, 6]],
        "year": [1930, None, 1941, 1980, 1990, 2000],
        "genre": [
            "Western; Comedy",
            "Western",
            None,
            "Horror; R&amp;B",
            "Horror;R&amp;B",
            "Comedy",
        ],
        "day": ["2020-01-01", "2020-01-03", None, None, None, None],
        "size": [1, 1, 1, 2, 2, 2],
    }
)
COVER = [{1, 2, 3}, {4, 5, 6}]


def distinctive(own, everything, top):
    """Each item is its values and what it counts."""

    def shares(items):
        items = [(set(cell), weight) for cell, weight in items if cell]
        total = sum(weight for _, weight in items)
        return {x: sum(w for cell, w in items if x in cell) / (total or 1) for x in "abcde"}

    p, q = shares(own), shares(everything)
    counts = Counter(x for cell, _ in own for x in set(cell))
    least = min(2, sum(bool(cell) for cell, _ in own))
    kept = [x for x in counts if p[x] > q[x] + 1e-9 and counts[x] >= least]
    scores = {x: round(p[x] * math.log(p[x] / q[x]), 12) for x in kept}
    kept = [x for x in kept if scores[x] >= 0.1 * max(scores.values())]
    return sorted(kept, key=lambda x: (-scores[x], x))[:top]


@given(strategies.with_covers, strategies.seeds, st.booleans())
def test_descriptions_equal_their_definition(case, seed, is_detected):
    edges, rng = list(map(set, case[0])), np.random.default_rng(seed)
    tags = [rng.choice(list("abcde"), rng.integers(3)).tolist() for _ in edges]
    years = np.where(rng.random(len(edges)) < 0.2, np.nan, rng.integers(50, size=len(edges)))
    weights = rng.integers(1, 4, len(edges))
    columns = {"who": edges, "tags": tags, "year": years, "w": weights}
    H = hp.EdgeList.from_frame(pd.DataFrame(columns), node_col="who")
    cover = hp.clique_communities(H, 4) if is_detected else hp.Cover(case[1])
    table = hp.community_table(H, cover, top=2, properties=["tags", "year"], weight="w")

    def counts_in(one):
        """Times 60, which makes them whole numbers."""
        if is_detected:
            return [int(edge <= one) for edge in edges]
        n_pairs = [len(edge & one) * (len(edge & one) - 1) for edge in edges]
        sizes = [max(len(edge) - 1, 1) for edge in edges]
        return weights * n_pairs * 60 // sizes

    everything = list(zip(tags, counts_in(set(H.nodes)), strict=True))
    for one, row in zip(cover, table.itertuples(), strict=True):
        counts = counts_in(one)
        own = [(cell, count) for cell, count in zip(tags, counts, strict=True) if count]
        assert row.tags == distinctive(own, everything, 2)
        known = pd.Series(years.repeat(counts)).dropna()
        assert row.year == pytest.approx(np.median(known) if len(known) else np.nan, nan_ok=True)


@pytest.mark.parametrize("convert", [lambda edges: edges, hp.EdgeList.to_hypergraph])
def test_numbers_dates_joined_text_and_a_name_that_is_taken(convert):
    H = convert(hp.EdgeList.from_frame(FILMS, node_col="cast"))
    table = hp.community_table(H, COVER, properties=["year", "genre", "day", "size"])
    assert table.iloc[:, 5:].to_dict("list") == {
        "year": [1935.5, 1990],
        "genre": [["Western"], ["Horror", "R&amp;B"]],
        "day": [pd.Timestamp("2020-01-03"), pd.NaT],
        "size (hyperedges)": [1, 2],
    }
    assert table["size"].tolist() == [3, 3]
    with pytest.raises(ValueError, match=r"got 'genres'.*hyperedges have \['year', 'genre'"):
        hp.community_table(H, COVER, properties=["genres"])


@pytest.mark.parametrize("node_properties", [["lab"], None])
def test_the_members_usual_affiliation(node_properties):
    rows = FILMS[["cast"]].explode("cast").reset_index()
    rows["lab"] = rows["cast"].map({1: "x", 2: "x", 3: "y", 4: "y", 5: "y", 6: "y"})
    H = hp.EdgeList.from_frame(rows, "index", "cast", node_properties=node_properties)
    assert hp.community_table(H, COVER, properties=["lab"])["lab"].tolist() == [["x"], ["y"]]


def test_the_command_describes(capsys):
    FILMS.assign(cast=[";".join(map(str, x)) for x in FILMS["cast"]]).to_csv("a.csv", index=False)
    command = ["a.csv", "--node-col", "cast", "--split", ";", "--large", "2", "--describe"]
    assert main([*command, "Year,genre"]) == 0
    rows = [line.split("\t")[-2:] for line in capsys.readouterr().out.splitlines()]
    assert rows == [["year", "genre"], ["1935.5", "Western"], ["1990", "Horror, R&amp;B"]]
    assert main([*command, "colour"]) == 2


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:.* labels also occur in another case")
def test_cowboys_made_westerns_and_kane_hodder_horror(data):
    films = hp.read_edges(data / "sparse" / "films.csv.gz", node_col="cast", split=";")
    cover = hp.mixture_communities(films)
    table = hp.community_table(films, cover, edge_label=True, properties=["year", "genres"])
    cowboys, hodder = (table.loc[cover.memberships[x][-1]] for x in ("Bob Steele", "Kane Hodder"))
    assert cowboys["genres"] == ["Western"]
    assert set(hodder["genres"][:2]) == {"Horror", "Slasher"}
    assert 1935 <= cowboys["year"] <= 1945
    assert (
        films.edge_properties.loc[cowboys["typical"], "genres"].str.contains("Western").tolist()
        == [True] * 5
    )


def described(cells):
    """The table's cell and the page's data for one community that has all these hyperedges."""
    frame = pd.DataFrame({"who": [[1, 2]] * len(cells), "x": cells})
    H = hp.EdgeList.from_frame(frame, node_col="who")
    return hp.community_table(H, [{1, 2}], properties=["x"])["x"][0], on_the_page(H, [{1, 2}])


def on_the_page(H, cover):
    hp.write_html(H, cover, "page.html", properties=["x"])
    data = re.search(r'id="data"[^>]*>(.*?)</script>', Path("page.html").read_text("utf-8"), re.S)
    return json.loads(data[1])["properties"][0]


PARIS = pd.Timestamp("2020-01-01", tz="Europe/Paris")


@pytest.mark.parametrize(
    ("cells", "median", "text"),
    [
        (["12", "3", " ", None, "7.5"], 7.5, "7.5"),
        (["2020-01-01", "", "2020-01-03"], pd.Timestamp("2020-01-02"), "2020-01-02"),
        (["1600-01-01", "1600-01-03", "2020-01-01"], pd.Timestamp("1600-01-03"), "1600-01-03"),
        ([dt.date(800, 12, 25)], pd.Timestamp("0800-12-25"), "0800-12-25"),
        (pd.to_timedelta([1, 2, None, 6], "h"), pd.Timedelta(2, "h"), "0 days 02:00:00"),
        (pd.Series([dt.timedelta(2), None], dtype=object), pd.Timedelta(2, "D"), "2 days 00:00:00"),
        (["0:03:10", "0:03:20"], pd.Timedelta(195, "s"), "0 days 00:03:15"),
        ([PARIS], PARIS, "2020-01-01"),
        (["2020-01-01T00:00+01:00"], PARIS, "2020-01-01"),
        (["2019-07-01T00:00+02:00", str(PARIS), "2020-07-01T00:00+02:00"], PARIS, "2020-01-01"),
    ],
)
def test_each_kind_of_column_has_its_median(cells, median, text):
    cell, page = described(cells)
    assert (cell, page["ofCommunities"]) == (median, [text])


def test_a_nodes_date_is_that_of_its_own_zone():
    assert described([PARIS])[1]["overlay"]["values"][0] == pd.Timestamp("2020-01-01").timestamp()


@pytest.mark.parametrize("cells", [["007", "008"], pd.Categorical([1, 2]), [True], ["2020-13-01"]])
def test_codes_have_no_median(cells):
    assert described(cells)[0] == []


@pytest.mark.parametrize("order", [1, -1])
def test_dates_with_and_without_a_zone_are_taken_as_written(order):
    with pytest.warns(UserWarning, match="Some dates of 'x' have a time zone"):
        cell, _ = described([PARIS, pd.Timestamp("2020-01-03")][::order])
    assert cell == pd.Timestamp("2020-01-02")


def test_weak_values_are_left_out_and_the_page_has_the_shares():
    cells = [f"rare {at}" for at in range(3000)] + ["Western; Sport"] * 2 + ["Western"] * 28
    who = [[3, 4]] * 3000 + [[1, 2]] * 40
    frame = pd.DataFrame({"who": who, "x": cells + ["Silent"] * 10})
    H, cover = hp.EdgeList.from_frame(frame, node_col="who"), [{1, 2}]
    assert hp.community_table(H, cover, properties=["x"])["x"][0] == ["Western", "Silent"]
    assert on_the_page(H, cover)["ofCommunities"] == ["Western (75%), Silent (25%)"]


def test_typical_hyperedges_made_their_community(lesmis):
    cover = hp.large_edge_communities(lesmis, 5, 2, min_edges=2, merge=0.5)
    made = hp.edge_memberships(lesmis, cover)
    table = hp.community_table(lesmis, cover, edge_label=True, top=1000)
    for index, typical in table["typical"].items():
        assert set(typical) == {edge for edge in made if index in made[edge]}


def test_keywords_joined_by_commas_get_advice_that_works():
    words = ["silt, clay", "silt, sand", "rock, silt", "oak, elm", "ash, oak", "oak, fir"]
    H = hp.EdgeList.from_frame(FILMS.assign(words=words), node_col="cast")
    for describe in (
        partial(hp.community_table, properties=["words"]),
        partial(hp.enrichment_table, name="words"),
    ):
        with pytest.warns(hp.InputWarning, match='split=","'):
            describe(H, COVER)
        describe(H, COVER, split=";")
    table = hp.community_table(H, COVER, properties=["words"], split=",")
    assert table["words"].tolist() == [["silt"], ["oak"]]
    assert hp.enrichment_table(H, COVER, "words", split=",").loc[0, "value"] == "silt"


def test_a_comma_inside_one_value_gets_no_warning():
    towns = ["Salem, Oregon"] * 3 + ["Bend, Oregon"] * 3
    H = hp.EdgeList.from_frame(FILMS.assign(town=towns), node_col="cast")
    assert hp.community_table(H, COVER, properties=["town"]).loc[0, "town"] == ["Salem, Oregon"]


@settings(max_examples=40)
@given(strategies.with_covers, strategies.seeds, st.booleans())
def test_enrichment_equals_fishers_test(case, seed, is_of_nodes):
    edges, rng = list(map(set, case[0])), np.random.default_rng(seed)
    cover = hp.Cover(case[1])
    items = [{node} for node in set().union(*edges)] if is_of_nodes else edges
    tags = [set(rng.choice(list("abcde"), rng.integers(3)).tolist()) for _ in items]
    if is_of_nodes:
        H = nx.Graph()
        H.add_nodes_from((min(x), {"tags": own}) for x, own in zip(items, tags, strict=True))
    else:
        H = hp.EdgeList.from_frame(pd.DataFrame({"who": edges, "tags": tags}), node_col="who")
    known = [(item, own) for item, own in zip(items, tags, strict=True) if own]
    rows = {}
    for (index, one), tag in product(enumerate(cover), set().union(*tags)):
        cells = Counter((2 * len(item & one) > len(item), tag in own) for item, own in known)
        counts = np.array([[cells[a, b] for b in (True, False)] for a in (True, False)])
        test = fisher_exact(counts, alternative="greater")
        share = counts[0, 0] / max(counts[0].sum(), 1)
        rows[index, tag] = [counts[0, 0], share, counts[:, 0].sum() / len(known), *test]
    q_values = false_discovery_control([row[-1] for row in rows.values()])
    right = {
        key: [*row[:-1], q] for (key, row), q in zip(rows.items(), q_values, strict=True) if row[0]
    }
    table = hp.enrichment_table(H, cover, "tags").set_index(["community", "value"])
    assert table.columns.tolist() == ["count", "share", "overall_share", "odds_ratio", "q_value"]
    assert sorted(table.index) == sorted(right)
    for key, row in right.items():
        assert table.loc[key].tolist() == pytest.approx(row, nan_ok=True)
