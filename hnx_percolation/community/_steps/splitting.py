"""Looking inside communities: the detector runs on each one alone, and its parts are grown."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from itertools import islice
from typing import Any, NamedTuple, overload

import hypernetx as hnx
import numpy as np
import pandas as pd

from ..._runtime.errors import ChanceWarning, brief
from ..._runtime.parallel import run_all
from ..._runtime.warning import collected_warnings, warn
from ..._sparse.rows import Ints, Rows, column_counts, stack, take, transpose
from ...core._cover import Cover, CoverInSets, CoverLike
from ...core._cover_system import rows_within, with_community_ids
from ...core._covers import as_cover, cover_in_order, ids_of
from ...core._detectors import DETECTORS, call_and_setting
from ...core._edgelist import HypergraphLike, as_edge_list, as_system
from ...core._labels import find, label_array
from ...core._properties import Table, column, from_records, to_records, with_column
from ...core._selection import checked_only
from ...core._shares import membership_table
from ...core._steps import PARENT, SPLIT, Step, with_steps
from ...core._system import SetSystem
from ...core._weights import drop_zero_weights, edge_weights
from ...metrics._modularity import Modularity
from .._detectors.chance import MAX_SHUFFLES, warn_of_chance
from .given_cover import as_given, with_all_properties
from .growing import DEFAULTS, grown
from .own_detector import require_callable, run_own_detector, weight_for_rerun
from .stored_weights import with_only_weights, with_stored_weight


@overload
def split_communities(
    H: HypergraphLike,
    cover: CoverInSets,
    *,
    only: Iterable[int | str] | None = ...,
    detector: Callable[[Any], CoverLike] | None = ...,
    n_jobs: int = ...,
    progress: bool | None = ...,
) -> Cover: ...
@overload
def split_communities(
    H: HypergraphLike,
    cover: hnx.Hypergraph,
    *,
    only: Iterable[int | str] | None = ...,
    detector: Callable[[Any], CoverLike] | None = ...,
    n_jobs: int = ...,
    progress: bool | None = ...,
) -> hnx.Hypergraph: ...
def split_communities(
    H: HypergraphLike,
    cover: CoverLike,
    *,
    only: Iterable[int | str] | None = None,
    detector: Callable[[Any], CoverLike] | None = None,
    n_jobs: int = 1,
    progress: bool | None = None,
) -> Cover | hnx.Hypergraph:
    """Look inside each community, and replace it by its parts where it has some.

    A group that is small beside the whole hypergraph stays in one piece, whatever it holds. So this
    cuts the hyperedges down to one community, and runs the cover's detector on them, with its
    choices made anew. The parts are kept if there are several, and they are more than chance. They
    are then grown inside the community. A member that no part takes becomes unassigned.

    .. versionadded:: 0.7.0

    Parameters
    ----------
    H : Hypergraph, EdgeList, Graph, mapping or iterable of iterables
        The hypergraph. A mapping goes from the id of each hyperedge to its nodes. Each link of
        a NetworkX graph is a hyperedge of two. H is not changed.
    cover : Cover or Hypergraph
        What a detector found in H. Without ``detector``, it must have a ``method``.
    only : iterable of int or str, optional
        The communities to look inside, by index or id. By default, all.
    detector : callable, optional
        A function from a hypergraph to a cover, to run in place of the cover's own detector. It
        gets the hyperedges with their properties: as a Hypergraph if H is one, and otherwise as an
        ``EdgeList``.
    n_jobs : int, default 1
        The number of workers to use, or -1 for one on each core. The result is the same.
    progress : bool, optional
        Whether to show progress. By default, long runs do in a terminal or a notebook.

    Returns
    -------
    Cover or hypernetx.Hypergraph
        A Hypergraph if ``cover`` is one. The parts of ``"c2"`` are ``"c2.0"``, ``"c2.1"``, …, and
        have the property ``parent``. Their ``share`` counts the links inside the parent. All other
        communities stay as they are.

    Raises
    ------
    ValueError
        If there is neither a ``detector`` nor a ``method``, as after a CSV file or a tree's cut.

    Warns
    -----
    ChanceWarning
        If a community that ``only`` names stays whole.

    See Also
    --------
    grow_communities : Adds the nodes that a cover leaves out.
    community_tree : Goes the other way, to broader communities.

    Notes
    -----
    The adaptive method, the mixture and the automatic choice say themselves whether a result may be
    chance. For any other detector, the parts must have a modularity of at least 0.1, and at least
    twice what it gets when the community's hyperedges are shuffled.

    Examples
    --------
    >>> edges = hp.modular_edges(200, 4, seed=1)
    >>> halves = [range(100), range(100, 200)]
    >>> finer = hp.split_communities(edges, halves, only=["c0"], detector=hp.adaptive_communities)
    >>> hp.community_table(edges, finer)["size"].to_dict()
    {'c1': 100, 'c0.0': 50, 'c0.1': 50}
    """
    require_callable(detector)
    system = as_system(H)
    given = with_all_properties(cover, as_cover(cover, system))
    ids = with_community_ids(given).ids
    which = np.arange(len(given)) if only is None else np.unique(checked_only(only, ids_of(given)))
    weight = weight_for_rerun(system, as_system(given), detector)
    system, _ = drop_zero_weights(system, weight)
    arguments = {
        "only": None if only is None else ids[which].tolist(),
        "detector": None if detector is None else getattr(detector, "__name__", "a function"),
        "weight": weight,
    }
    step = Step(SPLIT, arguments)

    if detector is None:
        call, _ = call_and_setting(as_system(given))
        system = with_only_weights(system, [call, step])
        finder = _finder_of(with_stored_weight(call), with_stored_weight(step).arguments["weight"])
    else:
        own = partial(run_own_detector, detector, isinstance(H, hnx.Hypergraph))
        finder = _Finder(own, weight, _warns_of_chance(detector), releases_gil=False)
    parts = _parts_of_each(system, given, which, finder, n_jobs, progress)

    if only is not None and (whole := [ids[index] for index in which if index not in parts]):
        warn(
            f"No parts were found in {brief(whole)} that are more than chance, so "
            f"{'it stays' if len(whole) == 1 else 'they stay'} whole. Another detector, such as "
            "detector=mixture_communities, may find weaker ones.",
            ChanceWarning,
        )
    return as_given(cover, _replaced(given, parts, step))


def split_again(system: SetSystem, cover: Cover, call: Step, arguments: dict[str, Any]) -> Cover:
    """The step on a sample or a shuffle.

    Nothing there says which communities stand for those that ``only`` named. So all are split, and
    each then also stays whole beside its parts.
    """
    finder = _finder_of(call, arguments["weight"])
    parts = _parts_of_each(system, cover, np.arange(len(cover)), finder, 1, False)
    return _replaced(cover, parts, Step(SPLIT, arguments), keeps_all=arguments["only"] is not None)


class _Finder(NamedTuple):
    find: Callable[[SetSystem], Cover]
    weight: str | None
    warns_of_chance: bool
    releases_gil: bool


def _finder_of(call: Step, weight: str | None) -> _Finder:
    detector = DETECTORS[call.name]
    arguments = {
        x: value for x, value in call.arguments.items() if x not in detector.scale_arguments
    }
    find = partial(_by_our_detector, detector.find, detector.without_progress(arguments))
    return _Finder(find, weight, detector.warns_of_chance, releases_gil=True)


def _warns_of_chance(detector: Callable[[Any], CoverLike]) -> bool:
    """Whether the user has passed one of our detectors that does, perhaps with its arguments."""
    function = detector.func if isinstance(detector, partial) else detector
    return any(each.find is function and each.warns_of_chance for each in DETECTORS.values())


def _by_our_detector(
    find: Callable[..., Cover], arguments: dict[str, Any], part: SetSystem
) -> Cover:
    return find(as_edge_list(part), **arguments)


def _parts_of_each(
    system: SetSystem,
    cover: Cover,
    which: Ints,
    finder: _Finder,
    n_jobs: int,
    progress: bool | None,
) -> dict[int, Cover]:
    """The parts of those communities that have some, by the community's index."""
    communities = rows_within(cover, system)
    edges_of_node = transpose(system.rows, system.n_nodes)
    with_ids = replace(system, given_ids=system.ids)  # or each part would make them up again
    found = run_all(
        partial(_parts, with_ids, edges_of_node, finder),
        [communities.row(index) for index in which.tolist()],
        n_jobs=n_jobs,
        progress=progress,
        unit="community",
        prefer="threads" if finder.releases_gil else "processes",
    )
    return {index: x for index, x in zip(which.tolist(), found, strict=True) if x is not None}


def _parts(system: SetSystem, edges_of_node: Rows, finder: _Finder, members: Ints) -> Cover | None:
    """The grown parts of one community, or None if it is to stay whole."""
    n_inside = column_counts(take(edges_of_node, members), system.rows.n_rows)
    is_member = np.zeros(system.n_nodes, bool)
    is_member[members] = True
    inside = system.select_edges(np.flatnonzero(n_inside > 1)).select_nodes(is_member)
    if not inside.rows.n_rows:
        return None
    with collected_warnings() as said:
        cores = finder.find(inside)
        if len(cores) > 1 and not finder.warns_of_chance:
            on_shuffle = partial(_modularity_found_in, finder)
            modularity = _modularity(inside, cores, finder.weight)
            warn_of_chance(inside, "", modularity, on_shuffle, MAX_SHUFFLES, "")
    if len(cores) < 2 or any(isinstance(each, ChanceWarning) for each in said):
        return None
    return grown(inside, cores, DEFAULTS | {"weight": finder.weight})


def _modularity_found_in(finder: _Finder, system: SetSystem) -> float:
    with collected_warnings():
        return _modularity(system, finder.find(system), finder.weight)


def _modularity(system: SetSystem, cover: Cover, weight: str | None) -> float:
    return Modularity(system, edge_weights(system, weight)).of(rows_within(cover, system))


def _replaced(cover: Cover, parts: dict[int, Cover], step: Step, keeps_all: bool = False) -> Cover:
    """The cover with these parts in place of their communities, or else beside them."""
    old = with_community_ids(cover)
    staying = np.array([x for x in range(len(cover)) if keeps_all or x not in parts], int)
    pieces = [old.select_edges(staying)]
    taken = set(old.ids.tolist())
    for index, found in parts.items():
        pieces.append(_as_parts_of(old.ids[index], as_system(found), old, taken))

    communities = _joined_records((x.edge_table, x.rows.n_rows) for x in pieces)
    parents = [record.pop(PARENT, None) for record in communities]
    properties = from_records(communities)
    memberships = None
    if any(piece.incidence_table is not None for piece in pieces):
        memberships = _membership_properties(pieces)
    result = replace(
        old,
        rows=stack(*(piece.rows for piece in pieces)),
        given_ids=np.concatenate([piece.ids for piece in pieces]),
        edge_table=with_column(properties, PARENT, column(parents)),
        incidence_table=memberships,
    )
    return cover_in_order(with_steps(result, [*cover.steps, step]))


def _as_parts_of(parent: str, parts: SetSystem, cover: SetSystem, taken: set[str]) -> SetSystem:
    """In the codes of the cover, and with ids that it does not have yet."""
    numbered = (f"{parent}.{number}" for number in range(parts.rows.n_rows + len(taken)))
    ids = list(islice((text for text in numbered if text not in taken), parts.rows.n_rows))
    table = with_column(parts.edge_table, PARENT, [parent] * len(ids))
    recoded = parts.with_codes(find(parts.nodes, cover.nodes))
    return replace(recoded, given_ids=label_array(ids), edge_table=table)


def _joined_records(tables: Iterable[tuple[Table, int]]) -> list[dict[Any, Any]]:
    return [record for table, n_rows in tables for record in to_records(table, n_rows)]


def _membership_properties(pieces: list[SetSystem]) -> pd.DataFrame:
    """The members of a community that was never grown have no share, and were not added."""
    tables = []
    for piece in pieces:
        count = len(piece.rows.indices)
        table = membership_table(np.full(count, np.nan), np.zeros(count, bool))
        if piece.incidence_table is not None:
            table = table.assign(**{str(x): cells for x, cells in piece.incidence_table.items()})
        tables.append(table)
    return pd.concat([table for table in tables if len(table)] or tables, ignore_index=True)
