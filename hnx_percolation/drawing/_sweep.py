"""A sweep as a heat map, or for the mixture as a curve."""

from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from .._runtime.checks import choice, describe
from ..community._sweep.grid import sweep_classes
from ..core._detectors import DETECTORS
from ._style import LITERAL, axes

_MAX_ANNOTATED_CELLS = 400
_MAX_TICKS = 20
_CHANCE = "chance_modularity"
_SHARES = ("coverage", "largest_fraction", "overlap_fraction", "similarity", "nmi")


def plot_sweep(table: pd.DataFrame, value: str | None = None, *, ax: Axes | None = None) -> Axes:
    """Draw one column of a sweep as a heat map, or for the mixture as a curve.

    Columns are hyperedge sizes, and rows are ``min_overlap`` or ``min_fraction``. For k-clique
    percolation they are k and ``min_weight``. There is one block of rows for each value of the
    other arguments. Realisations are averaged. Each method gets axes of its own in a new figure,
    and the first is returned. On a given ``ax``, the methods are blocks too. The mixture's curve
    has the number of communities at each resolution.

    If the table has ``chance_modularity``, that is shown beside the modularity: in brackets in each
    cell, or as a dashed curve.

    Parameters
    ----------
    table : pandas.DataFrame
        The result of ``sweep`` or ``sweep_ensemble``, or some of its rows.
    value : str, optional
        The column. By default it is ``"modularity"`` after a sweep with ``shuffles``. Otherwise it
        is ``"held_out_gain"`` for the mixture, and else ``"similarity"`` if there is one, or
        ``"modularity"``.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, in a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that hold the picture.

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
    classes = sweep_classes()
    methods = [choice("method", method, list(classes)) for method in table["method"].unique()]
    curve = classes[methods[0]].CURVE if len(methods) == 1 else None
    if value is None:
        usual = "similarity" if "similarity" in table else "modularity"
        value = "modularity" if _CHANCE in table else curve or usual
    value = choice("value", value, table.select_dtypes("number").columns.tolist())
    has_chance = value == "modularity" and _CHANCE in table
    if curve is not None:
        return _curves(axes(ax), table, _arguments(methods[0]), value, has_chance)
    for method in methods:  # a curve cannot stand beside a heat map
        choice("method", method, [name for name, kind in classes.items() if kind.CURVE is None])
    if ax is None:
        groups = [[method] for method in methods]
        all_cells = [_cells(table, group, value) for group in groups]
        panels = _new_panels(methods, max(map(len, all_cells)))
    else:
        groups = [methods]
        all_cells = [_cells(table, methods, value)]
        panels = [axes(ax)]
    means = pd.concat(all_cells)
    scale = (0, 1) if value in _SHARES else (means.min().min(), means.max().max())
    for panel, group, cells in zip(panels, groups, all_cells, strict=True):
        image = _heat_map(panel, group, cells, scale)
        _write_values(image, cells, _cells(table, group, _CHANCE) if has_chance else None)
    label = f"{value}, and in brackets that of shuffled data" if has_chance else value
    image.figure.colorbar(image, ax=image.axes).set_label(label, **LITERAL)
    return panels[0]


def _arguments(method: str) -> tuple[str, ...]:
    return sweep_classes()[method].ARGUMENTS


def _new_panels(methods: list[str], n_rows: int) -> list[Axes]:
    import matplotlib.pyplot as plt  # only a picture without axes needs pyplot

    size = 6.4 * len(methods), float(np.clip(1.2 + 0.36 * n_rows, 4, 12))
    _, (row,) = plt.subplots(1, len(methods), squeeze=False, figsize=size, layout="constrained")
    if len(methods) > 1:
        for panel, method in zip(row, methods, strict=True):
            panel.set_title(DETECTORS[method].title)
    return list(row)


def _cells(table: pd.DataFrame, methods: list[str], value: str) -> pd.DataFrame:
    """The means of one panel, with a block of rows for each method."""
    blocks = [_means(table[table["method"] == m], m, value, len(methods) > 1) for m in methods]
    return pd.concat(blocks).sort_index(axis=1)


def _curves(
    ax: Axes, table: pd.DataFrame, arguments: tuple[str, ...], value: str, has_chance: bool
) -> Axes:
    scale = arguments[0]
    _require_columns(table, [scale, "communities"])
    others = [name for name in arguments[1:] if name in table and name != "seed"]
    varying = [name for name in others if table[name].nunique(dropna=False) > 1]
    for key, rows in table.groupby([table[name].map(str) for name in ("method", *varying)]):
        shown = {value, "communities", _CHANCE if has_chance else value}
        means = rows[list(shown)].astype(float).groupby(rows[scale]).mean()
        label = ", ".join(f"{name}={each}" for name, each in zip(varying, key[1:], strict=True))
        (line,) = ax.plot(means.index, means[value], "o-", label=label or "the data")
        if has_chance:
            style: dict[str, Any] = {
                "color": line.get_color(),
                "label": f"{label} shuffled".strip(),
            }
            ax.plot(means.index, means[_CHANCE], "o--", fillstyle="none", **style)
        for x, y, count in zip(means.index, means[value], means["communities"], strict=True):
            if not varying and value != "communities":
                note = {"xytext": (0, 6), "textcoords": "offset points", "ha": "center"}
                ax.annotate(f"{count:,.0f}", (x, y), fontsize=8, **note)  # type: ignore[arg-type]
    ax.set_xscale("log", base=2)
    ax.xaxis.set_major_formatter("{x:g}")
    ax.margins(y=0.12)
    ax.set_xlabel(scale)
    ax.set_ylabel(value, **LITERAL)
    if varying or has_chance:
        for text in ax.legend().get_texts():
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
        axis.set_label_text(" or ".join(_arguments(m)[part] for m in methods))
    return image


def _write_values(image: Any, cells: pd.DataFrame, by_chance: pd.DataFrame | None) -> None:
    values = cells.to_numpy(float, na_value=np.nan)
    if np.isfinite(values).sum() > _MAX_ANNOTATED_CELLS:
        return
    digits = 0 if np.nanmax(np.abs(values), initial=0) >= 10 else 2
    is_light = np.asarray(image.norm(values)) > 0.55
    chances = np.full(values.shape, np.nan) if by_chance is None else by_chance.to_numpy(float)
    for row, column in np.argwhere(np.isfinite(values)):
        # Adding 0 turns -0.00 into 0.00.
        text = f"{round(values[row, column], digits) + 0:.{digits}f}"
        if np.isfinite(chances[row, column]):
            text += f"\n({round(chances[row, column], digits) + 0:.{digits}f})"
        colour = "black" if is_light[row, column] else "white"
        image.axes.text(column, row, text, ha="center", va="center", color=colour, fontsize=8)


def _means(table: pd.DataFrame, method: str, value: str, name_method: bool) -> pd.DataFrame:
    size, overlap, *others = _arguments(method)
    _require_columns(table, [size, overlap])
    varying = [name for name in others if name in table and table[name].nunique(dropna=False) > 1]
    for name in {"merge", "weight"}.intersection(varying):  # grouping would drop their gaps
        table = table.assign(**{name: table[name].map(lambda x: "None" if pd.isna(x) else str(x))})
    groups = table[value].astype(float).groupby([table[name] for name in (*varying, overlap, size)])
    means = groups.mean().unstack(size)
    names = []
    for *fixed, level in means.index.to_frame().itertuples(index=False):
        notes = [f"{name}={each}" for name, each in zip(varying, fixed, strict=True)]
        if name_method:
            notes.insert(0, method)
        names.append((", ".join(notes), f"{level:g}"))
    return means.set_axis(pd.MultiIndex.from_tuples(names, names=["block", "level"]))
