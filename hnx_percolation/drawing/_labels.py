"""Naming the nodes or the communities of a picture, with few collisions."""

import textwrap
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patheffects import withStroke

from .._kernels.rows import Floats, Ints
from ..analysis._edges import makers
from ..analysis._table import top_members
from ..core._cover import Cover, rows_within
from ..core._display import short_label
from ..core._labels import Label
from ..core._system import SetSystem
from ._scene import Scene
from ._style import LITERAL

LABELS_UP_TO = 100  # unless the caller says otherwise
MAX_LABELS = 500
_MAX_NAMES = 40
_TOP_MEMBERS = 3
_LINE_LENGTH = 16
_NAME_LENGTH = 22
_FONT_SIZE = 7
_LETTER_WIDTH = 0.56 * _FONT_SIZE
_SIDES = np.array([(0, 1), (0, -1), (1, 0), (-1, 0), (1, 1), (-1, 1), (1, -1), (-1, -1)])


def add_labels(ax: Axes, labels: Sequence[Label], xy: Floats, diameter: float) -> None:
    """Put each label on the side of its node where it covers the least."""
    ax.margins(0.1)
    ax.apply_aspect()
    points = ax.transData.transform(xy) * 72 / ax.figure.dpi
    # Boxes as (centre, half extent): the nodes first, then each label as it is placed.
    centres, halves = list(points), [np.full(2, diameter / 2)] * len(points)
    for label, point, anchor in zip(labels, points, xy, strict=True):
        lines = textwrap.wrap(short_label(label), _LINE_LENGTH, break_long_words=False) or [""]
        half = _half(lines)
        gaps = _SIDES * (diameter / 2 + 1) / np.linalg.norm(_SIDES, axis=1, keepdims=True)
        options = point + gaps + _SIDES * half
        overlap = np.array(halves) + half - np.abs(options[:, None] - np.array(centres))
        best = np.clip(overlap, 0, 2 * half).prod(axis=2).sum(axis=1).argmin()
        centres.append(options[best])
        halves.append(half)
        ax.annotate(
            "\n".join(lines),
            tuple(anchor),
            tuple(gaps[best]),
            textcoords="offset points",
            ha=("center", "left", "right")[_SIDES[best, 0]],
            va=("center", "bottom", "top")[_SIDES[best, 1]],
            fontsize=_FONT_SIZE,
            **_on_top(),
        )


def name_communities(ax: Axes, scene: Scene, xy: Floats, names: Mapping[Any, Any]) -> None:
    """Name the largest at their middles, shortening or leaving out what would cover a name."""
    communities, is_own = scene.communities, scene.memberships.sizes == 1
    shown = np.flatnonzero(communities.sizes)[:_MAX_NAMES]
    ax.apply_aspect()
    boxes: list[tuple[Floats, Floats]] = []
    for index, name in zip(
        shown, community_names(scene.whole, scene.cover, shown, names), strict=True
    ):
        nodes = communities.row(index)
        middle = np.median(xy[nodes[is_own[nodes]] if is_own[nodes].any() else nodes], axis=0)
        point = ax.transData.transform(middle) * 72 / ax.figure.dpi
        for lines in (name.split("\n"), name.split("\n")[:2]):
            if all((np.abs(point - other) > _half(lines) + half).any() for other, half in boxes):
                boxes.append((point, _half(lines)))
                write_name(ax, "\n".join(lines), middle)
                break


def community_names(
    system: SetSystem, cover: Cover, which: Ints, names: Mapping[Any, Any]
) -> list[str]:
    """Each one's id and size, above its top members."""
    if not len(which):
        return []
    communities, texts = rows_within(cover, system), []
    tops = top_members(
        system, communities, makers(system, cover, communities, which), which, _TOP_MEMBERS
    )
    for index, top in zip(which.tolist(), tops, strict=True):
        members = [short_label(names.get(node, node), _NAME_LENGTH) for node in top]
        glue = ", " if len(", ".join(members)) <= _LINE_LENGTH else "\n"
        texts.append(f"c{index} ({cover.sizes[index]:,})\n{glue.join(members)}")
    return texts


def write_name(ax: Axes, name: str, point: Floats, size: float = _FONT_SIZE) -> None:
    ax.text(point[0], point[1], name, ha="center", va="center", fontsize=size, **_on_top())


def _half(lines: list[str]) -> Floats:
    """Half the width and height of these lines, in points."""
    return np.array([max(map(len, lines)) * _LETTER_WIDTH / 2, len(lines) * (_FONT_SIZE + 1) / 2])


def _on_top() -> dict[str, Any]:
    halo = [withStroke(linewidth=2, foreground="white")]
    return {"path_effects": halo, "zorder": 4, "in_layout": False, **LITERAL}
