import io
import lzma
import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import networkx as nx
import pytest

import hnx_percolation as hp
from hnx_percolation.cli import main
from hnx_percolation.core._detectors import DETECTORS, Detector


@pytest.fixture
def run(capsys):
    Path("in.txt").write_text("1 2 3\n2 3 4\n4 5 6\n6 7\n")
    Path("pairs.txt").write_text("1 2\n1 3\n")

    def status_and_streams(line):
        status, (out, err) = main(line.split()), capsys.readouterr()
        return status, out, re.sub(".*compiling for the first time.*\n", "", err)

    return status_and_streams


@pytest.mark.slow
def test_the_table_shows_q_values_and_cliques_choose_their_arguments(run):
    status, out, err = run("--cliques auto --significance")
    H = hp.datasets.load_edges("lesmis")
    q_values = hp.community_significance(H, hp.auto_communities(H, "clique"))
    header, *rows = (line.split("\t") for line in out.splitlines())
    assert (status, header[5]) == (0, "q_value")
    assert [float(row[5]) for row in rows] == pytest.approx(q_values.tolist(), rel=0.01)
    assert "chose clique(k=4" in err


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("in.txt --large 3", "1 2 3 4|4 5 6|"),
        ("in.txt --large 3 --min-overlap 1", "1 2 3 4 5 6|"),
        ("in.txt --small 3 --min-fraction 0.5 --min-edge-size 3", "1 2 3 4 5 6|"),
        ("in.txt --cliques 2 --engine fast", "1 2 3 4 5 6 7|"),
        ("in.txt --cliques 2 --min-weight 1 --weight count", "2 3|6 7|"),
        ("in.txt --mixture --disjoint --seed 2", "4 5 6 7|1 2 3|"),
        ("in.txt --communities 2 --disjoint", "4 5 6 7|1 2 3|"),
        ("in.txt --mixture --resolution 0.01", "1 2 3 4 5 6 7|"),
        ("pairs.txt --large 2 --format lines --delimiter space", "1 2 3|"),
        ("pairs.txt --large 2 --edge-col 0 --node-col 1", "2 3|"),
    ],
)
def test_results_go_to_stdout(run, line, expected):
    status, out, err = run(line)
    assert (status, out) == (0, expected.replace(" ", "\t").replace("|", "\n"))
    assert "nodes in all" in err


def test_with_nothing_it_chooses_on_les_miserables(run, lesmis):
    status, out, err = run("")
    cover = hp.auto_communities(lesmis)
    assert (status, [set(line.split("\t")) for line in out.splitlines()]) == (0, list(cover))
    assert f"chose {cover.method}(" in err
    assert "--mixture for a map of everything, or --adaptive for tight groups" in err


def test_out(run):
    assert run("in.txt --large 3 --out c.json.gz")[:2] == run("in.txt --large 3 --out c.CSV")[:2]
    assert hp.Cover(hp.read_edges("c.json.gz")).unassigned == {7}
    assert Path("c.CSV").read_text("utf-8-sig").endswith("6,1\n7,\n")


def test_a_warning_is_one_line(run):
    _, _, err = run("in.txt --small 3")
    assert err.startswith("hnx-percolation: warning: H has two-node")
    assert "--min-edge-size 3" in err.splitlines()[0]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("nowhere.txt", "nowhere.txt"),
        ("pairs.txt", '--format "lines"'),
        ("in.txt --large 3 --min-overlap 3", "got 3"),
        ("in.txt --large x", "invalid int"),
        ("in.txt --large 3 --small 3", "not allowed with"),
        ("in.txt --communities 2 --large 3", "implies --mixture"),
        ("in.txt --communities 99", "--communities must be from 1 to 7"),
        ("in.txt --width 1", "--width needs --time"),
        ("in.txt --time t --out c.json", "must end in .csv"),
        ("in.txt --time t --min-count 2", "--time excludes it"),
        ("in.txt --large 3 --weight count", "--weight needs --adaptive or --cliques or --mixture"),
        ("in.txt --mixture --weight w", "must name a property of the hyperedges, got 'w'"),
        ("in.txt --min-overlap 2", "--min-overlap needs --large"),
        ("in.txt --seed 0", "--seed needs --mixture"),
        ("in.txt --mixture --resolution -1", "must be above 0"),
        ("--encoding utf-8", "needs a FILE"),
        ("in.txt --out c.xlsx", "--out must end in"),
        ("in.txt --plot c.txt", "--plot must end in"),
        ("lesmis --delimiter ,", "leave out --delimiter"),
        ("in.txt --around 99", "not in H: ['99']"),
        ("in.txt --out no/c.csv", "no folder"),
        ("in.csv --out in.csv", "would replace the input"),
        ("in.txt --cliques 3 --max-pairs 1", "over 1 pairs"),
        ("in.txt --cliques x", "an int or auto"),
        ("in.txt --cliques auto --min-weight 1", "give a K beside --min-weight"),
        ("in.txt --significance --nodes", "--significance is for"),
        (". --format lines", "directory"),
    ],
)
def test_a_mistake_gives_one_line(run, line, message):
    status, out, err = run(line)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert message in err


@pytest.mark.slow
def test_the_module_runs_and_plots_with_no_display():
    Path("in.txt").write_text('"a\tb",é,$x^$\n', "utf-8")
    environment = {k: v for k, v in os.environ.items() if k != "DISPLAY"}
    command = [sys.executable, "-m", "hnx_percolation", "in.txt", "--large", "3", "--plot", "c.png"]
    out = subprocess.check_output(command, env={**environment, "PYTHONIOENCODING": "ascii"})
    assert out == b"$x^$\ta\\tb\t\\xe9\n"
    assert Path("c.png").read_bytes().startswith(b"\x89PNG")


def test_standard_input(run, monkeypatch):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(lzma.compress(b"a b c\nb c d\n"))))
    assert run("- --large 3")[:2] == (0, "a\tb\tc\td\n")


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ('Title,Author names\nOn cats,"A; B"\nOn dogs,"B; C"\n', "A B C"),
        ("Source,Target,Type\nA,B,u\nB,C,u\n", "A B C"),
        (
            "id" + "".join(f",m{i}" for i in range(8)) + "\n7" + ",A,B" * 4 + "\n8" + ",B,C" * 4,
            "A B C",
        ),
    ],
)
def test_the_advice_is_a_command_line(capsys, content, expected):
    Path("in.csv").write_text(content)
    assert main(["in.csv"]) == 2
    advice = re.search("Pass (.*?) if", capsys.readouterr().err)[1]
    assert main(["in.csv", "--large", "2", *shlex.split(advice)]) == 0
    assert capsys.readouterr().out.split() == expected.split()


def test_the_table_and_the_graph(run):
    status, out, _ = run("in.txt --large 3 --table --out c.gexf")
    assert (status, *out.splitlines()) == (
        0,
        "community\tsize\thyperedges\tshared\tconductance\ttop",
        "0\t4\t2\t1\t0.250\t2, 3, 1, 4",
        "1\t3\t1\t1\t0.400\t4, 5, 6",
    )
    assert nx.read_gexf("c.gexf").nodes["4"]["communities"] == "0;1"


def test_the_papers_recipe_on_a_data_set_by_name(run, data, monkeypatch):
    monkeypatch.setenv("HNX_PERCOLATION_DATA", str(data))
    recipe = "tags-math-sx --min-count 3 --min-size 3 --around normal-distribution"
    found, published = (run(f"{x} --large 5 --min-overlap 3") for x in (recipe, "paper-tags"))
    assert found == published
    assert "2 communities of 12 to 26 nodes, 46 nodes in all" in found[2]


def test_around_a_number(run):
    assert run("in.txt --around 6 --large 2")[:2] == (0, "4\t5\t6\t7\n")


def test_a_picture_that_is_too_large_becomes_discs(run, monkeypatch):
    monkeypatch.setattr("hnx_percolation.drawing._scene.MAX_NODES", 3)
    status, _, err = run("in.txt --large 3 --plot c.svg")
    assert (status, "a disc for each community" in err) == (0, True)
    assert 'id="discs"' in Path("c.svg").read_text()


def test_a_picture_format_is_tried_before_the_run(run, monkeypatch):
    monkeypatch.setenv("PATH", "")
    status, out, err = run("in.txt --plot c.pgf")
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert "cannot write .pgf" in err


@pytest.mark.slow
def test_it_says_when_it_compiles_and_survives_a_damaged_cache(run):
    def stderr():
        command = [sys.executable, "-m", "hnx_percolation", "in.txt", "--large", "3"]
        environment = {**os.environ, "NUMBA_CACHE_DIR": "cache"}
        done = subprocess.run(command, env=environment, capture_output=True, text=True, check=True)
        assert done.stdout == "1\t2\t3\t4\n4\t5\t6\n"
        return done.stderr

    assert stderr().count("compiling for the first time") == 1
    for index, path in enumerate(sorted(Path("cache").rglob("*.nb?"))[:6]):
        path.write_bytes(path.read_bytes()[: index * 20])
    assert "compiling" in stderr()
    assert "compiling" not in stderr()


@pytest.mark.parametrize("name", ["c.csv.bz2", "c.csv.BZ2", "c.gexf.XZ"])
def test_out_refuses_a_compression_that_is_not_written(name, capsys):
    assert main(["--out", name]) == 2
    assert "--out must end in" in capsys.readouterr().err


def test_exports_are_joined_and_prepared(run):
    Path("a.csv").write_text("who,n\nA; B; C; once,1\nx; y,2\n")
    Path("b.csv").write_text("who,n\na; b; c,3\nx; y,4\n")
    line = "a.csv --node-col who --split ; b.csv --large 2 --fold-case --min-degree 2"
    assert run(line)[:2] == (0, "a\tb\tc\nx\ty\n")
    _, out, err = run(f"{line} --largest-component")
    assert (out, "warning" in err) == ("a\tb\tc\n", False)
    assert "use --fold-case" in run("a.csv b.csv --node-col who --split ; --large 2")[2]


def test_the_table_keeps_names_apart_and_as_text(run):
    Path("in.txt").write_text("=1+1\tAsh, A\tOak, O\n")
    assert run("in.txt --large 2 --table --format lines")[1].endswith("\t'=1+1; Ash, A; Oak, O\n")


def test_nodes_and_the_page(run):
    lines = run("in.txt --large 3 --nodes --out c.html")[1].splitlines()
    assert lines[0] == "node\tcommunities\tmain\tdegree\tshare\tbridging"
    assert (lines[4], lines[7]) == ("4\t0, 1\t0\t2\t0.500\t0.500", "7\t\t\t1\t\t0.000")
    assert "<canvas" in Path("c.html").read_text("utf-8")


def test_time(run):
    Path("a.csv").write_text("day,who\n2020-01-31,=a;b\n2020-02-01,=a;b;c\n2020-02-09,x;y\n")
    line = "a.csv --node-col who --split ; --large 2 --time day --width 1M"
    assert run(line)[1] == "2020-01-01\t0\t=a\tb\n2020-02-01\t0\t=a\tb\tc\n2020-02-01\t1\tx\ty\n"
    out = run(f"{line} --table --out t.csv --plot t.png")[1].splitlines()
    assert out[:2] == ["period\tcommunity\ttrack\tsize\ttop", "2020-01-01\t0\t0\t2\t'=a, b"]
    assert Path("t.csv").read_text("utf-8-sig").startswith("period,node,track\n2020-01-01,'=a,0\n")
    assert Path("t.png").read_bytes().startswith(b"\x89PNG")


def test_wildcards_are_expanded_where_the_shell_did_not(capsys):
    Path("a1.txt").write_text("1 2 3\n")
    Path("a2.txt").write_text("2 3 4\n")
    assert main(["a*.txt", "--large", "3"]) == 0
    assert capsys.readouterr().out.split() == ["1", "2", "3", "4"]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("in.txt --nodes --describe year", "--describe"),
        ("in.txt --time year --nodes", "--nodes describes one cover"),
        ("in.txt --out folder.csv", "is a folder"),
    ],
)
def test_flags_that_cannot_work_are_refused(run, line, message):
    Path("folder.csv").mkdir()
    status, _, error = run(line)
    assert status == 2
    assert message in error.splitlines()[-1]


@pytest.mark.parametrize(
    "find", [lambda H: hp.Cover([[1, 2]]), lambda H, min_size=3: hp.Cover([range(1, min_size)])]
)
def test_a_new_detector_gets_only_the_flags_that_its_record_names(find, monkeypatch, capsys):
    monkeypatch.setitem(DETECTORS, "new", Detector("new", "new", find, "a test", flag="new"))
    Path("in.txt").write_text("1 2 3 4\n2 3 4 5\n6 7\n")
    assert main(["in.txt", "--new", "--min-size", "4"]) == 0
    assert main(["in.txt", "--large", "2", "--min-size", "4"]) == 0
    assert capsys.readouterr().out == "1\t2\n1\t2\t3\t4\t5\n"
