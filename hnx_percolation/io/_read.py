"""The public readers. ``_reading.py`` does the work."""

import inspect
from collections.abc import Iterable
from typing import Any

import hypernetx as hnx

from .._runtime.errors import FormatError, LimitError
from ..core._cover import Cover
from ..core._edgelist import EdgeList
from ._files import MAX_BYTES, PathLike
from ._reading import ColumnChoice, Format, read_files


def read_edges(
    path: PathLike | Iterable[PathLike],
    *,
    format: Format | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
    edge_col: ColumnChoice = None,
    node_col: ColumnChoice = None,
    split: str | None = None,
    skip_lines: int | None = None,
    comments: bool | None = None,
    max_bytes: int = MAX_BYTES,
) -> EdgeList:
    """Read a hypergraph from a file, which may be packed with gzip, bzip2 or xz.

    Each option is found from the file unless given. Labels in text files become ints only if every
    one is a plain integer. Nothing is fetched from the network.

    Parameters
    ----------
    path : str, Path or iterable of those
        A file, the folder of a data set, or a list of files that are read as one. Parquet files and
        Excel workbooks are read as tables.
    format : str, optional
        The format, which by default is known from the file. It is one of ``"lines"`` (one hyperedge
        a line), ``"named"`` (the same after its name), ``"memberships"`` (a node and then its
        hyperedges), ``"blocks"`` (a node on each line, with blank lines between hyperedges),
        ``"incidence"`` (a table), ``"matrix"`` (a row for each node), ``"one-hot"`` (a row for each
        hyperedge), ``"hif"``, ``"json"``, ``"jsonl"``, ``"hgr"``, ``"gmt"``, ``"mtx"``, ``"pajek"``
        (with two modes) and ``"scholp"`` (a folder). References are ``"wos"`` (Web of Science),
        ``"ris"``, ``"medline"``, ``"bibtex"`` and ``"enw"`` (EndNote). OpenAlex, Semantic Scholar,
        Crossref and CSL are ``"json"`` or ``"jsonl"``.
    delimiter : str, optional
        The character between fields. A space stands for any run of white space.
    encoding : str, optional
        Needed for all but UTF-8, UTF-16, UTF-32 and Windows-1252.
    edge_col : str, int or list, optional
        The column of a table that has the ids of the hyperedges, by name or by position from 0. A
        list makes a joint id. For references, ``"doi"`` joins the records of one paper.
    node_col : str, int or list, optional
        The column or columns of the nodes. References have ``"authors"`` and ``"keywords"``.
    split : str, optional
        What separates the names in a cell of ``node_col``. A printed list is split too. With this
        or with several ``node_col``, and no ``edge_col``, each row is a hyperedge.
    skip_lines : int, optional
        How many lines at the top are not data. 0 says that there is no title.
    comments : bool, optional
        Whether ``#`` or ``%`` starts a comment.
    max_bytes : int, default 536870912
        Refuse a file that is larger, unpacked.

    Returns
    -------
    EdgeList
        The hypergraph. A table's other columns are its properties.

    Raises
    ------
    FormatError
        If the file is damaged, or can be read in more than one way. The message names the line and
        the options that settle it.

    Warns
    -----
    InputWarning
        If something was left out, or the file may have been meant in another way.

    See Also
    --------
    read_hypergraph : The same as a Hypergraph.
    EdgeList.from_frame : Reads a DataFrame.

    Examples
    --------
    >>> _ = Path("tags.txt").write_text("# one post a line\\nc#,java,NA\\njava,go\\n")
    >>> hp.read_edges("tags.txt").nodes
    ('NA', 'c#', 'go', 'java')
    """
    return read_files(
        path,
        is_cover=False,
        format=format,
        delimiter=delimiter,
        encoding=encoding,
        edge_col=edge_col,
        node_col=node_col,
        split=split,
        skip_lines=skip_lines,
        comments=comments,
        max_bytes=max_bytes,
    )


def read_hypergraph(
    path: PathLike | Iterable[PathLike],
    *,
    format: Format | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
    edge_col: ColumnChoice = None,
    node_col: ColumnChoice = None,
    split: str | None = None,
    skip_lines: int | None = None,
    comments: bool | None = None,
    max_bytes: int = MAX_BYTES,
) -> hnx.Hypergraph:
    """Read a hypergraph from a file, as a Hypergraph.

    ``read_edges`` describes the arguments and the errors in full.

    Parameters
    ----------
    path : str, Path or iterable of those
        A file, the folder of a data set, or a list of files that are read as one.
    format : str, optional
        The format, which by default is known from the file.
    delimiter : str, optional
        The character between fields.
    encoding : str, optional
        Needed for all but UTF-8, UTF-16, UTF-32 and Windows-1252.
    edge_col : str, int or list, optional
        The column of a table that has the ids of the hyperedges, by name or by position from 0.
    node_col : str, int or list, optional
        The column or columns of the nodes.
    split : str, optional
        What separates the names in a cell of ``node_col``.
    skip_lines : int, optional
        How many lines at the top are not data.
    comments : bool, optional
        Whether ``#`` or ``%`` starts a comment.
    max_bytes : int, default 536870912
        Refuse a file that is larger, unpacked.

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
    read_edges : The same as an EdgeList, which is much quicker to make.

    Examples
    --------
    >>> _ = Path("papers.csv").write_text("Edge,Node\\np1,Ada\\np1,Bob\\np2,Bob\\n")
    >>> hp.read_hypergraph("papers.csv").incidence_dict
    {'p1': ['Ada', 'Bob'], 'p2': ['Bob']}
    """
    return read_edges(
        path,
        format=format,
        delimiter=delimiter,
        encoding=encoding,
        edge_col=edge_col,
        node_col=node_col,
        split=split,
        skip_lines=skip_lines,
        comments=comments,
        max_bytes=max_bytes,
    ).to_hypergraph()


def read_cover(path: PathLike, **options: Any) -> Cover:
    """Read a cover that ``write_hif`` or ``write_csv`` wrote, or another program.

    HIF gives back the method and the properties too. A CSV needs its ``node`` and ``community``
    columns, in any place, and others are passed over. From CSV, labels are ints if every one is a
    plain integer, and otherwise text. Any other file is read as ``read_edges`` reads it, with a
    community for each hyperedge. A row may also begin with its community's name.

    Parameters
    ----------
    path : str or Path
        The file, which may be compressed.
    **options
        Arguments of ``read_edges``. For numbered rows, ``format="named"`` reads a community and
        then its nodes, and ``format="memberships"`` a node and then its communities.

    Returns
    -------
    Cover
        The communities, with the unassigned nodes.

    Raises
    ------
    FormatError
        If the file is damaged, or can be read in more than one way.

    Warns
    -----
    InputWarning
        If the file may have been meant in another way, as when its rows are numbered.

    See Also
    --------
    write_hif : Keeps everything.
    write_csv : For spreadsheets.

    Examples
    --------
    >>> cover = hp.Cover([{"007", "=x"}], nodes=["007", "=x", "Ada"])
    >>> hp.write_csv(cover, "cover.csv")
    >>> hp.read_cover("cover.csv") == cover
    True
    """
    inspect.signature(read_edges).bind(path, **options)  # refuses an unknown option
    try:
        return Cover(read_files(path, is_cover=True, **options))
    except LimitError:
        raise
    except FormatError as error:
        raise FormatError(
            f"{error} Options go in Cover(read_edges(path, ...)), or in read_cover."
        ) from None
