"""The projection with its communities, for Gephi and Cytoscape."""

import io
import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import Any

import networkx as nx
import numpy as np
from networkx.readwrite.gexf import GEXFWriter

from .._runtime.errors import LimitError
from .._runtime.limits import require_memory
from .._runtime.warning import collected_warnings
from .._sparse.rows import Floats, Ints, Mask, Rows, transpose
from ..analysis._description import describe_cover
from ..core._community_properties import community_names
from ..core._cover import Cover, CoverLike
from ..core._cover_system import rows_within
from ..core._covers import as_cover, ids_of
from ..core._edgelist import HypergraphLike, as_system
from ..core._labels import plain
from ..core._projection import projected_pairs
from ..core._steps import weight_of
from ..core._system import SetSystem
from ..core._weights import (
    edge_weights,
    warn_of_unused_weights,
    weight_of_cover,
    with_weights_of_cover,
)
from ..io._files import PathLike, as_path, kind_to_write, write_atomically
from ._layout import layout
from ._names import N_CANDIDATES, distinct_names
from ._scene import are_added, make_scene
from ._style import colours_by_id, paler

MAX_PAIRS = 2_000_000
GRAPH_SUFFIXES = (".gexf", ".graphml")
_BYTES_PER_PAIR = 1500
_GREY = (0.8, 0.8, 0.8, 1.0)  # of a node in no community
_ROOM_OF_A_NODE = 25  # in Gephi's units, in which a node has the size 10
_SMALLER = "Drop the largest hyperedges with filter_edges, or write the cover with write_csv."
_NOT_IN_XML = re.compile(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_TAKEN = (
    *("label", "community", "communities", "n_communities"),
    # NetworkX's GEXF writer takes these for parts of the format.
    *("id", "pid", "start", "end", "viz", "parents", "spells", "slices", "key"),
    # Gephi takes these for a node's colour, place and size, and Cytoscape the last for its id.
    *("r", "g", "b", "x", "y", "z", "size", "color", "name"),
    *("nodelabel", "xpos", "ypos", "zpos"),  # Gephi's other names for the label and the place
)


def write_graph(
    H: HypergraphLike, cover: CoverLike, path: PathLike, *, weight: str | None = None
) -> None:
    """Write the weighted projection with its communities, for Gephi and Cytoscape.

    Each node has its ``label``, its ``community`` (its largest, or -1), all its ``communities`` as
    text such as ``"0;2"``, and ``n_communities``. Its own properties come along as numbers or
    text, with ``_`` after a name that is taken, in any letter case. Control characters are spelled
    out, as ``\\\\x01``. A cover with ids of its own has those in place of the numbers, and "" for
    no community. Gephi opens both formats, and Cytoscape only GraphML. Without ``weight``, the
    links have the weight with which the cover was found.

    Each node of a grown cover also says whether it was ``added`` to its ``community``. The name of
    that is ``community_name``. A GEXF file has the colours of ``draw_communities``, and names the
    other communities by their top members. Up to 50,000 nodes, it has the picture's positions too.

    Parameters
    ----------
    H : Hypergraph, EdgeList, Graph, mapping or iterable of iterables
        The hypergraph. A mapping goes from the id of each hyperedge to its nodes. Each link of
        a NetworkX graph is a hyperedge of two. H is not changed.
    cover : Cover, Hypergraph or iterable of iterables
        The communities. A Hypergraph has one hyperedge for each.
    path : str or Path
        The file, which ends in ``.gexf`` or ``.graphml``. It is gzipped if ``.gz`` follows.
    weight : str, optional
        What a hyperedge weighs. ``"count"`` is how often it occurs, and ``"log-count"`` is
        1 + ln of that. Any other name is a property of the hyperedges. By default every
        occurrence of a hyperedge counts, whereas ``mixture_communities`` counts a repeated
        hyperedge once.

    Raises
    ------
    LimitError
        Past 2 million links.

    Warns
    -----
    UserWarning
        If H has weights of its own that the file will lack, or lacks the cover's weight.

    See Also
    --------
    clique_projection : The same graph in NetworkX.

    Examples
    --------
    >>> import networkx as nx
    >>> hp.write_graph([["a", "b"], ["b", "c"]], [{"a", "b"}, {"b", "c"}], "cover.graphml")
    >>> nx.read_graphml("cover.graphml").nodes["b"]
    {'label': 'b', 'community': 0, 'communities': '0;1', 'n_communities': 2}
    """
    path = as_path(path)
    if (kind := kind_to_write(path)) not in GRAPH_SUFFIXES:
        raise ValueError(f"path must end in {' or '.join(GRAPH_SUFFIXES)}, got {path}.")
    system = as_system(H)
    cover = as_cover(cover, system)
    memberships = transpose(rows_within(cover, system), system.n_nodes)
    own_ids = [_as_text(text) for text in ids_of(cover).own]
    keys: Any = own_ids or range(len(cover))
    no_community = "" if own_ids else -1
    of_edges = _weights_to_write(system, cover, weight)
    low, high, weights = projected_pairs(system, MAX_PAIRS, _SMALLER, of_edges)
    require_memory(_BYTES_PER_PAIR * len(low) + 20 * len(memberships.indices), "This XML", _SMALLER)

    labels = list(map(_as_text, system.nodes.tolist()))
    ids = _made_distinct(labels)
    graph: nx.Graph[str] = nx.Graph()
    further = _about_memberships(system, cover, memberships, is_picture=kind == ".gexf")
    for code, properties in enumerate(_plain_properties(system, further)):
        own = [keys[index] for index in memberships.row(code).tolist()]
        ours = {
            "community": own[0] if own else no_community,
            "communities": ";".join(map(str, own)),
            "n_communities": len(own),
            **{name: values[code] for name, values in further.items()},
        }
        graph.add_nodes_from([(ids[code], {"label": labels[code], **ours, **properties})])
    links = zip(low.tolist(), high.tolist(), weights.tolist(), strict=True)
    graph.add_weighted_edges_from((ids[a], ids[b], value) for a, b, value in links)
    document = io.BytesIO()
    (_write_gexf if kind == ".gexf" else _write_graphml)(graph, document)
    write_atomically(path, document.getvalue())


def _weights_to_write(system: SetSystem, cover: Cover, weight: str | None) -> Floats | None:
    if weight is not None:
        return edge_weights(system, weight)
    weights = edge_weights(system, weight_of_cover(system, as_system(cover)))
    if weight_of(as_system(cover)) is None:
        warn_of_unused_weights(system, "in the file each hyperedge weighs 1")
    return weights


def _about_memberships(
    system: SetSystem, cover: Cover, memberships: Rows, is_picture: bool
) -> dict[str, list[Any]]:
    """Give further attributes, each with a value for every node."""
    first_entry = np.where(memberships.sizes > 0, memberships.indptr[:-1], -1)
    main = np.append(memberships.indices, -1)[first_entry]
    is_added = np.append(are_added(cover, system, memberships), False)[first_entry]
    names = community_names(as_system(cover))
    found: dict[str, list[Any]] = {}
    if as_system(cover).incidence_table is not None:
        found["added"] = is_added.tolist()
    if is_picture:
        with collected_warnings(), suppress(LimitError):  # the weights have given their warnings
            description = describe_cover(*with_weights_of_cover(as_system(cover), system), cover)
            names = (
                dict(enumerate(distinct_names(description.top_members(N_CANDIDATES), 70))) | names
            )
        found["viz"] = _looks(system, cover, main, is_added)
    if names:
        found["community_name"] = [_as_text(names.get(index, "")) for index in main.tolist()]
    return found


def _looks(system: SetSystem, cover: Cover, main: Ints, is_added: Mask) -> list[dict[str, Any]]:
    """Give each node its colour and, where a picture could be laid out, its position."""
    colours = np.vstack([colours_by_id(cover), _GREY])[main, :3]
    colours[is_added] = paler(colours[is_added])
    looks: list[dict[str, Any]] = [
        {"color": {"r": r, "g": g, "b": b, "a": 1.0}}
        for r, g, b in np.round(255 * colours).astype(int).tolist()
    ]
    with collected_warnings(), suppress(LimitError):
        xy = layout(make_scene(system, cover), np.random.default_rng(0))
        xy *= _ROOM_OF_A_NODE * np.sqrt(len(xy)) / (np.abs(xy).max(initial=0) or 1)
        for look, (x, y) in zip(looks, xy.round(2).tolist(), strict=True):
            look["position"] = {"x": x, "y": y, "z": 0.0}
    return looks


def _write_gexf(graph: "nx.Graph[str]", document: io.BytesIO) -> None:
    """NetworkX gives the graph a name, which the schema does not allow."""
    writer: Any = GEXFWriter()
    writer.add_graph(graph)
    writer.graph_element.attrib.pop("name", None)
    writer.write(document)


def _write_graphml(graph: "nx.Graph[str]", document: io.BytesIO) -> None:
    """NetworkX writes Python's True and False, which are no booleans in XML."""
    writer: Any = nx.GraphMLWriter()
    writer.add_graph_element(graph)
    booleans = {x.get("id") for x in writer.xml.iter("key") if x.get("attr.type") == "boolean"}
    for element in writer.xml.iter("data"):
        if element.get("key") in booleans:
            element.text = element.text.lower()
    writer.dump(document)


def _as_text(value: object) -> str:
    return _NOT_IN_XML.sub(lambda match: ascii(match[0])[1:-1], str(value))


def _made_distinct(
    names: list[str], taken: Iterable[str] = (), key: Callable[[str], str] = str
) -> list[str]:
    """No two have one ``key``. The int 1 and the text "1", for one, must stay two nodes."""
    used = set(taken)
    others = set(map(key, names))
    distinct = []
    for name in names:
        candidate = name
        while key(candidate) in used or (candidate != name and key(candidate) in others):
            candidate += "_"
        used.add(key(candidate))
        distinct.append(candidate)
    return distinct


def _plain_properties(system: SetSystem, ours: Iterable[str]) -> list[dict[str, Any]]:
    """Both formats take one type for each attribute."""
    records: list[dict[str, Any]] = [{} for _ in range(system.n_nodes)]
    if (table := system.node_table) is None:
        return records
    # Cytoscape compares the names of columns in lower case.
    names = _made_distinct(list(map(_as_text, table.columns)), [*_TAKEN, *ours], str.lower)
    for name, (_, column) in zip(names, table.items(), strict=True):
        present = column.dropna()
        values = list(map(plain, present.tolist()))
        kinds = set(map(type, values))
        number = float if float in kinds else int
        fits = kinds <= {int, float} and all(abs(value) < 2**53 for value in values)
        convert: Any = bool if kinds == {bool} else number if fits else _as_text
        for row, value in zip(present.index, values, strict=True):
            records[row][name] = convert(value)
    return records
