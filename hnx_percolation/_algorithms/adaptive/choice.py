"""Large-edge percolation at many thresholds of cohesion, and the choice among its communities.

A lower threshold keeps more members, so communities only grow and join as it falls. From the
highest threshold down, a community replaces the best ones so far inside it, if it scores as much as
they do together. ``docs/mathematics.md`` has the rules.
"""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from ..._runtime.advice import option_text
from ..._runtime.parallel import run_all
from ..._runtime.progress import progress_bar
from ..._sparse.containing import containing_communities
from ..._sparse.rows import (
    Floats,
    Ints,
    Mask,
    Rows,
    are_equal,
    column_counts,
    from_sizes,
    largest_first,
    positions_among,
    row_sums,
    stack,
    take,
    transpose,
)
from ..percolation.containment import maximal_rows
from ..scores.likelihood_ratio import ROUNDING, LikelihoodRatio
from .cohesion import Cohesion
from .levels import Level, levels, thresholds_of

OVERLAPS = (1, 2, 3)  # those that are tried unless one is given


class Scored(NamedTuple):
    """Communities, each with its threshold and its scores."""

    communities: Rows
    thresholds: Floats
    scores: Floats  # when it is taken alone
    shared_scores: Floats  # when a node counts in equal parts for its communities; NaN if not known

    def take(self, which: Ints) -> "Scored":
        return Scored(take(self.communities, which), *(values[which] for values in self[1:]))


def best_communities(
    cohesion: Cohesion, overlaps: Sequence[int], min_edges: int, n_jobs: int, progress: bool | None
) -> dict[int, Scored]:
    """Find the best communities for each overlap, largest first."""
    advice = f"Pass {option_text(min_overlap=1)}, at which no node is in several."
    score = LikelihoodRatio(cohesion.data, advice)
    series = [(overlap, thresholds_of(cohesion, overlap)) for overlap in overlaps]
    n_levels = sum(len(thresholds) for _, thresholds in series)
    with progress_bar(n_levels, progress, "threshold") as bar:
        task = partial(_chosen, cohesion, min_edges, score, bar.update)
        results = run_all(
            task, series, n_jobs=n_jobs, progress=False, unit="overlap", prefer="only threads"
        )
    return dict(zip(overlaps, results, strict=True))


def best_overlap(found: dict[int, Scored]) -> int:
    """The first of highest total score."""
    totals = np.array([each.shared_scores.sum() for each in found.values()])
    return list(found)[int(np.argmax(totals >= totals.max() * (1 - ROUNDING)))]


def _chosen(
    cohesion: Cohesion,
    min_edges: int,
    score: LikelihoodRatio,
    report: Callable[[], None],
    series: tuple[int, list[float]],
) -> Scored:
    """The best communities for one overlap and its thresholds."""
    best = Scored(from_sizes(np.arange(0), np.arange(0)), np.empty(0), np.empty(0), np.empty(0))
    overlap, thresholds = series
    settled = None  # a level whose competition changed nothing but the thresholds
    for level in levels(cohesion, overlap, min_edges, thresholds):
        if settled is not None and are_equal(level.unions, settled.unions):
            # The same communities compete again, so the same ones win. Small data has many such.
            has_won = best.thresholds == settled.threshold
            best = best._replace(thresholds=np.where(has_won, level.threshold, best.thresholds))
            settled = level
        else:
            earlier = best.communities
            best = _shared_anew(_with_winners(best, level, score), earlier, score)
            settled = level if are_equal(best.communities, earlier) else None
        report()
    final = best.take(np.flatnonzero(best.scores > 0))
    final = final.take(largest_first(final.communities))
    maximal = maximal_rows(final.communities, score.n_nodes)
    final = final.take(positions_among(maximal, final.communities))
    return _shared_anew(final, best.communities, score)


def _with_winners(best: Scored, level: Level, score: LikelihoodRatio) -> Scored:
    """The best so far, after the communities of the next level have competed with them."""
    # Each of the best so far is a part of the largest community that holds it, if one does.
    wholes = level.communities(score.n_nodes)
    holder = _first_holders(best.communities, wholes, score.n_nodes, level.is_disjoint)
    parts = np.flatnonzero(holder >= 0)
    whole = holder[parts]

    # A whole that has not grown has its part's scores.
    scores, shared_scores = np.full((2, wholes.n_rows), np.nan)
    is_equal = best.communities.sizes[parts] == wholes.sizes[whole]
    scores[whole[is_equal]] = best.scores[parts[is_equal]]
    shared_scores[whole[is_equal]] = best.shared_scores[parts[is_equal]]
    of_parts = np.bincount(whole, best.shared_scores[parts], wholes.n_rows)
    to_reach = of_parts * (1 - ROUNDING)
    # A giant cannot score much, which spares most of the work at the low thresholds.
    unknown = np.flatnonzero(np.isnan(scores) & (score.upper_bounds(wholes) >= to_reach))
    scores[unknown] = score.of(take(wholes, unknown))

    has_won = scores >= to_reach
    is_kept = np.ones(best.communities.n_rows, bool)
    is_kept[parts[has_won[whole]]] = False
    winners = Scored(wholes, np.full(wholes.n_rows, level.threshold), scores, shared_scores)
    return _joined(best, winners).take(np.flatnonzero(np.concatenate([is_kept, has_won])))


def _first_holders(parts: Rows, wholes: Rows, n_nodes: int, is_disjoint: bool) -> Ints:
    """For each community of an earlier level, the first of these that holds it, or -1."""
    if is_disjoint:  # then any one member shows where its community has gone
        of_node = np.full(n_nodes, -1, np.int32)
        of_node[wholes.indices] = np.repeat(np.arange(wholes.n_rows, dtype=np.int32), wholes.sizes)
        return of_node[parts.indices[parts.indptr[:-1]]]
    holders = containing_communities(parts, transpose(wholes, n_nodes), wholes.n_rows)
    return np.where(holders.sizes > 0, np.append(holders.indices, -1)[holders.indptr[:-1]], -1)


def _joined(first: Scored, second: Scored) -> Scored:
    return Scored(
        stack(first.communities, second.communities),
        *(np.concatenate(pair) for pair in zip(first[1:], second[1:], strict=True)),
    )


def _shared_anew(cover: Scored, earlier: Rows, score: LikelihoodRatio) -> Scored:
    """Bring the shared scores up to date. The known ones are from among the earlier communities."""

    def has_any(is_marked: Mask) -> Mask:
        return row_sums(cover.communities, is_marked.astype(float)) > 0

    counts = column_counts(cover.communities, score.n_nodes)
    if counts.max(initial=0) <= 1:
        return cover._replace(shared_scores=cover.scores)
    is_overlapping = has_any(counts > 1)
    shared_scores = np.where(is_overlapping, cover.shared_scores, cover.scores)
    has_other_shares = has_any(counts != column_counts(earlier, score.n_nodes))
    stale = np.flatnonzero(is_overlapping & (has_other_shares | np.isnan(shared_scores)))
    shared_scores[stale] = score.of(take(cover.communities, stale), 1 / counts.clip(1))
    return cover._replace(shared_scores=shared_scores)
