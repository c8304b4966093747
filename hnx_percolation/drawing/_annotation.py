"""The text of a picture of nodes: its legend, and labels for the nodes or the communities."""

from collections.abc import Mapping
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from matplotlib.axes import Axes

from .._runtime.checks import flag
from .._runtime.errors import LimitError, brief
from .._sparse.rows import Floats, column_counts
from ._labels import (
    LABELS_UP_TO,
    MAX_LABELS,
    MAX_NAMES,
    Naming,
    add_labels,
    name_communities,
    naming,
)
from ._painting import MAX_LEGEND_ROWS, add_legend
from ._scene import Scene

Labels: TypeAlias = bool | Mapping[Any, Any] | None


class Annotation(NamedTuple):
    scene: Scene
    node_names: dict[int, Any] | None
    community_names: Naming
    has_legend: bool

    def write(self, ax: Axes, xy: Floats, colours: Floats, diameters: Floats) -> None:
        scene, names = self.scene, self.node_names
        if self.has_legend:
            add_legend(ax, scene, colours, self.community_names)
        if names is None:
            name_communities(ax, scene, xy, self.community_names)
        elif names:
            degrees = column_counts(scene.system.rows, scene.system.n_nodes)
            codes = sorted(names, key=lambda code: -degrees[code])
            add_labels(ax, [names[code] for code in codes], xy[codes], diameters[codes])


def annotation(scene: Scene, labels: Labels, names: Any, has_legend: bool) -> Annotation:
    """It checks the arguments, so make it before the figure."""
    shown = np.flatnonzero(scene.communities.sizes)
    of_nodes = node_names(scene, labels)
    named = shown[: MAX_NAMES if of_nodes is None else MAX_LEGEND_ROWS * has_legend]
    renamed = labels if isinstance(labels, Mapping) else {}
    return Annotation(
        scene,
        of_nodes,
        naming(scene.whole, scene.weights, scene.cover, named, names, renamed),
        has_legend,
    )


def node_names(scene: Scene, labels: Labels) -> dict[int, Any] | None:
    """The name for each node's code. None if there are too many, and communities get names."""
    nodes = dict(enumerate(scene.system.nodes.tolist()))
    if isinstance(labels, Mapping):
        names = {code: labels[node] for code, node in nodes.items() if node in labels}
        if labels and not any(node in labels for node in scene.whole.nodes.tolist()):
            raise ValueError(f"The keys of labels must be nodes of H, got {brief(list(labels))}.")
        return names if len(names) <= MAX_LABELS else None
    if labels is None:
        return nodes if len(nodes) <= LABELS_UP_TO else None
    if flag("labels", labels) and len(nodes) > MAX_LABELS:
        raise LimitError(
            f"A picture labels at most {MAX_LABELS} nodes, got {len(nodes):,}. Leave labels out "
            "to name the communities, or pass a dict of the nodes to name."
        )
    return nodes if labels else {}
