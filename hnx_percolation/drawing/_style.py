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
from ..core._cover import Cover
from ..core._covers import ids_of
from ..core._edgelist import as_system
from ..core._ids import COMMUNITY, colour_places
from ..core._selection import by_community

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


def colours_by_id(cover: Cover) -> Floats:
    """Give each community the colour that follows its id."""
    colours = _all_colours()
    return to_rgba_array(colours[colour_places(as_system(cover)) % len(colours)])


def community_colours(cover: Cover, colors: Any, only: Ints | None = None) -> Floats:
    """Give the colours of a picture, with the caller's in place of those that follow the ids.

    Later colours resemble each other. So where ``only`` a few are drawn, those take earlier ones.
    """
    count = len(cover)
    colours = colours_by_id(cover)
    if only is not None:
        places = colour_places(as_system(cover))[only]
        is_late = places >= _N_CLEAREST
        free = np.setdiff1d(np.arange(len(only)), places[~is_late])[: is_late.sum()]
        colours[only[is_late]] = palette(len(only))[free]
    if isinstance(colors, str) or not isinstance(colors, Iterable | None):
        raise TypeError(f"colors must be a list, or a dict by community, got {describe(colors)}.")
    given: Any = () if colors is None else colors
    is_by_id = isinstance(given, pd.Series) and (
        given.index.name == COMMUNITY or given.index.inferred_type == "string"
    )
    if not is_by_id:
        pairs = given.items() if isinstance(given, Mapping) else enumerate(given)
        given = {  # spare colours are fine
            key: colour
            for key, colour in pairs
            if isinstance(key, str) or integer("Each key of colors", key, 0) < count
        }
    for index, colour in by_community(given, ids_of(cover), "colors").items():
        if not is_color_like(colour):
            raise ValueError(f"Each of colors must be a matplotlib colour, got {describe(colour)}.")
        colours[index] = to_rgba(colour)
    return colours
