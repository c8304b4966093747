"""What ``weight=`` means: checking it, computing the weights, and warning where it is left out."""

from typing import Any

import numpy as np
import pandas as pd

from .._runtime.advice import Quoted, option_text
from .._runtime.checks import describe
from .._runtime.errors import brief
from .._runtime.warning import warn, warn_of_input
from .._sparse.rows import Floats, column_counts, distinct
from ._edge_properties import (
    as_floats,
    edge_name,
    edge_property,
    property_names,
    stored_property_names,
)
from ._edgelist import HypergraphLike, as_system, structure_of
from ._labels import plain
from ._steps import weight_of
from ._system import SetSystem

COUNTS = ("count", "log-count")
# So many of the hyperedges, as a share and as a number, must be doubled pairs for a warning.
_NEARLY_ALL = 0.9
_FEWEST_PAIRS = 6


def checked_weight(weight: object) -> str:
    if not isinstance(weight, str):
        raise TypeError(
            f'weight must be None, "count", "log-count" or the name of a property of the '
            f"hyperedges, got {describe(weight)}."
        )
    return weight


def weighted(H: HypergraphLike, weight: str | None) -> tuple[SetSystem, Floats | None]:
    """Convert H without its hyperedges of weight 0, and give the weights of the rest."""
    if weight is None:
        return structure_of(H), None
    checked_weight(weight)  # before the conversion, which can take long
    return drop_zero_weights(as_system(H), weight)


def drop_zero_weights(system: SetSystem, weight: str | None) -> tuple[SetSystem, Floats | None]:
    """Drop the hyperedges of weight 0, and give the weights of the rest."""
    weights = edge_weights(system, weight)
    if weights is None or weights.all():
        return system, weights
    kept = np.flatnonzero(weights)
    return system.select_edges(kept), weights[kept]


def relative(weights: Floats | None, system: SetSystem) -> Floats:
    """The weights as shares of the heaviest, and 1 for each hyperedge if there are none."""
    return np.ones(system.rows.n_rows) if weights is None else weights / weights.max(initial=0)


def edge_weights(system: SetSystem, weight: str | None) -> Floats | None:
    """A weight for each hyperedge, those of weight 0 too."""
    if weight is None:
        return None
    name = "count" if checked_weight(weight) in COUNTS else weight
    if weight in COUNTS and name not in property_names(system):
        values: Floats = np.ones(system.rows.n_rows)
    else:
        values = _checked(system, edge_property(system, name, "weight"), weight)
    if weight not in COUNTS:
        _warn_of_both_directions(system, values, weight)
    if weight != "log-count":
        return values
    _, group = distinct(system.rows)
    totals = np.bincount(group, values).clip(1)[group]
    return np.asarray(values / totals * (1 + np.log(totals)))


def _warn_of_both_directions(system: SetSystem, weights: Floats, name: str) -> None:
    """Warn if nearly all hyperedges are pairs that occur just twice, with equal weights."""
    least = max(_NEARLY_ALL * len(weights), _FEWEST_PAIRS)
    is_pair = system.rows.sizes == 2
    # Each node is then in an even number of pairs, which is quicker to check.
    n_odd = np.count_nonzero(column_counts(system.rows, system.n_nodes) % 2)
    if is_pair.sum() < least or n_odd > 2 * (len(weights) - least):
        return
    first, group = distinct(system.rows)
    is_as_first = is_pair & (weights == weights[first][group])
    is_doubled = (np.bincount(group) == 2) & (np.bincount(group, is_as_first) == 2)
    if 2 * is_doubled.sum() >= least:
        warn_of_input(
            f"Nearly every pair is listed twice with the same {name!r}, as when a file has each "
            "link in both directions. The two add up, so each link weighs double. To keep one of "
            "each, use select_edges(H, "
            "~pandas.Series(list(EdgeList(H))).duplicated().to_numpy())."
        )


def has_weight(system: SetSystem, weight: str | None) -> bool:
    return weight is None or weight in COUNTS or weight in property_names(system)


def weight_of_cover(system: SetSystem, cover: SetSystem) -> str | None:
    """The ``weight`` with which a cover was found, if H has it."""
    weight = weight_of(cover)
    if has_weight(system, weight):
        return weight
    warn(
        f"This cover was found with {option_text(weight=weight)}, which H lacks, so all hyperedges "
        "count equally. Pass the hypergraph that has it."
    )
    return None


def with_weights_of_cover(cover: SetSystem, system: SetSystem) -> tuple[SetSystem, Floats | None]:
    """Drop the hyperedges that the cover's own ``weight`` makes 0, and give the other weights."""
    return drop_zero_weights(system, weight_of_cover(system, cover))


def warn_if_weight_is_left_out(cover: SetSystem, weight: str | None, verb: str) -> None:
    if weight is None and (used := weight_of(cover)) is not None:
        otherwise = f", or {option_text(weight=Quoted('count'))} to count the hyperedges"
        warn(
            f"This cover was found with {option_text(weight=used)}, and is {verb} without. Pass "
            f"{option_text(weight=used)} to use those "
            f"weights{'' if used == 'count' else otherwise}."
        )


def has_own_weights(system: SetSystem) -> bool:
    """Whether ``weight="weight"`` would be another thing than no weight."""
    if "weight" not in stored_property_names(system):
        return False
    try:
        values = as_floats(edge_property(system, "weight", "weight"))
    except ValueError:  # it differs within a hyperedge, and so is not that hyperedge's
        return False
    return bool((values[~np.isnan(values)] != 1).any())


def warn_of_unused_weights(system: SetSystem, consequence: str) -> None:
    if has_own_weights(system):
        warn(
            f"H has weights of its own, but {consequence}. Pass "
            f"{option_text(weight=Quoted('weight'))} to use them, or "
            f"{option_text(weight=Quoted('count'))} to count the hyperedges."
        )


def _checked(system: SetSystem, given: "pd.Series[Any]", weight: str) -> Floats:
    values = as_floats(given)
    values[system.rows.sizes == 0] = 0
    rule = "a number from 0 up"
    is_good = np.isfinite(values) & (values >= 0)
    if weight in COUNTS:
        values[given.isna()] = 1  # it is there, so it occurred
        rule = "a whole number from 0 up"
        is_good = (values >= 0) & (np.floor(values) == values)
        is_good &= np.isfinite(values)
    if (bad := np.flatnonzero(~is_good)).size:
        value = given.iloc[bad[0]]
        advice = "Correct it, or give it 0 to leave that hyperedge out."
        if values[bad[0]] < 0:
            advice = (
                "For correlations or other signed values, keep the positive ones with "
                f"select_edges(H, lambda edges: edges[{given.name!r}] > 0), or use their absolute "
                "values if only the strength matters."
            )
        raise ValueError(
            f"The {given.name!r} of each hyperedge must be {rule}, but {edge_name(system, bad[0])} "
            f"has {'none' if pd.isna(value) is True else brief(plain(value))}. {advice}"
        )
    return values
