"""Naming the nodes or the communities of a picture, with no name on another."""

import textwrap
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.font_manager import FontProperties
from matplotlib.patheffects import withStroke
from matplotlib.textpath import text_to_path
from matplotlib.transforms import Affine2D

from .._runtime.checks import describe
from .._sparse.rows import Floats, Ints
from ..analysis._description import describe_cover
from ..core._community_properties import community_names
from ..core._cover import Cover
from ..core._covers import ids_of
from ..core._edgelist import as_system
from ..core._labels import Label
from ..core._selection import by_community
from ..core._system import SetSystem
from ._names import N_CANDIDATES, distinct_members, distinct_names, joined, shortened
from ._scene import Scene
from ._style import LITERAL

LABELS_UP_TO = 100  # unless the caller says otherwise
MAX_LABELS = 500
MAX_NAMES, _ALWAYS_NAMED = 200, 40
_WORTH_A_NAME = 24  # the width of a disc, in points
_LONGEST = 60
_LINE_LENGTH = 16
_NAME_LENGTH = 22
_FONT_SIZE = 7
_SIDES = np.array([(0, 1), (0, -1), (1, 0), (-1, 0), (1, 1), (-1, 1), (1, -1), (-1, -1)])
_CENTRED, _TO_THE_RIGHT = np.array([0, 0]), np.array([1, 0])
_NO_BOXES = np.zeros((0, 4))


class Naming:
    """What the communities of a picture are called. No two are called the same."""

    def __init__(
        self, ids: list[str], sizes: Ints, given: Mapping[int, str], tops: Mapping[int, list[Label]]
    ) -> None:
        self.indices, members = list(tops), list(tops.values())
        self._ids = ids
        self._sizes = sizes
        self._given = given
        self._short = shortened([*ids, *given.values()], _NAME_LENGTH)
        self._long = shortened(given.values(), _LONGEST)
        self._first = dict(zip(tops, distinct_names(members, _NAME_LENGTH, count=1), strict=True))
        self._line = dict(zip(tops, distinct_names(members, 2 * _NAME_LENGTH), strict=True))
        self._lines = dict(zip(tops, distinct_members(members, _NAME_LENGTH), strict=True))

    def first(self, index: int) -> str:
        return self._short[self._given[index]] if self._given.get(index) else self._first[index]

    def line(self, index: int) -> str:
        name = self._long[self._given[index]] if self._given.get(index) else self._line[index]
        return f"{self._id(index)}: {name}"

    def lines(self, index: int) -> list[str]:
        members = self._lines[index]
        if index in self._given:
            members = textwrap.wrap(self._long[self._given[index]], _NAME_LENGTH)
        elif len(joined(members)) <= _LINE_LENGTH:
            members = [joined(members)]
        return [self._id(index), *members]

    def _id(self, index: int) -> str:
        return f"{self._short[self._ids[index]]} ({self._sizes[index]:,})"


def naming(
    system: SetSystem,
    weights: Floats | None,
    cover: Cover,
    which: Ints,
    names: Any,
    labels: Mapping[Any, Any] | None = None,
) -> Naming:
    """For the communities in ``which``. ``labels`` may rename nodes."""
    given = checked_names(names, cover)
    labels = labels or {}
    tops = (
        describe_cover(system, weights, cover, which).top_members(N_CANDIDATES)
        if len(which)
        else []
    )
    renamed = ([labels.get(node, node) for node in top] for top in tops)
    return Naming(cover.ids, cover.sizes, given, dict(zip(which.tolist(), renamed, strict=True)))


def checked_names(names: Any, cover: Cover) -> dict[int, str]:
    """Give the cover's own names by index, with the caller's in their place."""
    if not isinstance(names, Mapping | pd.Series | None):
        raise TypeError(
            f"names must be a dict {{community index or id: text}}, got {describe(names)}."
        )
    given = {} if names is None else by_community(names, ids_of(cover), "names")
    given = {index: text for index, text in given.items() if pd.isna(text) is not True}
    return {index: str(text) for index, text in (community_names(as_system(cover)) | given).items()}


class _Label(NamedTuple):
    lines: list[str]
    anchor: Floats  # in the coordinates of the data
    gap: Floats  # from the anchor to the text, in points
    side: Ints  # of the anchor on which the text lies: -1, 0 or 1 along each axis
    box: Floats  # its centre and half its extent, in points


class _Labels:
    """The labels of one picture, none of which lies on another."""

    def __init__(self, ax: Axes) -> None:
        # Sizes on the page are known only once the legend has taken its room.
        figure = ax.get_figure(root=True)
        if figure is not None and (engine := figure.get_layout_engine()) is not None:
            engine.execute(figure)
        ax.apply_aspect()
        self.to_points = ax.transData + Affine2D().scale(72 / ax.figure.dpi)
        self._ax = ax
        self._placed: dict[int, _Label] = {}

    def place(
        self,
        key: int,
        lines: list[str],
        anchors: Floats,
        sides: Ints,
        gap: float = 0,
        dots: Floats = _NO_BOXES,
    ) -> bool:
        """Put a label in the first free place that covers least of the dots. False if none is free.

        The places are the given anchors and sides, of which either can be a single one. A label
        replaces an earlier one with the same key.
        """
        anchors, sides = np.broadcast_arrays(np.atleast_2d(anchors), np.atleast_2d(sides))
        gaps = gap * sides / np.linalg.norm(sides, axis=1, keepdims=True).clip(1)
        half = _half(lines)
        centres = self.to_points.transform(anchors) + gaps + sides * half
        others = np.vstack([_NO_BOXES, *(x.box for at, x in self._placed.items() if at != key)])
        costs = np.where(_covered(centres, half, others) > 0, np.inf, _covered(centres, half, dots))
        if np.isinf(costs).all():
            return False
        best = costs.argmin()
        box = np.append(centres[best], half)
        self._placed[key] = _Label(lines, anchors[best], gaps[best], sides[best], box)
        return True

    def write(self) -> None:
        for _, (lines, anchor, gap, side, _) in sorted(self._placed.items()):
            offset: Any = {"xytext": tuple(gap), "textcoords": "offset points"} if gap.any() else {}
            self._ax.annotate(
                "\n".join(lines),
                tuple(anchor),
                ha=("center", "left", "right")[side[0]],
                va=("center", "bottom", "top")[side[1]],
                fontsize=_FONT_SIZE,
                **offset,
                **on_top(),
            )


def add_labels(ax: Axes, labels: Sequence[Label], xy: Floats, diameters: Floats | float) -> None:
    """In order, put each label on that side of its node where it covers least of the nodes."""
    ax.margins(0.1)
    placed = _Labels(ax)
    radii = np.broadcast_to(diameters, len(xy)) / 2
    dots = np.column_stack([placed.to_points.transform(xy), radii, radii])
    short = shortened(labels, _LONGEST)
    for at, (label, anchor) in enumerate(zip(labels, xy, strict=True)):
        lines = textwrap.wrap(short[str(label)], _LINE_LENGTH, break_long_words=False) or [""]
        placed.place(at, lines, anchor, _SIDES, gap=radii[at] + 1, dots=dots)
    placed.write()


def name_communities(ax: Axes, scene: Scene, xy: Floats, names: Naming) -> None:
    """Each first gets a short name, the largest first, and then a longer one if there is room."""
    placed = _Labels(ax)
    points = placed.to_points.transform(xy)
    is_own = scene.memberships.sizes == 1
    anchors = {}
    for rank, index in enumerate(names.indices):
        nodes = scene.communities.row(index)
        nodes = nodes[is_own[nodes]] if is_own[nodes].any() else nodes
        extent = np.ptp(points[nodes], axis=0).min()
        if rank < _ALWAYS_NAMED or extent >= _WORTH_A_NAME:
            shifts = np.vstack([(0, 0), _SIDES / 4, _SIDES / 2.5]) * extent
            near_middle = np.median(points[nodes], axis=0) + shifts
            anchors[index] = placed.to_points.inverted().transform(near_middle)
    for length in range(3):
        for index, options in anchors.items():
            whole = names.lines(index)
            lines = ([names.first(index)], [whole[0], names.first(index)], whole)[length]
            placed.place(index, lines, options, _CENTRED)
    placed.write()


def write_where_free(ax: Axes, labels: Sequence[tuple[Floats, list[list[str]]]]) -> None:
    """Each label has starting points and versions, the best first. With no room it is left out."""
    placed = _Labels(ax)
    for at, (starts, versions) in enumerate(labels):
        for lines in versions:
            if placed.place(at, lines, starts, _TO_THE_RIGHT):
                break
    placed.write()


def write_name(ax: Axes, lines: list[str], point: Floats, size: float) -> None:
    text = "\n".join(lines)
    ax.text(point[0], point[1], text, ha="center", va="center", fontsize=size, **on_top())


def _covered(centres: Floats, half: Floats, boxes: Floats) -> Floats:
    """The area of the boxes, each a centre and half an extent, under a label at each centre."""
    overlap = boxes[:, 2:] + half - np.abs(centres[:, None] - boxes[:, :2])
    return np.asarray(np.clip(overlap, 0, 2 * half).prod(axis=2).sum(axis=1))


def _half(lines: list[str]) -> Floats:
    """Half the width and height of these lines, in points, with a little to spare."""
    font = FontProperties(size=_FONT_SIZE)
    width = max(text_to_path.get_text_width_height_descent(x, font, False)[0] for x in lines)
    return np.array([0.54 * width + 1, 0.6 * _FONT_SIZE * len(lines) + 0.5])


def on_top() -> dict[str, Any]:
    halo = [withStroke(linewidth=2, foreground="white")]
    return {"path_effects": halo, "zorder": 4, "in_layout": False, **LITERAL}
