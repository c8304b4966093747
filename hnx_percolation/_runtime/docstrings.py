"""Text that several docstrings share, so that it is written once."""

import inspect
import re
import textwrap
from collections.abc import Callable
from typing import Any, TypeVar

Documented = TypeVar("Documented", bound=Callable[..., Any])

_SHARED = {
    "H": """
        H : Hypergraph, EdgeList, Graph, mapping or iterable of iterables
            The hypergraph. A mapping goes from the id of each hyperedge to its nodes. Each link of
            a NetworkX graph is a hyperedge of two. H is not changed.""",
    "cover": """
        cover : Cover, Hypergraph or iterable of iterables
            The communities. A Hypergraph has one hyperedge for each.""",
    "seed": """
        seed : int, numpy.random.Generator or None, default {}
            The source of randomness. The same int gives the same result, and None a new one.""",
    "n_jobs": """
        n_jobs : int, default 1
            The number of {} to use, or -1 for one on each core. The result is the same.""",
    "progress": """
        progress : bool, optional
            Whether to show progress. By default, long runs do in a terminal or a notebook.""",
    "weight": """
        weight : str, optional
            What a hyperedge weighs. ``"count"`` is how often it occurs, and ``"log-count"`` is
            1 + ln of that. Any other name is a property of the hyperedges. By default every
            occurrence of a hyperedge counts, whereas ``mixture_communities`` counts a repeated
            hyperedge once.""",
    "tidying": """
        min_edges : int, default 1
            Drop each community that fewer distinct hyperedges made. 2 drops those that are a
            single hyperedge.
        merge : float, optional
            Then merge near-copies. From the largest down, a community joins the most similar
            larger one that has joined no other, if their Jaccard similarity is at least this.
            It is above 0 and at most 1, and 0.5 is a good start. By default nothing is merged.
        min_nodes : int, default 1
            Last, drop each community that has fewer nodes.""",
    "properties": """
        properties : list of str, optional
            Properties of the hyperedges or the nodes by which to describe each community. Numbers,
            dates and durations give their median, also where they are written as text. Other text
            gives its most distinctive values, and a cell may hold several, as a list or joined by
            semicolons. Missing values are left out. A name that both have means that of the
            hyperedges.""",
    "ax": """
        ax : matplotlib.axes.Axes, optional
            Where to draw. By default, in a new figure.""",
    "pos": """
        pos : mapping, optional
            ``{node: (x, y)}``, such as ``community_layout`` gives. By default a layout is made.""",
    "only": """
        only : iterable of int or str, optional
            The communities to draw, each as an index or an id such as ``"c3"``. All other nodes
            are left out. By default all are drawn.""",
    "colors": """
        colors : list or mapping, optional
            A Matplotlib colour for each community, in order or by index or id.""",
    "names": """
        names : mapping or Series, optional
            A name for each community, by index or by an id such as ``"c3"``. The others are named
            by their top members.""",
    "labels": """
        labels : bool or mapping, optional
            Whether to label the nodes, or ``{node: text}`` for those to label. By default they
            are labelled if there are at most 100. Otherwise the large communities are named, as
            they also are with a mapping of over 500 nodes. Where labels would collide, those of
            the nodes in fewer hyperedges are left out.""",
    "projection_style": """
        node_size : float or mapping, optional
            The area of a node in square points, as in NetworkX, or ``{node: area}``.
        unassigned : bool, default True
            Whether to draw the nodes that are in no community.
        links : bool, default True
            Whether to draw the links.""",
    "legend": """
        legend : bool, default True
            Whether to list the communities beside the picture.""",
    "same_kind": """
        Returns
        -------
        EdgeList or hypernetx.Hypergraph
            An ``EdgeList`` if H is one, and otherwise a Hypergraph.""",
    "page": """
        edge_label : str or bool, optional
            A property that names the hyperedges, such as a title, or True for their ids. The search
            then finds them too. By default they are shown as their members.
        title : str, optional
            The heading of the page, and of the pictures that are saved from it.
        nouns : tuple of str, default ("nodes", "hyperedges")
            What your nodes and hyperedges are, in the plural, such as ``("actors", "films")``.""",
    "cliques": """
        k : int
            The size of the cliques, at least 2.
        engine : {"fast", "networkx"}, default "fast"
            ``"fast"`` needs no list of cliques. ``"networkx"`` calls ``k_clique_communities``,
            which does, and so cannot take most real data. Both give the same cover.
        max_cliques : int, optional
            A bound on the maximal cliques. By default it is 500,000 for ``"networkx"``, and
            ``"fast"`` has none. That engine counts them only once it keeps more cliques itself.
        max_pairs : int, optional
            The most links in the projection. By default it is 5 million for ``"networkx"``, and
            what fits in memory for ``"fast"``.
        max_comparisons : int, default 50000000
            The most comparisons of two cliques that NetworkX may make.""",
    "two_covers": """
        a, b : Cover, Hypergraph or iterable of iterables
            The two covers. A Hypergraph has one hyperedge for each community.""",
    "all_nodes": """
        nodes : iterable, optional
            All nodes. By default, those that either cover knows.""",
    "axes": """
        Returns
        -------
        matplotlib.axes.Axes
            The axes that hold the picture.""",
    "found_cover": """
        Returns
        -------
        Cover
            The communities, largest first. Its ``parameters`` find it again.""",
    "picture_limits": """
        Raises
        ------
        LimitError
            Past 50,000 nodes, 300,000 memberships or 5 million links.""",
    "comparison_problems": """
        Raises
        ------
        LimitError
            If so many communities overlap that the exact score is out of reach.

        Warns
        -----
        UserWarning
            If the two covers have no node in common.""",
    "near_copies_limit": """
        Raises
        ------
        LimitError
            If the cover has thousands of near-copies of a giant community.""",
    "size_range": """
        low, high : int
            The least and the greatest size, both included.""",
    "size_distribution": """
        Returns
        -------
        dict
            The probability of each size.""",
    "paper": """
        Kovács, Benedek and Palla, "Community detection in hypergraphs through hyperedge
        percolation", arXiv:2504.15213.""",
}
_PLACEHOLDER = re.compile(r"^( *)\{([A-Za-z_]+)(?:: (.+))?\}$", re.MULTILINE)
_HEADING = re.compile(r"\n\n(?=[A-Z][A-Za-z ]+\n-+\n)")
_ORDER = ("Parameters", "Returns", "Raises", "Warns", "See Also", "Notes", "References", "Examples")


def with_shared_text(function: Documented) -> Documented:
    """Replace each line such as ``{H}`` or ``{seed: 0}`` of a docstring by the shared text."""

    def text(match: re.Match[str]) -> str:
        indent, name, detail = match.groups()
        block = textwrap.dedent(_SHARED[name]).strip().replace("{}", detail or "")
        return textwrap.indent(block, indent)

    function.__doc__ = function.__doc__ and _PLACEHOLDER.sub(text, function.__doc__)
    return function


def hypergraph_version_of(source: Callable[..., Any]) -> Callable[[Documented], Documented]:
    """Complete a docstring, which has only a summary and examples, from that of ``source``."""

    def complete(function: Documented) -> Documented:
        if not (function.__doc__ and source.__doc__):  # python -OO drops them
            return function
        summary, own = _sections(function.__doc__)
        introduction, shared = _sections(source.__doc__)
        if "\nCover\n" in shared["Returns"]:
            kind = "a Cover"
            result = (
                'One hyperedge for each community, named ``"c0"``, ``"c1"``, … from the largest '
                "down.\n    Each has the property ``size``. The Hypergraph has ``method`` and "
                "``parameters``."
            )
        else:
            kind, result = "an EdgeList", "The hyperedges, with their ids and all properties."
        raises = shared.get("Raises", "Raises\n------")
        sections = shared | {
            "Returns": f"Returns\n-------\nhypernetx.Hypergraph\n    {result}",
            "Raises": f"{raises}\nLimitError\n    If the result has over 5 million incidences.",
            "See Also": "See Also\n--------\n"
            f"{source.__name__} : The same as {kind}, which is much quicker to make.",
        }
        sections |= own
        parts = [summary, introduction.partition("\n\n")[2], *map(sections.get, _ORDER)]
        function.__doc__ = "\n\n".join(filter(None, parts)) + "\n"
        return function

    return complete


def _sections(docstring: str) -> tuple[str, dict[str, str]]:
    introduction, *sections = _HEADING.split(inspect.cleandoc(docstring))
    return introduction, {section.partition("\n")[0]: section for section in sections}
