"""Objects that are no hyperedges get a message whose call works, and any table is a table."""

import datetime
import re

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import hnx_percolation as hp

EDGES = [(1, 2, 3), (3, 4), (4, 5, 6), (1, 6)]
WEIGHTS = [2, 0.5, 1, 3]
NODES, IDS = zip(*((node, at) for at, edge in enumerate(EDGES) for node in edge), strict=True)
KARATE = nx.karate_club_graph()
COUNTS = np.array([[2, 0, 0, 7], [0, 3, 3, 0], [5, 5, 0, 0], [0, 0, 4, 9], [1, 0, 6, 0]])


class Tensor:
    """As PyTorch's, its elements are tensors again, which no other is equal to."""

    def __init__(self, values):
        self._values = np.asarray(values)

    def __iter__(self):
        return map(Tensor, self._values)

    def __dlpack__(self):
        return self._values.__dlpack__()

    def tolist(self):
        return self._values.tolist()


def as_sets(edges):
    return sorted(map(sorted, edges))


def last_call(message, H):
    names = {
        "H": H,
        "M": H,
        "df": H,
        "numpy": np,
        "pandas": pd,
        "edge_col": "edge",
        "node_col": "node",
    }
    start = re.search(r"EdgeList\.from|\[\[", message).start()
    return eval(re.match(r".*[)\]]", message[start:])[0], vars(hp) | names)


@pytest.mark.parametrize(
    ("H", "edges", "weights"),
    [
        (np.array([NODES, IDS]), EDGES, None),
        (Tensor([NODES, IDS]), EDGES, None),
        ({"edge": IDS, "node": NODES}, EDGES, None),
        ((EDGES, WEIGHTS), EDGES, WEIGHTS),
        (list(zip(map(frozenset, EDGES), WEIGHTS, strict=True)), EDGES, WEIGHTS),
        ([(1, 2, 0.5), (2, 3, 1.0)], [(1, 2), (2, 3)], [0.5, 1]),
        ([(1, 2, 1.0), (2, 3, 2.0)], [(1, 2), (2, 3)], [1, 2]),
        (np.array([(1, 2, 0.5), (2, 3, 1.0)]), [(1, 2), (2, 3)], [0.5, 1]),
        ([("a", "b", 4), ("b", "c", 2)], ["ab", "bc"], [4, 2]),
        (list(KARATE.edges(data="weight")), KARATE.edges, None),
        (COUNTS, [np.flatnonzero(column).tolist() for column in COUNTS.T], None),
        ([["a", "b", "nan"], ["c", "nan"], ["nan", "d", "a"]], ["ab", "c", "ad"], None),
    ],
)
def test_the_call_in_the_warning_reads_it_rightly(H, edges, weights):
    with pytest.warns(hp.InputWarning) as said:
        hp.EdgeList(H)
    message = str(said[0].message)
    if isinstance(H, Tensor):
        H = H.tolist()
    if '"nan"' in message or "'nan'" in message:
        with pytest.warns(hp.InputWarning):
            found = last_call(message, H)
    else:
        found = last_call(message, H)
    assert as_sets(found) == as_sets(edges)
    if weights:
        assert found.edge_properties["weight"].tolist() == weights


def test_lists_beside_their_weights_are_refused_with_the_same_advice():
    H = list(map(list, EDGES)), WEIGHTS
    with pytest.raises(TypeError, match="hashable.*then their weights") as raised:
        hp.EdgeList(H)
    assert as_sets(last_call(str(raised.value), H)) == as_sets(EDGES)


def test_a_matrix_of_probabilities_is_no_cover():
    M = np.array([[0.9, 0.1], [0.8, 0.2], [0.3, 0.7], [0.6, 0.6]])
    with pytest.warns(hp.InputWarning, match="Fractional") as said:
        hp.Cover(M)
    calls = re.search(r"pass (.*), or for overlap (.*)\.", str(said[0].message)).groups()
    found = [list(eval(call, vars(hp) | {"M": M, "numpy": np})) for call in calls]
    assert found == [[{0, 1, 3}, {2}], [{0, 1, 3}, {2, 3}]]


def test_hypergraphxs_hypergraph_is_refused():
    kind = type(
        "Hypergraph", (), {"__module__": "hypergraphx.core", "__iter__": lambda _: iter(())}
    )
    with pytest.raises(TypeError, match=r"H.get_edges\(\)"):
        hp.EdgeList(kind())


@pytest.mark.parametrize(
    "H",
    [
        [[(0, 1), (1, 1)], [(1, 1), (2, 1)]],
        [[1, 2, 2], [2, 3, 4], [4, 5, 6]],
        [["the", "cat", "the", "dog"], ["a", "a", "cat"], ["dog", "dog"]],
        [[1.0, 2.0, 3.0], [3.0, 4.0, 5.0], [5.0, 6.0, 7.0]],
        [["Nan", "a"], ["Nan", "b"], ["Nan", "c"]],
    ],
)
def test_unusual_hyperedges_get_no_warning(H):
    assert list(hp.EdgeList(H)) == list(map(set, H))


@pytest.mark.slow
def test_no_real_hypergraph_gets_a_warning(data):
    for path in data.glob("[lrs]*/**/*.txt.gz"):
        is_hypergraph = path.parent.name in ("real", "sparse") or path.name == "edges.txt.gz"
        if is_hypergraph and path.stat().st_size < 300_000:
            edges = hp.read_edges(path, format="lines")
            assert len(hp.EdgeList(list(map(sorted, edges)))) == len(edges)


TABLES = {
    "pandas": pd.DataFrame,
    "polars": pl.DataFrame,
    "arrow": pa.table,
    "batch": pa.record_batch,
}


@pytest.mark.parametrize("make", TABLES.values(), ids=TABLES)
def test_any_table_is_a_table(make):
    table = make({"edge": IDS, "node": NODES})
    with pytest.raises(TypeError, match="from_frame") as raised:
        hp.adaptive_communities(table)
    assert list(last_call(str(raised.value), table)) == list(map(set, EDGES))

    days = [datetime.date(2020, 1, 1), datetime.date(2021, 1, 1)]
    table = make({"who": [[2**60 + 1, 2], [2, 3]], "Weight": [1, 2], "day": days})
    edges = hp.EdgeList.from_frame(table, node_col="who")
    assert (edges.nodes, edges.edge_properties["weight"].tolist()) == ((2, 3, 2**60 + 1), [1, 2])
    assert len(hp.track_communities(edges, "day", detector=list).covers) == 2


@pytest.mark.parametrize("make", [pl.DataFrame, pa.table])
def test_ints_beside_a_gap_stay_exact(make):
    table = make({"a": [2**60 + 1, None], "b": [2**60, 5]})
    assert list(hp.EdgeList.from_frame(table, node_col=["a", "b"])) == [{2**60 + 1, 2**60}, {5}]


def test_a_lazy_table_is_to_be_collected():
    table = pl.LazyFrame({"edge": IDS, "node": NODES})
    with pytest.raises(TypeError, match="collect") as raised:
        hp.EdgeList(table)
    assert len(last_call(str(raised.value), table)) == 4
    with pytest.raises(TypeError, match="collect"):
        hp.EdgeList.from_frame(table, "edge", "node")


@pytest.mark.parametrize(
    "make",
    [
        *TABLES.values(),
        lambda x: pd.DataFrame(x, dtype="boolean"),
        lambda x: pd.DataFrame(x, dtype=int),
    ],
)
def test_a_one_hot_table_is_a_matrix(make):
    table = make({"tea": [True, False], "jam": [True, True], "rye": [False, True]})
    with pytest.raises(
        TypeError, match=r"from_incidence_matrix\(df\).dual\(\) if a row is a hyperedge"
    ):
        hp.EdgeList(table)
    with pytest.raises(ValueError, match="from_incidence_matrix"):
        hp.EdgeList.from_frame(table, node_col=["tea", "jam", "rye"])
    assert list(hp.EdgeList.from_incidence_matrix(table).dual()) == [{"tea", "jam"}, {"jam", "rye"}]


@pytest.mark.parametrize(
    "make",
    [
        pa.array,
        lambda x: pa.chunked_array([x]),
        pl.Series,
        lambda x: list(map(pa.array, x)),
        lambda x: [list(pa.array(edge)) for edge in x],
        lambda x: [list(Tensor(edge)) for edge in x],
    ],
)
def test_the_scalars_of_other_libraries_become_plain_labels(make):
    edges = hp.EdgeList(make(list(map(list, EDGES))))
    assert (list(edges), set(map(type, edges.nodes))) == (list(map(set, EDGES)), {int})


def test_a_series_of_lists_keeps_its_index_as_ids():
    series = (
        pd.DataFrame({"edge": list("bba"), "node": [1, 2, 2]}).groupby("edge")["node"].agg(list)
    )
    assert hp.EdgeList(series).to_hypergraph().incidence_dict == {"a": [2], "b": [1, 2]}
    assert hp.EdgeList(series.reset_index(drop=True)).edge_properties.index.tolist() == ["e0", "e1"]
