"""Growing any cover: the public function, and the way from a cover to arrays and back."""

from dataclasses import replace
from typing import Any, overload

import hypernetx as hnx
import numpy as np
import pandas as pd

from ..._algorithms.growing.homes import Memberships, grown_memberships
from ..._runtime.advice import call_text
from ..._runtime.checks import flag, fraction
from ..._runtime.progress import checked_progress, progress_bar
from ..._runtime.warning import warn
from ..._sparse.incidences import summed_incidences
from ..._sparse.rows import Floats, Ints, Rows, from_pairs, places_in, recoded, take, transpose
from ...core._community_properties import as_stored
from ...core._cover import Cover, CoverInSets, CoverLike
from ...core._cover_system import after_step, rows_within, with_community_ids
from ...core._covers import as_cover, cover_in_order
from ...core._edgelist import HypergraphLike, as_system
from ...core._labels import find
from ...core._properties import Table, from_records, take_rows, to_records
from ...core._shares import ADDED, SHARE, is_added, membership_table
from ...core._steps import ASSIGNED, COLOURS, FORMER, GROW, Step, weight_of, with_notes
from ...core._system import SetSystem, container_of, from_sets
from ...core._weights import checked_weight, drop_zero_weights, weight_of_cover

GROWING_DEFAULTS: dict[str, Any] = {"move": False, "overlap": True, "min_share": 0.4}
_LEAST_SIZE = 2  # of a community whose nodes were free to leave
# There is a warning if the communities that grew over so many times hold over this share of nodes.
_SWOLLEN = 20
_MANY_NODES = 0.2


@overload
def grow_communities(
    H: HypergraphLike,
    cover: CoverInSets,
    *,
    move: bool = ...,
    overlap: bool = ...,
    min_share: float = ...,
    weight: str | None = ...,
    progress: bool | None = ...,
) -> Cover: ...
@overload
def grow_communities(
    H: HypergraphLike,
    cover: hnx.Hypergraph,
    *,
    move: bool = ...,
    overlap: bool = ...,
    min_share: float = ...,
    weight: str | None = ...,
    progress: bool | None = ...,
) -> hnx.Hypergraph: ...
def grow_communities(
    H: HypergraphLike,
    cover: CoverLike,
    *,
    move: bool = False,
    overlap: bool = True,
    min_share: float = 0.4,
    weight: str | None = None,
    progress: bool | None = None,
) -> Cover | hnx.Hypergraph:
    """Add the nodes that a cover leaves out to the communities that they are most linked to.

    A node's *share* in a community is the part of its links that go there. Its *lead* is that share
    less what chance would give. Each node that was left out joins the community of its greatest
    lead, and others whose lead comes close. A node with no lead above 0 stays out.

    No member is lost, and the communities keep their ids and properties. So this also places the
    nodes of a newer hypergraph in the communities of an older one. The result needs no seed.

    .. versionadded:: 0.7.0

    Parameters
    ----------
    H : Hypergraph, EdgeList, Graph, mapping or iterable of iterables
        The hypergraph. A mapping goes from the id of each hyperedge to its nodes. Each link of
        a NetworkX graph is a hyperedge of two. H is not changed.
    cover : Cover, Hypergraph or iterable of iterables
        The communities. A Hypergraph has one hyperedge for each.
    move : bool, default False
        Whether the given members may change their community too. Weak communities then dissolve,
        and those left with fewer than two nodes go. The rest get new ids, and lose their
        properties.
    overlap : bool, default True
        Whether an added node may join several communities.
    min_share : float, default 0.4
        How high a node's lead in a further community must be, as a share of its greatest. Lower it
        for more overlap.
    weight : str, optional
        What a hyperedge weighs, as in ``adaptive_communities``. By default it is the ``weight``
        with which the cover was found.
    progress : bool, optional
        Whether to show progress. By default, long runs do in a terminal or a notebook.

    Returns
    -------
    Cover or hypernetx.Hypergraph
        A Hypergraph if ``cover`` is one. The largest comes first, so an index can change where an
        id does not. Each membership has its ``share``, and says whether it was ``added``. Those are
        columns of ``to_frame``, and properties of the Hypergraph's incidences. A member that has no
        link in H has no share.

    Raises
    ------
    ValueError
        If H and the cover have no node in common.
    LimitError
        If the memberships would not fit in memory.

    Warns
    -----
    UserWarning
        If H lacks the weight with which the cover was found. If communities that grew over
        twentyfold hold over a fifth of the nodes.

    See Also
    --------
    adaptive_communities : Finds the cores to grow.
    split_communities : Looks inside the communities.

    Notes
    -----
    A large, loose group that has no core of its own joins a core beside it, however small that is.
    The manual's page "Mathematics" has the exact rule.

    Examples
    --------
    >>> H = [[1, 2, 3], [4, 5, 6], [2, 3, 7], [7, 8]]
    >>> whole = hp.grow_communities(H, [{1, 2, 3}, {4, 5, 6}])
    >>> sorted(whole["c0"])
    [1, 2, 3, 7, 8]
    >>> whole.to_frame().query("added")
       node  community  share  added
    3     7          0    1.0   True
    4     8          0    1.0   True
    """
    arguments: dict[str, Any] = {
        "move": flag("move", move),
        "overlap": flag("overlap", overlap),
        "min_share": fraction("min_share", min_share),
    }
    progress = checked_progress(progress)
    system = as_system(H)
    given = with_all_properties(cover, as_cover(cover, system))
    if weight is not None:
        arguments["weight"] = checked_weight(weight)
    elif weight_of(as_system(given)) is not None:
        arguments["weight"] = weight_of_cover(system, as_system(given))
    result = _in_given_order(system, given, arguments, progress)
    _warn_of_swollen_cores(given, result, arguments["move"])
    return as_given(cover, _finished(given, result, arguments))


def grown(system: SetSystem, cover: Cover, arguments: dict[str, Any]) -> Cover:
    """Grow a cover in silence, with the ``arguments`` of the step."""
    return _finished(cover, _in_given_order(system, cover, arguments, False), arguments)


def _in_given_order(
    system: SetSystem, cover: Cover, arguments: dict[str, Any], progress: bool | None
) -> SetSystem:
    """Grow each community, and leave it in its place."""
    system, weights = drop_zero_weights(system, arguments.get("weight"))
    found = _memberships(system, weights, rows_within(cover, system), arguments, progress)

    # Without ``move``, a member stays even if H lacks it, or gives it no link.
    old = with_community_ids(cover)
    nodes = _all_nodes(system, old, keeps_members=not arguments["move"])
    old = _recoded(old, find(old.nodes, nodes.nodes))
    codes = find(system.nodes, nodes.nodes)[found.nodes]
    rows = _rows(found.communities, codes, old.rows, arguments["move"])

    shares = np.full(len(rows.indices), np.nan)
    shares[places_in(rows, found.communities, codes)] = found.shares
    old_places = places_in(old.rows, rows.row_of_entry, rows.indices)
    # The place -1 is that of a new member. One that was added before stays an added one.
    table = membership_table(shares, np.append(is_added(old), True)[old_places])
    if not arguments["move"]:
        table = _beside_earlier(table, old.incidence_table, old_places)
    return replace(
        old,
        rows=rows,
        nodes=nodes.nodes,
        is_sorted=nodes.is_sorted,
        node_table=nodes.node_table,
        incidence_table=table,
    )


def _finished(cover: Cover, result: SetSystem, arguments: dict[str, Any]) -> Cover:
    if arguments["move"]:  # these are new communities, which keep nothing of the old
        result = result.select_edges(np.flatnonzero(result.rows.sizes >= _LEAST_SIZE))
        result = replace(result, given_ids=None, edge_table=None)
        result = with_notes(result, dict.fromkeys((ASSIGNED, COLOURS, FORMER)))
    step = Step(GROW, arguments)
    return container_of(Cover, after_step(with_community_ids(cover), result, step))


def _warn_of_swollen_cores(cover: Cover, result: SetSystem, move: bool) -> None:
    swollen = np.flatnonzero(result.rows.sizes > _SWOLLEN * cover.sizes)
    n_held = len(np.unique(take(result.rows, swollen).indices))
    if n_held <= _MANY_NODES * result.n_nodes:
        return
    largest = swollen[result.rows.sizes[swollen].argmax()]
    which = f"what was {cover.ids[largest]}" if move else cover.ids[largest]
    warn(
        f"Communities that grew over {_SWOLLEN} times as large now hold "
        f"{n_held / result.n_nodes:.0%} of the nodes. The largest is {which}, which grew from "
        f"{cover.sizes[largest]:,} to {result.rows.sizes[largest]:,}. What is known of such a "
        "core need not hold for the grown community, so describe and test it anew. For a map of "
        f"all nodes, try {call_text('mixture_communities', mixture=True)}."
    )


def _memberships(
    system: SetSystem,
    weights: Floats | None,
    communities: Rows,
    arguments: dict[str, Any],
    progress: bool | None,
) -> Memberships:
    """Find the memberships, with the nodes numbered by label, since that breaks their ties."""
    order = system.order_of_labels()
    rank = np.argsort(order)
    data, _ = summed_incidences(recoded(system.rows, rank), system.n_nodes, weights)
    with progress_bar(None, progress, " rounds") as bar:
        found = grown_memberships(
            data,
            transpose(recoded(communities, rank), system.n_nodes),
            communities.n_rows,
            move=arguments["move"],
            min_share=arguments["min_share"] if arguments["overlap"] else None,
            report=bar.update,
        )
    return found._replace(nodes=order[found.nodes])


def _rows(communities: Ints, nodes: Ints, given: Rows, move: bool) -> Rows:
    if not move:
        communities = np.append(communities, given.row_of_entry)
        nodes = np.append(nodes, given.indices)
    return from_pairs(communities, nodes, given.n_rows)


def _recoded(cover: SetSystem, codes: Ints) -> SetSystem:
    """Recode the members, and drop those whose code is -1. The caller gives the nodes."""
    return cover.select_incidences(codes[cover.rows.indices] >= 0).with_codes(codes)


def _all_nodes(system: SetSystem, cover: SetSystem, keeps_members: bool) -> SetSystem:
    """The nodes of H and perhaps the members that it lacks, with the properties from both."""
    nodes = SetSystem(cover.rows, system.nodes, system.is_sorted, node_table=system.node_table)
    missing = cover.nodes[cover.used_nodes() & (find(cover.nodes, system.nodes) < 0)]
    if keeps_members and missing.size:
        nodes = from_sets([], more_nodes=[*system.nodes.tolist(), *missing.tolist()])
    own, earlier = (
        take_rows(each.node_table, find(nodes.nodes, each.nodes)) for each in (system, cover)
    )
    if earlier is None or cover.node_table is system.node_table:
        return replace(nodes, node_table=own)
    pairs = zip(to_records(earlier, nodes.n_nodes), to_records(own, nodes.n_nodes), strict=True)
    return replace(nodes, node_table=from_records([old | new for old, new in pairs]))


def _beside_earlier(table: pd.DataFrame, earlier: Table, places: Ints) -> pd.DataFrame:
    """The new properties of the memberships, and any others that the user had given them."""
    if earlier is None:
        return table
    others = earlier.drop(columns=[SHARE, ADDED], errors="ignore")
    return take_rows(others, places).join(table)


def with_all_properties(given: CoverLike, cover: Cover) -> Cover:
    """Keep the user's properties of a Hypergraph's incidences too, which ``Cover(given)`` drops."""
    if not isinstance(given, hnx.Hypergraph):
        return cover
    return cover_in_order(as_stored(as_system(given)))


def as_given(given: CoverLike, result: Cover) -> Any:
    return result.to_hypergraph() if isinstance(given, hnx.Hypergraph) else result
