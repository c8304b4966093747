"""A heat map of a sweep."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from ..community._grid import DETECTORS
from ..core._checks import choice, describe
from ._style import LITERAL, axes

_MAX_ANNOTATED_CELLS = 400
_MAX_TICKS = 20
_SHARES = ("coverage", "largest_fraction", "overlap_fraction", "similarity")


def plot_sweep(table: pd.DataFrame, value: str | None = None, *, ax: Axes | None = None) -> Axes:
    """An annotated heat map of one column of a sweep, averaged over realisations.

    Columns are hyperedge sizes. Rows are ``min_overlap`` or ``min_fraction``, one block for
    each method and each value of its other arguments, so that no two settings are averaged.

    Parameters
    ----------
    table
        The result of ``sweep`` or ``sweep_ensemble``, or some of its rows.
    value
        The column: by default ``"similarity"`` if there is one, and otherwise ``"modularity"``.

    Examples
    --------
    >>> ax = hp.plot_sweep(hp.sweep(hp.modular_edges(seed=1), "large"), "coverage")
    >>> ax.get_xlabel(), ax.get_ylabel()
    ('min_edge_size', 'min_overlap')
    """
    if not isinstance(table, pd.DataFrame):
        raise TypeError(f"table must be the DataFrame that sweep returns, got {describe(table)}.")
    if "method" not in table or table.empty:
        raise ValueError("table must have rows and a method column. Pass the result of sweep.")
    if value is None:
        value = "similarity" if "similarity" in table else "modularity"
    value = choice("value", value, table.select_dtypes("number").columns.tolist())
    methods = [choice("method", method, list(DETECTORS)) for method in table["method"].unique()]
    blocks = [_means(table[table["method"] == m], m, value, len(methods) > 1) for m in methods]
    cells = pd.concat(blocks).sort_index(axis=1)

    ax = axes(ax, (6.4, float(np.clip(1 + 0.3 * len(cells), 4, 12))))
    values = cells.to_numpy(float, na_value=np.nan)
    low, high = (0, 1) if value in _SHARES else (None, None)
    image = ax.imshow(values, "viridis", origin="lower", aspect="auto", vmin=low, vmax=high)
    ax.figure.colorbar(image, ax=ax).set_label(value, **LITERAL)
    for axis, ticks, part in ((ax.xaxis, cells.columns, 0), (ax.yaxis, cells.index, 1)):
        every = -(-len(ticks) // (_MAX_TICKS * (1 + part)))
        axis.set_ticks(range(0, len(ticks), every), map(str, ticks[::every]), **LITERAL)
        axis.set_label_text(" or ".join(DETECTORS[m].arguments[part] for m in methods))
    if np.isfinite(values).sum() <= _MAX_ANNOTATED_CELLS:
        digits = 0 if np.nanmax(np.abs(values), initial=0) >= 10 else 2
        is_light = np.asarray(image.norm(values)) > 0.55
        for row, column in np.argwhere(np.isfinite(values)):
            colour = "black" if is_light[row, column] else "white"
            text = f"{round(values[row, column], digits) + 0:.{digits}f}"
            ax.text(column, row, text, ha="center", va="center", color=colour, fontsize=8)
    return ax


def _means(table: pd.DataFrame, method: str, value: str, name_method: bool) -> pd.DataFrame:
    size, overlap, *others = DETECTORS[method].arguments
    if lacking := [name for name in (size, overlap) if name not in table]:
        raise ValueError(f"table must have the columns {lacking}. Pass the result of sweep.")
    varying = [name for name in others if name in table and table[name].nunique() > 1]
    groups = table[value].astype(float).groupby([table[name] for name in (*varying, overlap, size)])
    means = groups.mean().unstack(size)
    names = []
    for *fixed, level in means.index.to_frame().itertuples(index=False):
        notes = [f"{name}={each}" for name, each in zip(varying, fixed, strict=True)]
        names.append(", ".join([*[method] * name_method, *notes, f"{level:g}"]))
    return means.set_axis(names)
