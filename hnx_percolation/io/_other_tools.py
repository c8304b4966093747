"""Files of graphs. NetworkX reads them, so they get an error that names its reader."""

import inspect
import re
from pathlib import Path
from typing import Any

import networkx as nx

from .._runtime.advice import spelled
from ._files import format_error

_START_LENGTH = 5000  # characters, in which a format shows itself

_NETWORKX_HEADER = r"#.*\n# GMT \w+ \w+ +\d+ [\d:]{8} \d+\n#"

# For each format, the pattern of its start and NetworkX's reader.
_FORMATS = {
    "a Pajek file": (r"(?i)(%.*\n|\*network.*\n|\s)*\*vertices\s+\d", "read_pajek"),
    "GML": (r"(#.*\n|Creator .*\n|Version .*\n|\s)*graph\s*\[\s", "read_gml"),
    "GraphML": (r"(?s)(?=\s*<).*<graphml\b", "read_graphml"),
    "GEXF": (r"(?s)(?=\s*<).*<gexf\b", "read_gexf"),
    "NetworkX's multiline adjacency list": (
        rf"{_NETWORKX_HEADER}.*\n(.*[ \t,;]0\n)*.*[ \t,;]\d+\n.*\{{.*\}}\n",
        "read_multiline_adjlist",
    ),
    "NetworkX's adjacency list": (_NETWORKX_HEADER, "read_adjlist"),
}
_GRAPH_IN_JSON = re.compile(r'\s*\{\s*"directed":\s*\w+,\s*"multigraph":')
_UCINET = re.compile(r"(?i)\s*dl[\s,]+(n|nr|nc|nm|format)\s*=")
_PAJEK_PARTITION = re.compile(
    r"(?i)(%.*\n|\*partition.*\n|\s)*\*vertices[ \t]+(?P<n>\d{1,18})(\s*\n[ \t]*\d+){2}[ \t]*(\n|$)"
)
_DIMACS = re.compile(
    r"(c\b.*\n|\n)*p[ \t]+\w+[ \t]+\d+[ \t]+\d+[ \t]*\n(c\b.*\n|\n)*(?=[ae][ \t]+\d)"
)
# A first line that ends in a printed dict, as "0 1 {'weight': 4}" does.
_EDGE_LIST = re.compile(
    r"(#.*\n|\n)*[^{#\s][^{\n]*[^{\s:](?P<delimiter>[ \t,;])\{('.*': .*)?\}[ \t]*(\n|$)"
)


def refuse_graph_file(path: Path, text: str) -> None:
    """Raise if the text is a graph, whose lines would otherwise be taken for hyperedges."""
    start = text[:_START_LENGTH]
    if (partition := _PAJEK_PARTITION.match(start)) and "*" not in text[partition.end() :]:
        labels = 'numpy.loadtxt(path, int, comments=["*", "%"])'
        way = f"Call Cover.from_labels({labels}, range(1, {int(partition['n']) + 1}))."
        raise format_error(path, None, f"this is a Pajek partition, which is not read here. {way}")
    if dimacs := _DIMACS.match(start):
        options = spelled(node_col=[1, 2], skip_lines=dimacs[0].count("\n"))
        raise format_error(path, None, f"this is a DIMACS graph. For its links, pass {options}.")
    for name, (sign, reader) in _FORMATS.items():
        if re.match(sign, start):
            way = f"Load it with networkx.{reader}, and pass the graph."
            raise format_error(path, None, f"this is {name}, which is not read here. {way}")
    if _GRAPH_IN_JSON.match(start):
        way = f"Load it with json, call {_json_reader(text)}, and pass the graph."
        raise format_error(path, None, f"this is a graph in JSON, which is not read here. {way}")
    if _UCINET.match(start):
        raise format_error(path, None, f"this is a UCINET DL file. {_ucinet_advice(text)}")
    if edge_list := _EDGE_LIST.match(start):
        raise format_error(
            path,
            None,
            "this is NetworkX's edge list with attributes. Load it with networkx.read_edgelist, "
            "and pass the graph. For the links alone, pass "
            f"{spelled(node_col=[0, 1], delimiter=edge_list['delimiter'])}.",
        )


def _json_reader(text: str) -> str:
    if re.search(r'"adjacency"\s*:\s*\[', text):
        return "networkx.adjacency_graph(data)"
    # Releases of NetworkX differ in their name for the links.
    key = "links" if re.search(r'"links"\s*:\s*\[', text) else "edges"
    argument = "edges" if "edges" in inspect.signature(nx.node_link_graph).parameters else "link"
    return f'networkx.node_link_graph(data, {argument}="{key}")'


def _ucinet_advice(text: str) -> str:
    """Below its header, a two-mode file or a list of links has one of our own layouts."""
    data = re.search(r"(?im)^.*\bdata\s*:[ \t]*$", text)
    header = text[: data.end()].lower() if data else ""
    has_two_modes = re.search(r"\bnr\s*=", header)
    options: dict[str, Any]
    if "edgelist" in header:  # a third column may have the weights
        options = {"edge_col": 1, "node_col": 0} if has_two_modes else {"node_col": [0, 1]}
    elif has_two_modes:
        options = {"format": "memberships" if "nodelist" in header else "matrix"}
    else:
        return "Load it with igraph.Graph.Read_DL(path).to_networkx(), and pass the graph."
    options["skip_lines"] = header.count("\n") + 1
    advice = f"Pass {spelled(**options)} to read its data."
    if "embedded" in header:
        return advice
    first = 0 if options.get("format") == "matrix" else 1
    return f"{advice} The nodes are then numbered in the order of their labels, from {first}."
