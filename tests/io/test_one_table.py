"""One table gives one result, whatever its format."""

import pandas as pd
import pytest

import hnx_percolation as hp

WRITERS = {
    "csv": lambda frame, path: frame.to_csv(path, index=False),
    "tsv": lambda frame, path: frame.to_csv(path, index=False, sep="\t"),
    "xlsx": lambda frame, path: frame.to_excel(path, index=False),
    "jsonl": lambda frame, path: frame.to_json(path, orient="records", lines=True),
    "json": lambda frame, path: frame.to_json(path, orient="records"),
    "parquet": lambda frame, path: frame.to_parquet(path),
}
TABLES = {
    "Weight": ({"who": ["a;b", "b;c"], "Weight": [2, 3]}, {"split": ";"}),
    "text weight": ({"who": ["a;b", "b;c"], "weight": ["light", "heavy"]}, {"split": ";"}),
    "both": ({"who": ["1;2", "2"], "Weight": [1.5, 2.5], "weight": [3, 4]}, {"split": ";"}),
    "incidences": ({"p": [1, 1, 2], "who": [*"abb"], "weights": [1, 2, 3]}, {"edge_col": "p"}),
    "gaps": (
        {"p": ["x", "y"], "who": ["a;b", None], "note": [None] * 2},
        {"edge_col": "p", "split": ";"},
    ),
    "joint id": ({"p": [1, 1], "q": [*"xy"], "who": [4, 5]}, {"edge_col": ["p", "q"]}),
    "columns": ({"who": ["a", "b"], "also": ["c", None]}, {"node_col": ["who", "also"]}),
}


def whole(edges):
    tables = edges.edge_properties, edges.incidence_properties
    return list(edges), [table.to_dict() for table in tables]


@pytest.mark.parametrize("suffix", WRITERS)
@pytest.mark.parametrize(("columns", "options"), TABLES.values(), ids=TABLES)
def test_a_file_gives_what_its_data_frame_gives(suffix, columns, options):
    frame, options = pd.DataFrame(columns), {"node_col": "who"} | options
    WRITERS[suffix](frame, f"table.{suffix}")
    expected = hp.EdgeList.from_frame(frame, **options)
    assert whole(hp.read_edges(f"table.{suffix}", **options)) == whole(expected)


def test_a_weight_in_another_spelling_has_both_names():
    edges = hp.EdgeList.from_frame(pd.DataFrame({"who": [[1, 2]], "Weight": [2]}), node_col="who")
    assert edges.edge_properties.to_dict("list") == {"Weight": [2], "weight": [2]}
