"""A sweep as a heat map, or for the mixture as a curve."""

from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from .._runtime.checks import choice, describe
from .._runtime.docstrings import with_shared_text
from ..community._grid import DETECTORS
from ..community._mixture_sweep import ARGUMENTS
from ._style import LITERAL, axes

_MAX_ANNOTATED_CELLS = 400
_MAX_TICKS = 20
_SHARES = ("coverage", "largest_fraction", "overlap_fraction", "similarity", "nmi")


@with_shared_text
def plot_sweep(table: pd.DataFrame, value: str | None = None, *, ax: Axes | None = None) -> Axes:
    """Draw one column of a sweep as a heat map, or for the mixture as a curve.

    Columns are hyperedge sizes, and rows are ``min_overlap`` or ``min_fraction``. There is one
    block of rows for each value of the other arguments. Realisations are averaged. Each method gets
    axes of its own in a new figure, and the first is returned. On a given ``ax``, the methods are
    blocks too. The mixture's curve has the number of communities at each resolution.

    Parameters
    ----------
    table : pandas.DataFrame
        The result of ``sweep`` or ``sweep_ensemble``, or some of its rows.
    value : str, optional
        The column: by default ``"held_out_gain"`` for the mixture, and else ``"similarity"`` if
        there is one, or ``"modularity"``.
    {ax}

    {axes}

    Raises
    ------
    ValueError
        If the table is empty, or lacks that column.

    See Also
    --------
    sweep : Makes the table.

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
    is_mixture = (table["method"] == "mixture").all()
    if value is None:
        usual = "similarity" if "similarity" in table else "modularity"
        value = "held_out_gain" if is_mixture else usual
    value = choice("value", value, table.select_dtypes("number").columns.tolist())
    if is_mixture:
        return _curves(axes(ax), table, value)
    methods = [choice("method", method, list(DETECTORS)) for method in table["method"].unique()]
    if ax is not None:
        blocks = [_means(table[table["method"] == m], m, value, len(methods) > 1) for m in methods]
        panels = [(axes(ax), methods, pd.concat(blocks).sort_index(axis=1))]
    else:
        import matplotlib.pyplot as plt  # only a picture without axes needs pyplot

        blocks = [_means(table[table["method"] == m], m, value, False) for m in methods]
        size = 6.4 * len(methods), float(np.clip(1.2 + 0.3 * max(map(len, blocks)), 4, 12))
        _, (row,) = plt.subplots(1, len(methods), squeeze=False, figsize=size, layout="constrained")
        panels = [(each, [m], cells) for each, m, cells in zip(row, methods, blocks, strict=True)]
        for each, (method,), _ in panels if len(methods) > 1 else ():
            each.set_title(f"{method}-edge")
    means = pd.concat(blocks)
    scale = (0, 1) if value in _SHARES else (means.min().min(), means.max().max())
    for panel in panels:
        image = _heat_map(*panel, scale)
    image.figure.colorbar(image, ax=image.axes).set_label(value, **LITERAL)
    return panels[0][0]


def _curves(ax: Axes, table: pd.DataFrame, value: str) -> Axes:
    _require_columns(table, ["resolution", "communities"])
    others = [name for name in ARGUMENTS[1:] if name in table and name != "seed"]
    varying = [name for name in others if table[name].nunique(dropna=False) > 1]
    for key, rows in table.groupby([table[name].map(str) for name in ("method", *varying)]):
        means = rows[list({value, "communities"})].astype(float).groupby(rows["resolution"]).mean()
        label = ", ".join(f"{name}={each}" for name, each in zip(varying, key[1:], strict=True))
        ax.plot(means.index, means[value], "o-", label=label)
        for x, y, count in zip(means.index, means[value], means["communities"], strict=True):
            if not varying and value != "communities":
                note = {"xytext": (0, 6), "textcoords": "offset points", "ha": "center"}
                ax.annotate(f"{count:,.0f}", (x, y), fontsize=8, **note)  # type: ignore[arg-type]
    ax.set_xscale("log", base=2)
    ax.xaxis.set_major_formatter("{x:g}")
    ax.margins(y=0.12)
    ax.set_xlabel("resolution")
    ax.set_ylabel(value, **LITERAL)
    for text in ax.legend().get_texts() if varying else ():
        text.update(LITERAL)
    if not varying and value != "communities":
        ax.set_title("The numbers count the communities", fontsize=9, loc="right")
    return ax


def _require_columns(table: pd.DataFrame, names: list[str]) -> None:
    if lacking := [name for name in names if name not in table]:
        raise ValueError(f"table must have the columns {lacking}. Pass the result of sweep.")


def _heat_map(ax: Axes, methods: list[str], cells: pd.DataFrame, scale: tuple[float, float]) -> Any:
    values = cells.to_numpy(float, na_value=np.nan)
    low, high = np.nan_to_num(scale)
    image = ax.imshow(values, "viridis", origin="lower", aspect="auto", vmin=low, vmax=high)
    blocks, levels = (cells.index.get_level_values(level) for level in range(2))
    starts = [at for at in range(len(blocks)) if at == 0 or blocks[at] != blocks[at - 1]]
    for start in starts[1:]:
        ax.axhline(start - 0.5, color="white", linewidth=4)
    if len(starts) > 1:
        side = ax.secondary_yaxis("right")
        middles = [(a + b - 1) / 2 for a, b in pairwise([*starts, len(blocks)])]
        side.set_ticks(middles, list(blocks[starts]), rotation=90, va="center", size=9, **LITERAL)
        side.tick_params(length=0)
    for axis, ticks, part in ((ax.xaxis, cells.columns, 0), (ax.yaxis, levels, 1)):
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
    return image


def _means(table: pd.DataFrame, method: str, value: str, name_method: bool) -> pd.DataFrame:
    size, overlap, *others = DETECTORS[method].arguments
    _require_columns(table, [size, overlap])
    varying = [name for name in others if name in table and table[name].nunique(dropna=False) > 1]
    if "merge" in varying:  # grouping would drop the rows that merge nothing
        table = table.assign(merge=table["merge"].map(lambda x: "None" if pd.isna(x) else str(x)))
    groups = table[value].astype(float).groupby([table[name] for name in (*varying, overlap, size)])
    means = groups.mean().unstack(size)
    names = []
    for *fixed, level in means.index.to_frame().itertuples(index=False):
        notes = [f"{name}={each}" for name, each in zip(varying, fixed, strict=True)]
        names.append((", ".join([*[method] * name_method, *notes]), f"{level:g}"))
    return means.set_axis(pd.MultiIndex.from_tuples(names, names=["block", "level"]))
