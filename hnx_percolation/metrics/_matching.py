"""Matching found communities with known ones, as is usual for protein complexes."""

from typing import NamedTuple

import numpy as np
import pandas as pd
import scipy.sparse as sp
from scipy.sparse.csgraph import min_weight_full_bipartite_matching

from .._runtime.checks import flag, fraction
from .._runtime.warning import warn_of_input
from .._sparse.rows import Floats, Ints, Mask, Rows, distinct, keep_entries, take
from ..core._community_properties import community_names, with_assigned_names
from ..core._cover import Cover, CoverLike, Memberships
from ..core._cover_system import cover_order
from ..core._covers import as_cover, cover_in_order, ids_of
from ..core._edgelist import as_system
from ..core._input.classes import refuse_classes
from ..core._labels import LabelArray, find, label_array
from ._common_nodes import over_common_nodes
from ._overlaps import Overlaps, best_of, overlaps

# SciPy's search can go round in circles on sums that are rounded, so it gets whole numbers.
_STEPS_OF_A_SCORE = 2**30
_LEAST_SIZE = 3  # of a known community that is cut down
_MANY_UNSEEN = 0.1  # as a share of the known communities' nodes


class _Compared(NamedTuple):
    found: Rows
    known: Rows
    shared: Overlaps
    scores: Floats  # the overlap score of each entry of ``shared``


def match_communities(
    found: CoverLike, known: CoverLike, *, restrict: bool = False
) -> pd.DataFrame:
    """Find each community's best match among known ones.

    The *overlap score* of two communities is the square of the number of their common nodes, over
    the product of their sizes. The best match is the one of highest score, and in a tie the
    largest.

    .. versionadded:: 0.7.0

    Parameters
    ----------
    found : Cover, Hypergraph or iterable of iterables
        The communities that a detector found.
    known : Cover, Hypergraph, mapping or iterable of iterables
        The known ones, such as protein complexes. A mapping goes from each name to its members.
    restrict : bool, default False
        Whether to prepare the known communities as ClusterONE's evaluation does. Each is cut down
        to the nodes of ``found``, assigned or not. It stays if it keeps at least three nodes, and
        at least half of its own. Equal ones count once.

    Returns
    -------
    pandas.DataFrame
        A row for each found community. ``match`` is the name or id of the known one, or its index
        in ``known``. It is missing if none shares a node. ``common`` is the number of nodes in
        both. ``jaccard`` is their share of the nodes in either, and ``overlap_score`` is the score.

    Warns
    -----
    InputWarning
        If over a tenth of the known communities' nodes are not nodes of ``found``, and there is no
        ``restrict``. If the two covers have no node in common.

    See Also
    --------
    matching_scores : Sums the matches up.

    References
    ----------
    Bader and Hogue, "An automated method for finding molecular complexes in large protein
    interaction networks", 2003.

    Examples
    --------
    >>> hp.match_communities([{1, 2, 3, 4}, {8, 9}], {"odd": [1, 3, 9], "low": [1, 2]})
              match  common  jaccard  overlap_score
    community...
    0           low       2     0.50       0.500000
    1           odd       1     0.25       0.166667
    """
    found = Cover(found)
    known, names = _named(known, found)
    compared, kept = _compared(found, known, restrict)
    shared = compared.shared
    best = np.flatnonzero(best_of(shared.first, compared.scores))
    entry = np.full(len(found), -1)  # the last of each column below stands for no match
    entry[shared.first[best]] = best
    match = np.append(kept[shared.second], -1)[entry]
    matches = label_array([*names, None])[match]
    are_indices = all(type(name) is int and abs(name) < 2**63 for name in names)
    columns = {
        "match": pd.array(matches, "Int64") if are_indices else matches,
        "common": np.append(shared.common, 0)[entry],
        "jaccard": np.append(shared.jaccard, 0)[entry],
        "overlap_score": np.append(compared.scores, 0)[entry],
    }
    table = with_assigned_names(pd.DataFrame(columns), as_system(found), np.arange(len(found)))
    return table.set_axis(ids_of(found).table_index())


def matching_scores(
    found: CoverLike, known: CoverLike, *, threshold: float = 0.25, restrict: bool = False
) -> "pd.Series[float]":
    """Score found communities against known ones, as is usual for protein complexes.

    Two communities *match* if their overlap score is above the threshold. ``match_communities``
    defines that score.

    .. versionadded:: 0.7.0

    Parameters
    ----------
    found : Cover, Hypergraph or iterable of iterables
        The communities that a detector found.
    known : Cover, Hypergraph, mapping or iterable of iterables
        The known ones, such as protein complexes. A mapping goes from each name to its members.
    threshold : float, default 0.25
        The overlap score above which two match. Some programs use 0.2.
    restrict : bool, default False
        Whether to prepare the known communities as ClusterONE's evaluation does. Each is cut down
        to the nodes of ``found``, assigned or not. It stays if it keeps at least three nodes, and
        at least half of its own. Equal ones count once.

    Returns
    -------
    pandas.Series
        Seven scores from 0 to 1. ``precision`` and ``recall`` are the shares of the found and of
        the known communities that have a match, and ``f_score`` is their harmonic mean.
        ``sensitivity`` is the sum of each known community's largest intersection, over the sum of
        their sizes. ``positive_predictive_value`` is the sum of each found one's largest
        intersection, over the sum of all intersections. ``accuracy`` is the geometric mean of those
        two. ``maximum_matching_ratio`` is the greatest total overlap score of matches in which no
        community occurs twice, over the number of known communities.

    Warns
    -----
    InputWarning
        If over a tenth of the known communities' nodes are not nodes of ``found``, and there is no
        ``restrict``. If the two covers have no node in common.

    See Also
    --------
    match_communities : The best match of each community.
    overlapping_nmi : One score, for known classes that hold most nodes.

    References
    ----------
    Brohée and van Helden, "Evaluation of clustering algorithms for protein-protein interaction
    networks", 2006.
    Nepusz, Yu and Paccanaro, "Detecting overlapping protein complexes in protein-protein
    interaction networks", 2012.

    Examples
    --------
    >>> scores = hp.matching_scores([{1, 2, 3, 4}, {8, 9}], [{1, 2}])
    >>> scores[["precision", "recall", "maximum_matching_ratio"]].tolist()
    [0.5, 1.0, 0.5]
    """
    threshold = fraction("threshold", threshold)
    found = Cover(found)
    compared, _ = _compared(found, as_cover(known, as_system(found)), restrict)
    first, second, common, _ = compared.shared
    n_found, n_known = compared.found.n_rows, compared.known.n_rows
    is_match = compared.scores > threshold
    precision = _ratio(len(np.unique(first[is_match])), n_found)
    recall = _ratio(len(np.unique(second[is_match])), n_known)
    sensitivity = _ratio(common[best_of(second, common)].sum(), compared.known.sizes.sum())
    predictive_value = _ratio(common[best_of(first, common)].sum(), common.sum())
    matched = _heaviest_matching(first[is_match], second[is_match], compared.scores[is_match])
    scores = {
        "precision": precision,
        "recall": recall,
        "f_score": _ratio(2 * precision * recall, precision + recall),
        "sensitivity": sensitivity,
        "positive_predictive_value": predictive_value,
        "accuracy": (sensitivity * predictive_value) ** 0.5,
        "maximum_matching_ratio": _ratio(matched, n_known),
    }
    return pd.Series(scores, dtype=float)


def _named(known: CoverLike, found: Cover) -> tuple[Cover, LabelArray]:
    """Give the known communities, and what the caller knows each by: its name, id or index."""
    if isinstance(known, Cover | Memberships):
        cover = Cover(known)
        keys = ids_of(cover).keys()
    else:
        refuse_classes(known, as_system(found).nodes)
        system = as_system(known, "known", "community")
        cover = cover_in_order(system)
        given = np.arange(system.rows.n_rows) if system.given_ids is None else system.given_ids
        keys = label_array(given[cover_order(system)].tolist())
    for index, name in community_names(as_system(cover)).items():
        keys[index] = name
    return cover, keys


def _compared(found: Cover, known: Cover, restrict: bool) -> tuple[_Compared, Ints]:
    """Compare two covers, and give the indices of the known communities that take part."""
    a, b, labels = over_common_nodes(found, known, None)
    is_seen = find(labels, as_system(found).nodes) >= 0
    kept = np.arange(b.n_rows)
    if flag("restrict", restrict):
        cut = keep_entries(b, is_seen[b.indices])
        kept = np.flatnonzero((cut.sizes >= _LEAST_SIZE) & (2 * cut.sizes >= b.sizes))
        kept = kept[distinct(take(cut, kept))[0]]
        b = take(cut, kept)
    elif len(labels) < as_system(found).n_nodes + as_system(known).n_nodes:  # or it has warned
        _warn_of_unseen_nodes(is_seen[np.unique(b.indices)])
    shared = overlaps(a, b)
    scores = shared.common**2 / (a.sizes[shared.first] * b.sizes[shared.second])
    return _Compared(a, b, shared, scores), kept


def _warn_of_unseen_nodes(is_seen: Mask) -> None:
    n_unseen = np.count_nonzero(~is_seen)
    if n_unseen > _MANY_UNSEEN * len(is_seen):
        warn_of_input(
            f"{n_unseen:,} of the {len(is_seen):,} nodes of the known communities are not among "
            "the found cover's nodes, which lowers the scores. To leave those out, pass "
            "restrict=True to matching_scores or match_communities. If they were in the data, "
            "pass Cover(found, nodes) with all of its nodes."
        )


def _heaviest_matching(rows: Ints, columns: Ints, scores: Floats) -> float:
    """SciPy matches every row, so each gets a column of its own that stands for no match."""
    if not len(scores):
        return 0.0
    n_rows, n_columns = int(rows.max()) + 1, int(columns.max()) + 1
    shape = n_rows, n_columns + n_rows
    own = np.arange(n_rows)
    places = (
        np.append(rows, own).astype(np.int32),
        np.append(columns, n_columns + own).astype(np.int32),
    )
    values = np.append(scores, np.zeros(n_rows))
    costs = np.round((2 - values) * _STEPS_OF_A_SCORE)
    matched = min_weight_full_bipartite_matching(sp.csr_array((costs, places), shape))
    return float(sp.csr_array((values, places), shape)[matched].sum())


def _ratio(part: float, whole: float) -> float:
    return part / whole if whole else 0.0
