"""Which communities each hyperedge made: by the detector's rule, or else by lying inside."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from .._runtime.limits import require_memory
from .._sparse.rows import Ints, Rows, from_pairs, from_sizes, take
from ._containing import FEWER, containing_whole
from ._detectors import detector_of
from ._labels import LabelArray, label_array
from ._steps import is_as_found, setting_of, weight_of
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
    """The detector's rule holds for the communities that are as it found them."""
    setting = setting_of(cover)
    detector = detector_of(setting.name) if setting else None
    as_found = np.flatnonzero(is_as_found(cover))
    is_any = system.rows.sizes > 0
    wanted_of_those = None if wanted is None else np.flatnonzero(np.isin(as_found, wanted))
    made = None
    if detector is not None and detector.edge_communities is not None and as_found.size:
        those = replace(cover, incidence_table=None).select_edges(as_found)
        made = detector.edge_communities(
            system, those, take(communities, as_found), wanted_of_those
        )
    if made is None:
        return containing_whole(system, communities, is_any, wanted)
    if len(as_found) == communities.n_rows:
        return made
    others = np.setdiff1d(np.arange(communities.n_rows) if wanted is None else wanted, as_found)
    held = containing_whole(system, communities, is_any, others)
    edges = np.append(made.row_of_entry, held.row_of_entry)
    return from_pairs(edges, np.append(as_found[made.indices], held.indices), made.n_rows)
