"""What all pictures share: axes, colours, and labels that stay text."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TypeAlias

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import hsv_to_rgb, is_color_like, to_rgba, to_rgba_array

from .._runtime.checks import describe, integer
from .._sparse.rows import Floats, Ints
from ..core._ids import CommunityIds

Colours: TypeAlias = Mapping[Any, Any] | Sequence[Any] | None

LITERAL: dict[str, Any] = {"parse_math": False, "usetex": False}  # so that "$x$" is not a formula
_N_CLEAREST = 9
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
    tab10 = np.delete(to_rgba_array(mpl.colormaps["tab10"](range(10))), _TAB10_GREY, axis=0)
    hsv = np.meshgrid(np.arange(36) / 36, [0.35, 0.55, 0.75, 1.0], [0.5, 0.67, 0.84, 1.0])
    candidates = hsv_to_rgb(np.stack(hsv, axis=-1).reshape(-1, 3))
    candidates = candidates[candidates @ (0.2, 0.7, 0.1) < 0.8]  # paler links vanish on white
    colours = list(tab10[:, :3])
    distance = np.min([_difference(candidates, c) for c in [*colours, (1, 1, 1), (0.6,) * 3]], 0)
    # Each further colour is the candidate farthest from all so far.
    while len(colours) < min(count, len(candidates)):
        colours.append(candidates[distance.argmax()])
        distance = np.minimum(distance, _difference(candidates, colours[-1]))
    return to_rgba_array(np.array(colours))[np.arange(count) % len(colours)]


def _difference(colours: Floats, colour: Any) -> Floats:
    """A cheap stand-in for perceived difference: the eye weighs green most."""
    difference: Floats = ((colours - colour) ** 2 * (3, 4, 2)).sum(axis=1)
    return difference


def community_colours(ids: CommunityIds, shown: Ints, colors: Any) -> Floats:
    """The palette, with the caller's colours, by index or in order, in place of its own.

    Later colours resemble each other, so their communities take any earlier ones that are free.
    """
    count = ids.n_communities
    colours, is_late = palette(count), shown >= _N_CLEAREST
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
        if (
            isinstance(key, str) or integer("Each key of colors", key, 0) < count
        ):  # spare ones are fine
            colours[ids.index_of(key, "colors")] = to_rgba(colour)
    return colours
