"""Naming the nodes or the communities of a picture, with no name on another."""

import textwrap
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.font_manager import FontProperties
from matplotlib.patheffects import withStroke
from matplotlib.textpath import text_to_path

from .._runtime.checks import describe
from .._sparse.rows import Floats, Ints
from ..analysis._edges import edge_communities
from ..analysis._table import top_members
from ..core._cover import Cover, ids_of, rows_within
from ..core._ids import CommunityIds
from ..core._labels import Label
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
    cover: Cover,
    which: Ints,
    names: Any,
    labels: Mapping[Any, Any] | None = None,
) -> Naming:
    """For the communities in ``which``. ``labels`` may rename nodes."""
    ids = ids_of(cover)
    given = checked_names(names, ids)
    labels = labels or {}
    tops = []
    if len(which):
        communities = rows_within(cover, system)
        made = edge_communities(system, cover, communities, which)
        tops = top_members(system, communities, made, which, N_CANDIDATES, prefer_busier=True)
    renamed = ([labels.get(node, node) for node in top] for top in tops)
    return Naming(ids.texts(), cover.sizes, given, dict(zip(which.tolist(), renamed, strict=True)))


def checked_names(names: Any, ids: CommunityIds) -> dict[int, str]:
    if not isinstance(names, Mapping | pd.Series | None):
        raise TypeError(
            f"names must be a dict {{community index or id: text}}, got {describe(names)}."
        )
    pairs = () if names is None else names.items()
    return {ids.index_of(key, "names"): str(text) for key, text in pairs}


def add_labels(ax: Axes, labels: Sequence[Label], xy: Floats, diameter: float) -> None:
    """In order, put each label beside its node where it covers least, but never on a label."""
    ax.margins(0.1)
    points = _in_points(ax, xy)
    dots = np.column_stack([points, np.full_like(points, diameter / 2)])
    boxes = np.zeros((0, 4))
    gaps = _SIDES * (diameter / 2 + 1) / np.linalg.norm(_SIDES, axis=1, keepdims=True)
    short = shortened(labels, _LONGEST)
    for label, point, anchor in zip(labels, points, xy, strict=True):
        lines = textwrap.wrap(short[str(label)], _LINE_LENGTH, break_long_words=False) or [""]
        half = _half(lines)
        options = point + gaps + _SIDES * half
        costs = np.where(_covered(options, half, boxes) > 0, np.inf, _covered(options, half, dots))
        if np.isinf(costs[best := costs.argmin()]):
            continue
        boxes = np.vstack([boxes, [*options[best], *half]])
        ax.annotate(
            "\n".join(lines),
            tuple(anchor),
            tuple(gaps[best]),
            textcoords="offset points",
            ha=("center", "left", "right")[_SIDES[best, 0]],
            va=("center", "bottom", "top")[_SIDES[best, 1]],
            fontsize=_FONT_SIZE,
            **on_top(),
        )


def name_communities(ax: Axes, scene: Scene, xy: Floats, names: Naming) -> None:
    """Each first gets a short name, the largest first, and then a longer one if there is room."""
    points = _in_points(ax, xy)
    is_own = scene.memberships.sizes == 1
    places = {}
    texts = {}
    for rank, index in enumerate(names.indices):
        nodes = scene.communities.row(index)
        nodes = nodes[is_own[nodes]] if is_own[nodes].any() else nodes
        extent = np.ptp(points[nodes], axis=0).min()
        if rank < _ALWAYS_NAMED or extent >= _WORTH_A_NAME:
            shifts = np.vstack([(0, 0), _SIDES / 4, _SIDES / 2.5]) * extent
            places[index] = np.median(points[nodes], axis=0) + shifts
    boxes = np.zeros((len(places), 4)) - (0, 0, np.inf, np.inf)
    for length in range(3):
        for at, (index, options) in enumerate(places.items()):
            whole = names.lines(index)
            lines = ([names.first(index)], [whole[0], names.first(index)], whole)[length]
            half = _half(lines)
            others = np.delete(boxes, at, axis=0)
            if (is_free := _covered(options, half, others) == 0).any():
                boxes[at] = (*options[is_free.argmax()], *half)
                texts[at] = lines
    for at in sorted(texts):
        point = ax.transData.inverted().transform(boxes[at, :2] * ax.figure.dpi / 72)
        write_name(ax, texts[at], point)


def write_where_free(ax: Axes, labels: Sequence[tuple[Floats, list[list[str]]]]) -> None:
    """Each label has starting points and versions, the best first. With no room it is left out."""
    points = _in_points(ax, np.vstack([np.zeros((0, 2)), *(x for x, _ in labels)]))
    boxes = np.zeros((0, 4))
    for places, versions in labels:
        starts, points = points[: len(places)], points[len(places) :]
        for lines in versions:
            options = starts + (half := _half(lines)) * (1, 0)
            if (is_free := _covered(options, half, boxes) == 0).any():
                boxes = np.vstack([boxes, [*options[is_free.argmax()], *half]])
                x, y = places[is_free.argmax()]
                ax.text(x, y, "\n".join(lines), ha="left", va="center", size=_FONT_SIZE, **on_top())
                break


def write_name(ax: Axes, lines: list[str], point: Floats, size: float = _FONT_SIZE) -> None:
    text = "\n".join(lines)
    ax.text(point[0], point[1], text, ha="center", va="center", fontsize=size, **on_top())


def _in_points(ax: Axes, xy: Floats) -> Floats:
    """Where these will be on the page, once the legend has taken its room."""
    figure = ax.get_figure(root=True)
    if figure is not None and (engine := figure.get_layout_engine()) is not None:
        engine.execute(figure)
    ax.apply_aspect()
    return np.asarray(ax.transData.transform(xy) * 72 / ax.figure.dpi)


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
