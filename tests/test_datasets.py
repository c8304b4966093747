import hashlib
import threading
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler
from pathlib import Path

import pytest

import hnx_percolation as hp
from hnx_percolation import datasets

CONTENT = b"a b\tc\t\r\nc\td\te\t\r\n"


@pytest.fixture(autouse=True)
def server(monkeypatch, tmp_path):
    """Every download in this file goes to this server on loopback, and to a fresh cache."""
    served = tmp_path / "served"
    served.mkdir()
    httpd = HTTPServer(("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=served))
    threading.Thread(target=httpd.serve_forever, args=[0.01], daemon=True).start()
    url = f"http://127.0.0.1:{httpd.server_port}"
    monkeypatch.setattr(datasets, "_SOURCES", dict.fromkeys(datasets._SOURCES, url))
    monkeypatch.setattr("pooch.os_cache", lambda name: tmp_path / "cache")
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.delenv("HNX_PERCOLATION_DATA", raising=False)
    yield httpd
    httpd.shutdown()
    httpd.server_close()


@pytest.fixture
def published(monkeypatch):
    digests = {"edges.txt": hashlib.sha256(CONTENT).hexdigest()}
    monkeypatch.setitem(datasets._DOWNLOADS, "toy", datasets._Download("paper/toy", digests, "Us"))
    Path("served/toy").mkdir()
    Path("served/toy/edges.txt").write_bytes(CONTENT)
    return Path("served/toy/edges.txt")


def test_les_miserables():
    H = hp.datasets.load("lesmis")
    assert H.shape == (80, 402)
    assert {"Jean Valjean", "Thénardier", "Félix Tholomyès"} <= set(H.nodes)
    assert set(H.edges["1.1.1.0"]) == {"Napoleon", "Monsieur Charles François Bienvenu Myriel"}
    assert H.nodes["Javert"].symbol == "JA"
    assert "Knuth" in H.citation


@pytest.mark.parametrize(
    ("name", "shape", "author"),
    [
        ("paper-tags", (46, 704), "Kovács"),
        ("paper-drugs", (39, 67), "Kovács"),
        ("tags-math-sx", (1629, 822_059), "Benson"),
        ("NDC-classes", (1161, 49_724), "Benson"),
    ],
)
def test_the_reference_folder_serves(data, monkeypatch, name, shape, author):
    monkeypatch.setenv("HNX_PERCOLATION_DATA", str(data))
    edges = hp.datasets.load_edges(name)
    assert (len(edges.nodes), len(edges)) == shape
    assert edges.metadata["citation"].startswith(author)


def test_a_download_is_cached(published):
    assert hp.datasets.load("toy").shape == (4, 2)
    published.unlink()
    assert hp.datasets.load("toy").citation == "Us"


def test_a_changed_file_is_refused(published, monkeypatch):
    published.write_text("1 2 3")
    with pytest.raises(hp.FormatError, match="SHA-256"):
        hp.datasets.load("toy")
    Path("served").rename("paper")
    monkeypatch.setenv("HNX_PERCOLATION_DATA", ".")
    with pytest.raises(hp.FormatError, match="SHA-256.*read_edges"):
        hp.datasets.load("toy")


def test_offline_it_says_what_to_put_where(server):
    server.shutdown()
    server.server_close()
    with pytest.raises(ConnectionError, match="tags_math/edgeList.txt into.*HNX_PERCOLATION_DATA"):
        hp.datasets.load("paper-tags")


def test_an_unknown_name():
    with pytest.raises(ValueError, match="'lesmis', 'paper-tags'.*got 'karate'"):
        hp.datasets.load("karate")


def test_other_failures_are_not_taken_for_a_changed_file_or_the_network(published, monkeypatch):
    Path("cache").write_text("a file in the way")
    with pytest.raises(OSError, match="cache folder.*cannot be written.*HNX_PERCOLATION_DATA"):
        hp.datasets.load("toy")
    Path("cache").unlink()
    monkeypatch.setattr(datasets, "_SOURCES", {"paper": "http://127.0.0.1:no-port"})
    with pytest.raises(ConnectionError, match=r"could not be fetched \(InvalidURL\)"):
        hp.datasets.load("toy")


@pytest.mark.slow
def test_times_come_only_when_asked_for(data, monkeypatch):
    monkeypatch.setenv("HNX_PERCOLATION_DATA", str(data))
    assert "time" not in hp.datasets.load_edges("NDC-classes").edge_properties
    assert (
        hp.datasets.load_edges("NDC-classes", times=True).edge_properties["time"].count() == 49_724
    )
    assert hp.datasets.load_edges("tags-math-sx", times=True).edge_properties["time"].min() == 0
    with pytest.raises(ValueError, match="times=True needs one of .*got 'lesmis'"):
        hp.datasets.load("lesmis", times=True)
