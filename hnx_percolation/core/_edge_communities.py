"""Which communities each hyperedge made: by the detector's rule, or else by lying inside."""

from itertools import pairwise

import numpy as np

from .._runtime.limits import require_memory
from .._sparse.rows import Ints, Rows, from_sizes
from ._containing import FEWER, containing_whole
from ._detectors import detector_of
from ._labels import LabelArray, label_array
from ._steps import is_detectors_own, setting_of, weight_of
from ._system import SetSystem
from ._weights import edge_weights, has_weight


def edge_communities(
    system: SetSystem, cover: SetSystem, communities: Rows, wanted: Ints | None = None
) -> Rows:
    """Each hyperedge's communities, at least those that are ``wanted``.

    ``communities`` are the cover's, in the codes of ``system``. If the cover was found with
    weights, a hyperedge of weight 0 made none.
    """
    weight = weight_of(cover)
    weights = edge_weights(system, weight) if has_weight(system, weight) else None
    if weights is None or weights.all():
        return _by_rule(system, cover, communities, wanted)
    counted = np.flatnonzero(weights)
    made = _by_rule(system.select_edges(counted), cover, communities, wanted)
    sizes = np.zeros(len(weights), np.int64)
    sizes[counted] = made.sizes
    return from_sizes(sizes, made.indices)


def as_tuples(memberships: Rows, keys: LabelArray, what: str) -> LabelArray:
    """For each row, the ``keys`` of its communities. ``what`` names the result in a refusal."""
    require_memory(16 * len(memberships.indices), what, FEWER)
    values = keys[memberships.indices].tolist()
    return label_array([tuple(values[a:b]) for a, b in pairwise(memberships.indptr.tolist())])


def _by_rule(system: SetSystem, cover: SetSystem, communities: Rows, wanted: Ints | None) -> Rows:
    setting = setting_of(cover)
    detector = detector_of(setting.name) if setting and is_detectors_own(cover) else None
    if detector is not None and detector.edge_communities is not None:
        found = detector.edge_communities(system, cover, communities, wanted)
        if found is not None:
            return found
    return containing_whole(system, communities, system.rows.sizes > 0, wanted)
