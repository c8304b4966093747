"""Data sets by name, each with its citation."""

import errno
import hashlib
import os
import re
import tempfile
import unicodedata
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import hypernetx as hnx
import pandas as pd

from ._runtime.checks import choice, flag
from ._runtime.errors import FormatError
from .core._edgelist import EdgeList, as_edge_list, as_system
from .core._input.hypernetx import les_miserables_tables
from .core._system import SetSystem, with_node_table
from .io._files import MAX_BYTES
from .io._formats.folder import read_parts
from .io._read import read_edges

__all__ = ["load", "load_edges"]

_FOLDER_VARIABLE = "HNX_PERCOLATION_DATA"
_SOURCES = {
    "paper": "https://raw.githubusercontent.com/BenedekB17/CommunityDetection-HyperedgePercolation"
    "/1bd0b87264e84902de60e53c892d9c42eb7dd8e0/hypergraphs",
    "scholp": "https://raw.githubusercontent.com/arbenson/ScHoLP-Data"
    "/c830836d89870e41c665bfbac60adac42c766970",
}
_KNUTH = "Knuth, The Stanford GraphBase, 1993, as shipped with HyperNetX."
_BENSON = (
    "Benson, Abebe, Schaub, Jadbabaie and Kleinberg, Simplicial closure and higher-order link "
    "prediction, 2018."
)
_KOVACS = (
    "Kovács, Benedek and Palla, Community detection in hypergraphs through hyperedge percolation, "
    f"arXiv:2504.15213. Derived from the data of {_BENSON}"
)


class _Download(NamedTuple):
    folder: str  # a source, then the path within it
    sha256: dict[str, str]
    citation: str
    times: str = ""  # the SHA-256 of its file of times, if it has one


_DOWNLOADS = {
    "paper-tags": _Download(
        "paper/real/tags_math",
        {"edgeList.txt": "7c1e56d556f639f845a01b96cb7bc7020b81842dd7a3ef7e92ab18e32aa9c3cd"},
        _KOVACS,
    ),
    "paper-drugs": _Download(
        "paper/real/NDC_classes",
        {"edgeList.txt": "e746eb0ff0c2a7a2e76bf7e7bbc383a6e3373fca68366e4aaed00c454ed3cd46"},
        _KOVACS,
    ),
    "tags-math-sx": _Download(
        "scholp/tags-math-sx",
        {
            "tags-math-sx-node-labels.txt.gz": (
                "7d659e122ffb207750aa2b04cf5e9c8adb0ca0d720d82df22bc85ab58f65d85e"
            ),
            "tags-math-sx-nverts.txt.gz": (
                "6a66dfd6ec9d30d3b2ebb8fc43854df61a7c2a0b00949b25a5d6af1df2341b3c"
            ),
            "tags-math-sx-simplices.txt.gz": (
                "789527a9d171d06c36ec592fd4af053eabc004a2f5ece8bf7ec2e4111be18924"
            ),
        },
        _BENSON,
        "fb28e5f4eaf3ae6d6432dd660cac1e0c85152e5c86f77efc08df05399bbae457",
    ),
    "NDC-classes": _Download(
        "scholp/NDC-classes",
        {
            "NDC-classes-node-labels.txt.gz": (
                "5daa54284c6bba742e96ccc49fbf533bd15b5f89645fe0c18d14f8bb47d348b9"
            ),
            "NDC-classes-nverts.txt.gz": (
                "69dc314ab410643c4c0b430bd9dde361ae877f48d401f0b4342153ce3ca33522"
            ),
            "NDC-classes-simplices.txt.gz": (
                "8e1706ed874983865ea2143eb2e27ceacc6d86e1caf9688441d866ef1a9374ca"
            ),
        },
        _BENSON,
        "db7bbe741ef2f1c849dd7dd9973ca79b2a34e42be003493fdbf6c9b423d1f922",
    ),
}
_TEX_ACCENTS = {"'": "\u0301", "`": "\u0300", "^": "\u0302", "c": "\u0327"}


def load_edges(name: str, *, times: bool = False) -> EdgeList:
    """Load a data set as an ``EdgeList``, with the citation in its metadata.

    ``"lesmis"`` needs no download. The others are looked for in the folder that the environment
    variable ``HNX_PERCOLATION_DATA`` names. Otherwise they are downloaded once, checked by SHA-256
    and cached.

    Parameters
    ----------
    name : str
        ``"lesmis"`` has the characters in each scene of Les Misérables. ``"paper-tags"`` and
        ``"paper-drugs"`` are the paper's two real hypergraphs. ``"tags-math-sx"`` and
        ``"NDC-classes"`` are the full data behind those.
    times : bool, default False
        Whether the hyperedges of the last two get the property ``time``, in milliseconds. For the
        tags it counts from the first post, and for the drugs from the start of the year 1.

    Returns
    -------
    EdgeList
        The hypergraph.

    Raises
    ------
    OSError
        If it cannot be downloaded. The message says what to fetch, and where to put it.

    See Also
    --------
    load : The same as a Hypergraph.

    Examples
    --------
    >>> hp.datasets.load_edges("lesmis").metadata["citation"]
    'Knuth, The Stanford GraphBase, 1993, as shipped with HyperNetX.'
    """
    name = choice("name", name, _names())
    timed = [x for x in _DOWNLOADS if _DOWNLOADS[x].times]
    if flag("times", times) and name not in timed:
        raise ValueError(f"times=True needs one of {timed}, got {name!r}. Leave it out.")
    if name == "lesmis":
        system = _les_miserables()
        citation = _KNUTH
    else:
        download = _DOWNLOADS[name]
        if times:
            download = download._replace(
                sha256={**download.sha256, f"{name}-times.txt.gz": download.times}
            )
        paths = _in_own_folder(download) or [_fetch(download, file) for file in download.sha256]
        if len(paths) == 1:
            system = as_system(read_edges(paths[0], format="lines"))
        else:
            parts = {path.name.removeprefix(f"{name}-").partition(".")[0]: path for path in paths}
            system = read_parts(parts, None, MAX_BYTES)
        citation = download.citation
    return as_edge_list(replace(system, metadata={"name": name, "citation": citation}))


def load(name: str, *, times: bool = False) -> hnx.Hypergraph:
    """Load a data set as a Hypergraph, with a ``citation`` attribute.

    ``load_edges`` describes the arguments and the errors in full.

    Parameters
    ----------
    name : str
        ``"lesmis"`` has the characters in each scene of Les Misérables.
    times : bool, default False
        Whether the hyperedges of the last two get the property ``time``, in milliseconds.

    Returns
    -------
    hypernetx.Hypergraph
        The hyperedges, with their ids and all properties.

    Raises
    ------
    LimitError
        If the result has over 5 million incidences.

    See Also
    --------
    load_edges : The same as an EdgeList, which is much quicker to make.

    Examples
    --------
    >>> H = hp.datasets.load("lesmis")
    >>> H.shape, H.degree("Cosette")
    ((80, 402), 58)
    """
    edges = load_edges(name, times=times)
    H = edges.to_hypergraph()
    H.citation = edges.metadata["citation"]
    return H


def _names() -> list[str]:
    return ["lesmis", *_DOWNLOADS]


def _les_miserables() -> SetSystem:
    characters, appearances = les_miserables_tables()
    names = characters["FullName"].map(_without_tex)
    scene = appearances[["Volume", "Book", "Chapter", "Scene"]].astype(str).agg(".".join, axis=1)
    who = appearances["Characters"].map(dict(zip(characters["Symbol"], names, strict=True)))
    edges = EdgeList.from_frame(pd.DataFrame({"scene": scene, "who": who}), "scene", "who")
    table = pd.DataFrame(
        {"symbol": characters["Symbol"], "description": characters["Description"].str.strip()}
    )
    return with_node_table(as_system(edges), table, names.tolist())


def _without_tex(name: str) -> str:
    accented = re.sub(r"\\(['`^c])\{?(\w)\}?", lambda m: m[2] + _TEX_ACCENTS[m[1]], name)
    return unicodedata.normalize("NFC", accented)


def _in_own_folder(download: _Download) -> list[Path]:
    if not (folder := os.environ.get(_FOLDER_VARIABLE)):
        return []
    paths = [Path(folder).expanduser() / download.folder / file for file in download.sha256]
    if not all(path.is_file() for path in paths):
        return []
    for path in paths:
        if hashlib.sha256(path.read_bytes()).hexdigest() != download.sha256[path.name]:
            raise FormatError(
                f"{path}: its SHA-256 is not that of the published file. Download it again from "
                f"{_url(download, path.name)}, or read it as it is with read_edges."
            )
    return paths


def _url(download: _Download, file: str) -> str:
    source, _, rest = download.folder.partition("/")
    return f"{_SOURCES[source]}/{rest}/{file}"


def _fetch(download: _Download, file: str) -> Path:
    import pooch  # slow to load, and needed only here

    url = _url(download, file)
    cache = pooch.os_cache("hnx-percolation") / download.folder
    urls = " ".join(_url(download, each) for each in download.sha256)
    try:
        if not (cache / file).is_file():
            cache.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=cache).close()
    except OSError as error:
        raise OSError(
            f"The cache folder {cache} cannot be written to ({error.strerror}). Download {urls} "
            f"into FOLDER/{download.folder}, and set {_FOLDER_VARIABLE} to FOLDER."
        ) from error
    try:
        return Path(pooch.retrieve(url, f"sha256:{download.sha256[file]}", file, cache))
    except (OSError, ValueError) as error:  # a bad proxy or URL can be a ValueError too
        if "hash of downloaded file" in str(error):
            message = f"{url}: its SHA-256 is not that of the published file. Try again later."
            raise FormatError(message) from error
        if getattr(error, "errno", None) in (errno.ENOSPC, errno.EACCES, errno.EROFS):
            raise  # the disk's fault, as it says
        raise ConnectionError(
            f"The data set could not be fetched ({type(error).__name__}). Download {urls} into "
            f"{cache}, or into FOLDER/{download.folder} with {_FOLDER_VARIABLE} set to FOLDER."
        ) from error
