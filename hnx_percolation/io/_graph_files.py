"""Files of graphs. NetworkX reads them, so they get an error that names its reader."""

import re
from pathlib import Path

from ._files import format_error

_START_LENGTH = 5000  # characters, in which a format shows itself

# For each format, the pattern of its start and NetworkX's reader.
_FORMATS = {
    "a Pajek file": (r"(?i)(%.*\n|\*network.*\n|\s)*\*vertices\s+\d", "read_pajek"),
    "GML": (r"(#.*\n|Creator .*\n|Version .*\n|\s)*graph\s*\[\s", "read_gml"),
    "GraphML": (r"(?s)(?=\s*<).*<graphml\b", "read_graphml"),
    "GEXF": (r"(?s)(?=\s*<).*<gexf\b", "read_gexf"),
    "a graph in node-link JSON": (r'\s*\{\s*"directed":\s*\w+,\s*"multigraph":', "node_link_graph"),
    "NetworkX's adjacency list": (r"#.*\n# GMT \w+ \w+ +\d+ [\d:]{8} \d+\n#", "read_adjlist"),
}
# A first line that ends in a printed dict, as "0 1 {'weight': 4}" does.
_EDGE_LIST = re.compile(
    r"(#.*\n|\n)*[^{#\s][^{\n]*[^{\s:](?P<delimiter>[ \t,;])\{('.*': .*)?\}[ \t]*(\n|$)"
)


def refuse_graph_file(path: Path, text: str) -> None:
    """Raise if the text is a graph, whose lines would otherwise be taken for hyperedges."""
    start = text[:_START_LENGTH]
    for name, (sign, reader) in _FORMATS.items():
        if re.match(sign, start):
            way = f"Load it with networkx.{reader}, and pass the graph."
            raise format_error(path, None, f"this is {name}, which is not read here. {way}")
    if edge_list := _EDGE_LIST.match(start):
        raise format_error(
            path,
            None,
            "this is NetworkX's edge list with attributes. Load it with networkx.read_edgelist, "
            "and pass the graph. For the links alone, pass node_col=[0, 1], "
            f"delimiter={edge_list['delimiter']!r}.",
        )
