import csv
import sys
from pathlib import Path

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

import hnx_percolation as hp


def rows(cover):
    hp.write_csv(cover, "out.csv")
    assert Path("out.csv").read_bytes().startswith(b"\xef\xbb\xbfnode,community\r\n")
    with open("out.csv", encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file))[1:]


def test_one_row_for_each_node_and_community():
    cover = hp.Cover([{"é,\n", "b"}, {"b"}], nodes=["é,\n", "b", "z"])
    assert rows(cover) == [["b", "0"], ["é,\n", "0"], ["b", "1"], ["z", ""]]


@pytest.mark.parametrize(
    "label", ["=1+1", "+1", "-x", "@a", "\t=1", " =1", "007", "1e5", "3/4", "SEPT2", "TRUE", 10**18]
)
def test_what_a_spreadsheet_would_change_stays_text(label):
    assert rows([[label]]) == [[f"'{label}", "0"]]


@pytest.mark.parametrize("sign", "＝＋－＠")
def test_full_width_signs_start_no_formula(sign):
    assert rows([[f"{sign}x"]]) == [[f"'{sign}x", "0"]]
    assert hp.read_cover("out.csv").nodes == {f"{sign}x"}


@pytest.mark.parametrize("label", [-5, 2.5, "401", "c#", "a=b", "Marius"])
def test_other_labels_are_as_they_were(label):
    assert rows([[label]]) == [[str(label), "0"]]


@pytest.mark.parametrize("write", [hp.write_csv, hp.write_hif])
def test_a_failure_leaves_the_old_file_whole(write, monkeypatch):
    def disk_full(_):
        raise OSError("No space left on device")

    Path("out").write_text("old")
    monkeypatch.setattr("os.fsync", disk_full)
    with pytest.raises(OSError, match="No space"):
        write([[1, 2]], "out")
    assert [(path.name, path.read_text()) for path in Path().iterdir()] == [("out", "old")]


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no permission bits")
def test_links_and_permissions_are_kept():
    Path("real.csv").touch(mode=0o600)
    Path("link.csv").symlink_to("real.csv")
    hp.write_csv([[1]], "link.csv")
    assert Path("link.csv").is_symlink()
    assert Path("real.csv").stat().st_mode & 0o777 == 0o600
    assert Path("real.csv").stat().st_size > 0
    with pytest.raises(FileNotFoundError, match="no folder"):
        hp.write_csv([[1]], "nowhere/out.csv")


@given(st.lists(st.frozensets(st.text("ab1 ='#,\"\n\r\t\x01-é", max_size=4).map("{}x".format))))
def test_a_csv_gives_its_cover_back(sets):
    cover = hp.Cover(sets, nodes={"", "007", "'", " alone"}.union(*sets))
    hp.write_csv(cover, "out.csv.gz")
    assert list(hp.read_cover("out.csv.gz")) == list(cover)
    assert hp.read_cover("out.csv.gz") == cover


def test_a_cover_comes_back_through_a_spreadsheet_or_pandas():
    cover = hp.Cover([{-1, 10**18}, {3, -1}], nodes=[-1, 3, 4, 10**18])
    hp.write_csv(cover, "out.csv")
    Path("excel.csv").write_text(Path("out.csv").read_text("utf-8-sig").replace(",", ";"))
    cover.to_frame().to_csv("pandas.csv")
    assert [hp.read_cover(f"{x}.csv") for x in ("out", "excel", "pandas")] == [cover] * 3
    Path("pairs.txt").write_text("1 2\n3 4\n")
    with pytest.raises(hp.FormatError, match=r"Options go in Cover\(read_edges"):
        hp.read_cover("pairs.txt")


@pytest.mark.parametrize("suffix", ["graphml", "gexf"])
def test_no_property_takes_a_name_that_another_program_reads_as_ours(suffix):
    G = nx.Graph([(1, 2)])
    given = ["Community", "Label", "NAME", "nodelabel", "xpos", "YPos", "zpos", "age", "Age"]
    G.nodes[1].update(dict.fromkeys(given, 7))
    hp.write_graph(G, [{1, 2}], f"a.{suffix}")
    written = getattr(nx, f"read_{suffix}")(f"a.{suffix}").nodes["1"]
    right = [name if name == "age" else f"{name}_" for name in given]
    assert [name for name, value in written.items() if value == 7] == right
