"""The files of other tools, whose lines would be taken for hyperedges. Each gets advice."""

import inspect
import re
from collections.abc import Callable
from typing import Any, NamedTuple

import networkx as nx

from ..._runtime.advice import option_text
from .._files import kind_of
from .._text.rows import TextFile

_START_LENGTH = 5000  # characters, in which a format shows itself
_BLANK_LINES = 5  # that may follow the counted ones

_NETWORKX_HEADER = r"#.*\n# GMT \w+ \w+ +\d+ [\d:]{8} \d+\n#"
_COUNTS = r"(%.*\n)*[ \t]*(?P<counts>\d{1,10}([ \t]+\d{1,10}){FURTHER})[ \t]*\n"
_NO_DESCRIPTION = r"(?i:na|n/a|null|none|https?://[^\t\n]*|)"
# The code that gives the fields of each line that is no comment.
_ROWS = 'rows = [line.split() for line in open(path) if line[0] != "%"]'


class _Tool(NamedTuple):
    """A format, known by its suffix or its start. Advice of None says that it is not one."""

    what: str
    advice: str | Callable[[TextFile, Any], str | None]  # from the file and the match of its start
    start: str
    suffix: str | None = None


def refuse_other_tools_file(file: TextFile) -> None:
    start = file.text[:_START_LENGTH]
    for tool in _TOOLS:
        match = re.match(tool.start, start)
        if match or kind_of(file.path) == tool.suffix:
            way = tool.advice if isinstance(tool.advice, str) else tool.advice(file, match)
            if way is not None:
                raise file.error(None, f"this is {tool.what}. {way or 'It has no reader here.'}")


def _by_networkx(reader: str) -> str:
    return f"Load it with networkx.{reader}, and pass the graph."


def _pajek_graph(file: TextFile, match: Any) -> str:
    """NetworkX loses links of a list of neighbours, and igraph those after a blank line."""
    sections = set(re.findall(r"(?m)^\*(\w+)", file.text.lower()))
    sections -= {"network", "vertices", "edges", "arcs"}
    if not sections and re.match(r"\s*\d+[ \t]+\S", file.text[match.end() :]):  # it has labels
        return _by_networkx("read_pajek")
    is_safe = sections <= {"edgeslist", "arcslist"} and not re.search(r"\n\s*\n\s*\S", file.text)
    return _BY_IGRAPH.format("Read_Pajek(path)") if is_safe else ""


def _gml(file: TextFile, _: Any) -> str:
    has_labels = re.search(r"\bnode\s*\[[^][]*\blabel\s", file.text)
    return _by_networkx("read_gml" if has_labels else 'read_gml(path, label="id")')


def _graphml(file: TextFile, _: Any) -> str:
    return "" if "<hyperedge" in file.text else _by_networkx("read_graphml")


def _pajek_partition(file: TextFile, match: Any) -> str | None:
    labels = 'numpy.loadtxt(path, int, comments=["*", "%"])'
    way = f"Call Cover.from_labels({labels}, range(1, {int(match['n']) + 1}))."
    return None if "*" in file.text[match.end() :] else way


def _labels_by_line(file: TextFile, _: Any) -> str | None:
    labels = file.text.split()
    is_one_a_line = len(labels) <= file.text.count("\n") + 1
    if not (file.is_cover and is_one_a_line and len(set(labels)) < len(labels)):
        return None
    return (
        f"Call Cover.from_labels(numpy.loadtxt(path, int), range(1, {len(labels) + 1})). For nodes "
        "that are counted from 0, leave the range out."
    )


def _counted_rows(file: TextFile, match: Any, at: int) -> tuple[list[int], list[list[str]]] | None:
    """The first line's counts and the rows below, if there are about as many as one count says."""
    counts = list(map(int, match["counts"].split()))
    body = file.text[match.end() :]
    n_further = counts[1] if at else 0  # PaToH may give each node's weight a line
    n_lines = body.count("\n") - body.count("%")
    if not counts[at] - 1 <= n_lines <= counts[at] + n_further + _BLANK_LINES:
        return None
    rows = [line.split() for line in body.split("\n") if not line.startswith("%")]
    is_numeric = all(re.fullmatch("[0-9]{1,18}", cell) for row in rows for cell in row)
    return (counts, rows) if is_numeric and counts[at] > 1 else None


def _metis(file: TextFile, match: Any) -> str | None:
    """Row i has the neighbours of node i, perhaps after its weights and each with a weight."""
    if not (found := _counted_rows(file, match, 0)):
        return None
    counts, rows = found
    n_nodes, n_links, mode, n_weights, *_ = *counts, 0, 0
    first = (mode // 100 % 10 > 0) + (mode // 10 % 10 > 0) * max(n_weights, 1)
    step = 1 + (mode % 10 > 0)
    links = {(a, int(b)) for a, row in enumerate(rows, 1) for b in row[first::step]}
    is_symmetric = links == {link[::-1] for link in links}
    if any(rows[n_nodes:]) or not (is_symmetric and 0 < len(links) == 2 * n_links):
        return None
    return (
        f"Take {_ROWS}, and pass [(a, int(b)) for a, row in enumerate(rows[1:], 1) "
        f"for b in row[{first}::{step}] if a < int(b)]."
    )


def _patoh(file: TextFile, match: Any) -> str | None:
    """Recognise PaToH's format, in which hyperedges and nodes may have weights."""
    if not (found := _counted_rows(file, match, 2)):
        return None
    counts, rows = found
    base, _, n_edges, n_incidences, mode, *_ = *counts, 0
    first = int(mode >= 2)
    if base > 1 or sum(len(row[first:]) for row in rows[:n_edges]) != n_incidences:
        return None
    edges = f"[list(map(int, row[{first}:])) for row in rows[1:{n_edges + 1}]]"
    return f"Take {_ROWS}, and pass {edges}."


def _sif(file: TextFile, _: Any) -> str | None:
    if kind_of(file.path) != ".sif" and not re.search(r"(?m)^(\S+[ \t]+){3}\S", file.text):
        return None  # it is a plain table of three columns
    mark = '"\\t"' if "\t" in file.text else ""
    return (
        f"Take rows = [line.strip().split({mark}) for line in open(path)], and pass "
        "[(row[0], node) for row in rows for node in row[2:]]."
    )


def _gene_sets(file: TextFile, _: Any) -> str | None:
    """The second field is no description, or is the only one that has several words."""
    lines = file.text[: 20 * _START_LENGTH].split("\n")[:-1]
    rows = [line.split("\t") for line in lines if line.strip()]
    if kind_of(file.path) == ".gmt" or min(map(len, rows), default=0) < 3:
        return None
    genes = {cell for row in rows for cell in row[2:]}
    are_named = len({row[0] for row in rows} - genes) == len(rows)
    is_ragged = len({len(list(filter(None, row))) for row in rows}) > 1
    are_words = all(" " in row[1] for row in rows) and not any(" " in gene for gene in genes)
    are_words &= " " not in rows[0][0]  # or that row may be a header
    are_described = are_words or all(re.fullmatch(_NO_DESCRIPTION, row[1]) for row in rows)
    return (
        f"Pass {option_text(format='gmt')}." if are_named and is_ragged and are_described else None
    )


def _infomap(_: TextFile, match: Any) -> str:
    names = match["names"].split()
    node = names.index("node_id") if "node_id" in names else 0
    return f"Pass {option_text(edge_col=1, node_col=node)}, which leaves the flows out."


def _edge_list(_: TextFile, match: Any) -> str:
    links = option_text(node_col=[0, 1], delimiter=match["delimiter"])
    return f"{_by_networkx('read_edgelist')} For the links alone, pass {links}."


def _dimacs(_: TextFile, match: Any) -> str:
    n_above = match[0].count("\n")
    return f"For its links, pass {option_text(node_col=[1, 2], skip_lines=n_above)}."


def _graph_in_json(file: TextFile, _: Any) -> str:
    text = file.text
    way = "Load it with json, call networkx.{}, and pass the graph."
    if re.search(r'"adjacency"\s*:\s*\[', text):
        return way.format("adjacency_graph(data)")
    # Releases of NetworkX differ in their name for the links.
    key = "links" if re.search(r'"links"\s*:\s*\[', text) else "edges"
    argument = "edges" if "edges" in inspect.signature(nx.node_link_graph).parameters else "link"
    return way.format(f'node_link_graph(data, {argument}="{key}")')


def _ucinet(file: TextFile, _: Any) -> str:
    """Below its header, a two-mode file or a list of links has one of our own layouts."""
    data = re.search(r"(?im)^.*\bdata\s*:[ \t]*$", file.text)
    header = file.text[: data.end()].lower() if data else ""
    has_two_modes = re.search(r"\bnr\s*=", header)
    options: dict[str, Any]
    if "edgelist" in header:  # a third column may have the weights
        options = {"edge_col": 1, "node_col": 0} if has_two_modes else {"node_col": [0, 1]}
    elif has_two_modes:
        options = {"format": "memberships" if "nodelist" in header else "matrix"}
    else:
        return ""
    options["skip_lines"] = header.count("\n") + 1
    advice = f"Pass {option_text(**options)} to read its data."
    if "embedded" in header:
        return advice
    first = 0 if options.get("format") == "matrix" else 1
    return f"{advice} The nodes are then numbered in the order of their labels, from {first}."


_PAJEK = r"(?i)(%.*\n|\*(network|partition).*\n|\s)*\*vertices[ \t]+(?P<n>\d{1,18})"
_DIMACS = r"(c\b.*\n|\n)*p[ \t]+\w+[ \t]+\d+[ \t]+\d+[ \t]*\n(c\b.*\n|\n)*(?=[ae][ \t]+\d)"
_MULTILINE = rf"{_NETWORKX_HEADER}.*\n(.*[ \t,;]0\n)*.*[ \t,;]\d+\n.*\{{.*\}}\n"
# A first line that ends in a printed dict, as "0 1 {'weight': 4}" does.
_EDGE_LIST = r"(#.*\n|\n)*[^{#\s][^{\n]*[^{\s:](?P<delimiter>[ \t,;])\{('.*': .*)?\}[ \t]*(\n|$)"
_FOR_GMX = (
    'Take table = pandas.read_csv(path, sep="\\t", skiprows=[1], keep_default_na=False), and pass '
    "{name: filter(None, genes) for name, genes in table.items()}."
)
_BY_IGRAPH = (
    'Load it with igraph.Graph.{}.to_networkx(vertex_attr_hashable="name"), and pass the graph.'
)
_FOR_MCL = (
    'Take rows = open(path).read().split("begin")[1].split("$")[:-1], and pass '
    '[[int(cell.split(":")[0]) for cell in row.split()[1:]] for row in rows].'
)

# The first that fits counts.
_TOOLS = (
    _Tool("a Pajek partition", _pajek_partition, _PAJEK + r"(\s*\n[ \t]*\d+){2}[ \t]*(\n|$)"),
    _Tool("a Pajek file", _pajek_graph, _PAJEK),
    _Tool("a DIMACS graph", _dimacs, _DIMACS),
    _Tool("GML", _gml, r"(#.*\n|Creator .*\n|Version .*\n|\s)*graph\s*\[\s"),
    _Tool("GraphML", _graphml, r"(?s)(?=\s*<).*<graphml\b"),
    _Tool("GEXF", _by_networkx("read_gexf"), r"(?s)(?=\s*<).*<gexf\b"),
    _Tool("a multiline adjacency list", _by_networkx("read_multiline_adjlist"), _MULTILINE),
    _Tool("NetworkX's adjacency list", _by_networkx("read_adjlist"), _NETWORKX_HEADER),
    _Tool("a graph in JSON", _graph_in_json, r'\s*\{\s*"directed":\s*\w+,\s*"multigraph":'),
    _Tool("a UCINET DL file", _ucinet, r"(?i)\s*dl[\s,]+(n|nr|nc|nm|format)\s*="),
    _Tool("NetworkX's edge list with attributes", _edge_list, _EDGE_LIST),
    _Tool("Cytoscape's SIF", _sif, r"(\S+[ \t]+p[pd][ \t]+\S.*\n){3}", ".sif"),
    _Tool("GMX, with a gene set in each column", _FOR_GMX, r".+\t.+\n(?i:na(\tna)+)\n", ".gmx"),
    _Tool("a list of gene sets with descriptions", _gene_sets, r"(\s*\S[^\t\n]*\t.*\t.*\n){2}"),
    _Tool("a METIS graph", _metis, _COUNTS.replace("FURTHER", "1,3")),
    _Tool("a PaToH hypergraph", _patoh, _COUNTS.replace("FURTHER", "3,5")),
    _Tool(
        "an LGL graph",
        _BY_IGRAPH.format("Read_Lgl(path, directed=False)"),
        r"(# \S+\n([^#\s]+( [\d.e-]+)?\n)+(# \S+\n)*?){3}",
        ".lgl",
    ),
    _Tool("a graph in MCL's native format", "", r"(?s)(#[^\n]*\n|\s)*\(mclheader.*?\s(\d+)x\2\b"),
    _Tool("MCL's native format", _FOR_MCL, r"(#.*\n|\s)*\(mclheader"),
    _Tool("Infomap's modules", _infomap, r"(#.*\n)*?# (?P<names>\w+ (module|cluster)\w* flow.*)\n"),
    _Tool("a partition, with one node's class on each line", _labels_by_line, r"(-?\d+ *\n){3}"),
)
