"""What all pictures share: axes, colours, and labels that stay text."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from typing import Any, TypeAlias

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import is_color_like, rgb_to_hsv, to_rgba, to_rgba_array

from .._runtime.checks import describe, integer
from .._sparse.rows import Floats, Ints
from ..core._ids import CommunityIds

Colours: TypeAlias = Mapping[Any, Any] | Sequence[Any] | None

LITERAL: dict[str, Any] = {"parse_math": False, "usetex": False}  # so that "$x$" is not a formula
_N_CLEAREST = 9
_STRENGTH_OF_PALE = 0.45
_TAB10_GREY = 7  # grey means "several or none" here


def axes(ax: Axes | None, figsize: tuple[float, float] | None = None) -> Axes:
    """The caller's axes, or those of a new figure."""
    if ax is None:
        import matplotlib.pyplot as plt  # only a picture without axes needs pyplot

        return plt.figure(figsize=figsize, layout="compressed").add_subplot()
    if not isinstance(ax, Axes):
        raise TypeError(f"ax must be one matplotlib Axes or None, got {describe(ax)}.")
    return ax


def add_side_legend(ax: Axes, handles: list[Any], title: str) -> None:
    place: dict[str, Any] = {"loc": "upper left", "bbox_to_anchor": (1, 1), "frameon": False}
    legend = ax.legend(handles=handles, title=title, fontsize="small", alignment="left", **place)
    for text in legend.get_texts():
        text.update(LITERAL)


def palette(count: int) -> Floats:
    """Distinct RGBA colours. The first ones are the same for any count."""
    colours = _all_colours()
    return to_rgba_array(colours[np.arange(count) % len(colours)])


def paler(colours: Floats) -> Floats:
    """The same hues, mixed with white."""
    return 1 - _STRENGTH_OF_PALE * (1 - colours)


@cache
def _all_colours() -> Floats:
    """Tableau's ten less grey, and then the muted ones of Matplotlib's other qualitative maps.

    Each further colour is the one farthest from all so far. After those come darker and paler
    versions of all.
    """
    first = np.delete(_colours_of("tab10"), _TAB10_GREY, axis=0)
    muted = np.vstack(
        [_colours_of(name) for name in ("tab20", "tab20b", "tab20c", "Dark2", "Set2", "Paired")]
    )
    colours = list(first)
    shades = np.vstack([muted, 0.65 * muted, 0.82 * muted, 0.8 * muted + 0.15])
    for candidates, least in ((muted, 0.15), (shades, 0.004)):  # the least difference that counts
        _, saturation, value = rgb_to_hsv(candidates).T
        is_visible = candidates @ (0.2, 0.7, 0.1) < 0.8  # paler links vanish on white
        candidates = candidates[is_visible & (saturation > 0.2) & (saturation * value < 0.72)]
        distance = np.min(
            [_difference(candidates, c) for c in [*colours, (1, 1, 1), (0.6,) * 3]], 0
        )
        while distance.max() > least:
            colours.append(candidates[distance.argmax()])
            distance = np.minimum(distance, _difference(candidates, colours[-1]))
    return np.array(colours)


def _colours_of(name: str) -> Floats:
    colormap = mpl.colormaps[name]
    return to_rgba_array(colormap(range(colormap.N)))[:, :3]


def _difference(colours: Floats, colour: Any) -> Floats:
    """A cheap stand-in for perceived difference: the eye weighs green most."""
    difference: Floats = ((colours - colour) ** 2 * (3, 4, 2)).sum(axis=1)
    return difference


def community_colours(ids: CommunityIds, shown: Ints, colors: Any) -> Floats:
    """The palette, with the caller's colours, by index or in order, in place of its own.

    Later colours resemble each other, so their communities take any earlier ones that are free.
    """
    count = ids.n_communities
    colours = palette(count)
    is_late = shown >= _N_CLEAREST
    colours[shown[is_late]] = colours[
        np.setdiff1d(np.arange(count), shown[~is_late])[: is_late.sum()]
    ]
    if isinstance(colors, str) or not isinstance(colors, Iterable | None):
        raise TypeError(f"colors must be a list, or a dict by community, got {describe(colors)}.")
    given: Any = () if colors is None else colors
    is_by_id = isinstance(colors, pd.Series) and colors.index.inferred_type == "string"
    pairs = given.items() if isinstance(given, Mapping) or is_by_id else enumerate(given)
    for key, colour in pairs:
        if not is_color_like(colour):
            raise ValueError(f"Each of colors must be a matplotlib colour, got {describe(colour)}.")
        # Spare colours are fine.
        if isinstance(key, str) or integer("Each key of colors", key, 0) < count:
            colours[ids.index_of(key, "colors")] = to_rgba(colour)
    return colours
