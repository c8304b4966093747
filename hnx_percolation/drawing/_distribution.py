"""Distributions of hyperedge sizes and of the nodes' degrees."""

from typing import Literal, get_args

import numpy as np
from matplotlib.axes import Axes

from .._runtime.checks import choice
from .._runtime.limits import require_steps
from .._sparse.rows import Ints, column_counts
from ..core._edgelist import HypergraphLike, structure_of
from ..core._projection import adjacency_slices
from ..core._system import SetSystem
from ._style import LITERAL, axes

Kind = Literal["size", "hyperdegree", "degree"]

MAX_STEPS = 2_000_000_000
_WIDE_RANGE = 30
_BINS_PER_DECADE = 8


def plot_distribution(
    H: HypergraphLike, kind: Kind, *, label: str | None = None, ax: Axes | None = None
) -> Axes:
    """Plot the share of hyperedges with each size, or of nodes with each degree.

    When the largest value is over 30 times the smallest, or ``ax`` is logarithmic already, the
    axes are logarithmic and so are the bins, each showing its share for one value. Zeros then
    count in the total, unseen.

    Parameters
    ----------
    H : Hypergraph, EdgeList, Graph, mapping or iterable of iterables
        The hypergraph. A mapping goes from the id of each hyperedge to its nodes. Each link of
        a NetworkX graph is a hyperedge of two. H is not changed.
    kind : {"size", "hyperdegree", "degree"}
        The size of a hyperedge, a node's number of hyperedges, or its number of neighbours.
    label : str, optional
        A name for the legend, to tell several calls on the same axes apart.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, in a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that hold the picture.

    Raises
    ------
    LimitError
        For ``"degree"``, if the squared sizes add up to over 2 billion.

    See Also
    --------
    hyperbolic_edges : Generates hypergraphs with hubs.

    Examples
    --------
    >>> ax = hp.plot_distribution([[1, 2], [2, 3], [1, 2, 3, 4], [3, 4]], "size")
    >>> ax.lines[0].get_xydata().tolist()
    [[2.0, 0.75], [4.0, 0.25]]
    """
    kind = choice("kind", kind, get_args(Kind))
    values = _values(structure_of(H), kind)
    positive = values[values > 0]
    ax = axes(ax)
    is_wide = positive.size > 0 and (
        ax.get_xscale() == "log" or positive.max() > _WIDE_RANGE * positive.min()
    )
    if is_wide:
        n_bins = int(_BINS_PER_DECADE * np.log10(positive.max() / positive.min())) + 1
        borders = np.unique(np.geomspace(positive.min(), positive.max() + 1, n_bins + 1).round())
        x = np.sqrt(borders[:-1] * (borders[1:] - 1))
        counts = np.histogram(positive, borders)[0] / np.diff(borders)
    else:
        x, counts = np.unique(values, return_counts=True)

    ax.plot(x[counts > 0], counts[counts > 0] / max(len(values), 1), "o-", ms=4, lw=1, label=label)
    if is_wide:
        ax.set(xscale="log", yscale="log")
        ax.tick_params(which="minor", labelbottom=False, labelleft=False)
    elif ax.get_xscale() == "linear":
        ax.locator_params(axis="x", integer=True, min_n_ticks=1)
        ax.update_datalim([(0, 0)], updatex=False)  # shares start from zero
    ax.set_xlabel("hyperedge size" if kind == "size" else kind)
    ax.set_ylabel(f"share of {'hyperedges' if kind == 'size' else 'nodes'}")
    if label is not None:
        for text in ax.legend(fontsize="small").get_texts():
            text.set(**LITERAL)
    return ax


def _values(system: SetSystem, kind: Kind) -> Ints:
    if kind == "size":
        return system.rows.sizes
    if kind == "hyperdegree":
        return column_counts(system.rows, system.n_nodes)
    advice = 'Plot "hyperdegree", or drop the largest hyperedges with filter_edges.'
    require_steps((system.rows.sizes**2).sum(), MAX_STEPS, "Counting neighbours", advice)
    slices = adjacency_slices(system.rows_sized(2), system.n_nodes)
    with_self: Ints = np.concatenate([np.diff(rows.indptr) for _, rows in slices])
    return np.maximum(with_self - 1, 0)
