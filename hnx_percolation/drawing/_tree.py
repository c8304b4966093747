"""A dendrogram of the top of a community tree."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.ticker import LogLocator

from .._algorithms.hierarchy.cuts import Cutter
from .._runtime.checks import describe
from .._sparse.rows import Ints, united
from ..analysis._description import Description, describe_cover, describe_rows
from ..community._tree import CommunityTree
from ..core._cover import Cover
from ..core._display import short_label
from ..core._edgelist import HypergraphLike, as_system
from ..core._weights import with_weights_of_cover
from ._labels import checked_names, on_top
from ._names import N_CANDIDATES, distinct_names, joined
from ._style import LITERAL, axes, palette

MAX_LEAVES = 40
_MAX_BRANCHES = 8
_INCHES_OF_TREE = 5
_GREY = (0.45, 0.45, 0.45, 1.0)


def draw_community_tree(
    H: HypergraphLike,
    tree: CommunityTree,
    *,
    ax: Axes | None = None,
    names: Mapping[Any, Any] | None = None,
) -> Axes:
    """Draw a dendrogram, with its leaves and its main branches named by their top members.

    The further left two branches join, the less they meet. Past 40 leaves, the picture shows
    ``tree.cut(40)``, and the title says so.

    Parameters
    ----------
    H : Hypergraph, EdgeList, Graph, mapping or iterable of iterables
        The hypergraph. A mapping goes from the id of each hyperedge to its nodes. Each link of
        a NetworkX graph is a hyperedge of two. H is not changed.
    tree : CommunityTree
        What ``community_tree`` returned.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, in a new figure.
    names : mapping or Series, optional
        A name for each community, by index or by an id such as ``"c3"``. The others have
        the cover's own ``name``, or else are named by their top members.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that hold the picture.

    Raises
    ------
    TypeError
        If ``tree`` is something else.

    See Also
    --------
    community_tree : Makes the tree.

    Examples
    --------
    >>> H = [[1, 2], [3, 4], [5, 6], [2, 3], [1, 4], [4, 5]]
    >>> ax = hp.draw_community_tree(H, hp.community_tree(H, H[:3]))
    >>> [label.get_text() for label in ax.get_yticklabels()]
    ['c0 (2): 1, 2', 'c1 (2): 3, 4', 'c2 (2): 5, 6']
    """
    if not isinstance(tree, CommunityTree):
        raise TypeError(f"tree must be what community_tree(H, cover) gives, got {describe(tree)}.")
    system, weights = with_weights_of_cover(as_system(tree.cover), as_system(H))
    given = checked_names(names, tree.cover)
    count = min(len(tree.cover), MAX_LEAVES)
    is_own_figure = ax is None
    ax = axes(ax, (11, 1.5 + 0.22 * max(count, 8)))
    if not count:
        return ax
    cutter = Cutter(tree._hierarchy)
    group = cutter.cut(count)
    branch = cutter.cut(int(np.clip(count // 3, 1, _MAX_BRANCHES)))
    order, joins = _top_of(tree, group)
    if count < len(tree.cover):
        n_left = np.count_nonzero(group < 0)
        left_out = f", less {n_left:,} in small unconnected parts" if n_left else ""
        ax.set_title(f"{len(tree.cover):,} communities in {count} groups{left_out}")

    # Each cluster's place, its main branch or -1, and how many leaves of the picture it has.
    lowest = min((height for *_, height in joins), default=1.0) / 1.3
    main = np.full(count, -1)
    main[group[group >= 0]] = branch[group >= 0]
    places = {leaf: (lowest, float(row), main[leaf], 1) for row, leaf in enumerate(order)}
    colours = palette(branch.max() + 1)
    lines = []
    line_colours = []
    tips = {}
    for a, b, height in joins:
        xa, ya, in_a, na = places[a]
        xb, yb, in_b, nb = places.pop(b)
        places[a] = (height, (ya + yb) / 2, in_a if in_a == in_b else -1, na + nb)
        for x, y, own in ((xa, ya, in_a), (xb, yb, in_b)):
            lines += [[(x, y), (height, y)], [(height, y), places[a][:2]]]
            line_colours += [colours[at] if at >= 0 else _GREY for at in (own, places[a][2])]
        if in_a == in_b >= 0:
            tips[in_a] = places[a][:2]
    ax.add_collection(LineCollection(lines, colors=line_colours, linewidths=1.6, gid="branches"))

    names_of = partial(_names, describe_cover(system, weights, tree.cover), tree.cover, given)
    of_leaves = names_of(group, 4)
    ax.set_yticks(range(count), [of_leaves[leaf] for leaf in order], fontsize=8, **LITERAL)
    branch_names = names_of(branch, 2) if branch.max() > 0 else []
    if branch_names:
        for at, tip in tips.items():
            style = {"ha": "right", "va": "bottom", "color": 0.7 * colours[at][:3], **on_top()}
            style["in_layout"] = True  # so that the figure makes room for a long name
            text = branch_names[at].partition(": ")[2]
            ax.annotate(
                text, tip, (-3, 2), textcoords="offset points", fontsize=8, weight="bold", **style
            )
    highest = max((height for *_, height in joins), default=2.0)
    ax.set(
        xscale="log", xlim=(highest * (highest / lowest) ** 0.25, lowest), ylim=(count - 0.4, -0.9)
    )
    ax.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if highest < 100 * lowest else (1,)))
    ax.xaxis.set_major_formatter("{x:g}")
    ax.xaxis.set_minor_formatter("")
    ax.set_xlabel("distance (at 1, branches meet as often as by chance)")
    ax.tick_params(axis="y", length=0, labelleft=False, labelright=True)
    ax.spines[["left", "top", "right"]].set_visible(False)
    if is_own_figure:
        _widen_for_names(ax)
    return ax


def _widen_for_names(ax: Axes) -> None:
    """Widen the figure until the longest names of a leaf and of a branch fit beside the tree."""
    figure: Any = ax.figure
    pixels = sum(
        max((text.get_window_extent().width for text in texts), default=0)
        for texts in (ax.get_yticklabels(), ax.texts)
    )
    figure.set_figwidth(max(figure.get_figwidth(), pixels / figure.dpi + _INCHES_OF_TREE))


def _top_of(tree: CommunityTree, group: Ints) -> tuple[list[int], list[tuple[int, int, float]]]:
    """The groups from top to bottom, and the mergers between them, each into its first."""
    within = group.tolist()
    joins = []
    below = {leaf: [leaf] for leaf in range(group.max() + 1)}
    for low, high, height, _ in tree.linkage.tolist():
        a, b = within[int(low)], within[int(high)]
        if a != b and min(a, b) >= 0:
            a, b = (b, a) if len(below[b]) > len(below[a]) else (a, b)
            below[a] += below.pop(b)
            joins.append((a, b, height))
        within.append(a if a >= 0 else b)
    return next(iter(below.values())), joins


def _names(
    leaves: Description, cover: Cover, given: Mapping[int, str], group: Ints, count: int
) -> list[str]:
    """Name each group of leaves. A group that is one community has its id, and any name of that."""
    n_groups = group.max() + 1
    is_by_links = np.isin(np.arange(n_groups), group[leaves.is_by_links])
    members, edges = (united(rows, group, n_groups) for rows in (leaves.communities, leaves.edges))
    groups = describe_rows(leaves.system, leaves.weights, members, is_by_links, edges)
    sizes = united(as_system(cover).rows, group, n_groups).sizes
    ids = cover.ids
    names = []
    for at, name in enumerate(distinct_names(groups.top_members(N_CANDIDATES), 20 * count, count)):
        own = np.flatnonzero(group == at).tolist()
        what = short_label(ids[own[0]]) if len(own) == 1 else f"{len(own):,} communities"
        if all(leaf in given for leaf in own):
            name = short_label(joined([given[leaf] for leaf in own]), 30 * count)
        names.append(f"{what} ({sizes[at]:,}): {name}")
    return names
