"""Naming the nodes of a picture, with as few collisions as a greedy choice gives."""

import textwrap
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patheffects import withStroke

from .._kernels.rows import Floats
from ..core._display import short_label
from ..core._labels import Label
from ._style import LITERAL

LABELS_UP_TO = 100  # unless the caller says otherwise
MAX_LABELS = 500
_LINE_LENGTH = 16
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
        half = np.array([max(map(len, lines)) * _LETTER_WIDTH, len(lines) * (_FONT_SIZE + 1)]) / 2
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
            path_effects=[withStroke(linewidth=2, foreground="white")],
            zorder=4,
            in_layout=False,
            **LITERAL,
        )
