"""``Cover``: communities that may overlap, over nodes that may be unassigned."""

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence, Set
from dataclasses import replace
from functools import cached_property
from typing import Any, TypeAlias, Union, overload

import hypernetx as hnx
import numpy as np
import pandas as pd

from .._runtime.checks import flag, integer
from .._runtime.errors import LimitError, brief
from .._runtime.limits import require_memory
from .._runtime.warning import warn
from .._sparse.rows import Ints, Rows, column_counts, transpose
from ._community_properties import as_stored, assigned, hypergraph_properties, with_assigned_names
from ._cover_system import (
    after_step,
    from_classes,
    in_cover_order,
    over_nodes,
    require_shared_nodes,
    rows_within,
    with_community_ids,
)
from ._display import cover_html, cover_text
from ._edge_communities import as_tuples, edge_communities
from ._edgelist import EdgeList, HypergraphLike, as_edge_list, as_system, same_kind_as, structure_of
from ._ids import COMMUNITY, CommunityIds, community_ids, ids_in_hypergraph
from ._input import hypernetx
from ._input.classes import class_rows, nodes_and_classes, refuse_classes
from ._input.collections import from_clustering, node_collection
from ._labels import Label, codes_of, label_array
from ._properties import column, labelled, with_column
from ._selection import Selection, is_selection, selected_indices
from ._shares import membership_table, only_shares
from ._steps import (
    PROVENANCE,
    SELECT,
    Step,
    parameters_of,
    steps_of,
)
from ._system import HoldsSystem, SetSystem, container_of, from_sets

CoverLike: TypeAlias = Union["Cover", hnx.Hypergraph, EdgeList, Iterable[Iterable[Hashable]]]

# The kinds of cover for which a step returns a Cover. A Hypergraph is iterable, but none of these.
CoverInSets: TypeAlias = (
    EdgeList
    | Sequence[Iterable[Hashable]]
    | Set[Iterable[Hashable]]
    | Mapping[Any, Any]
    | Iterator[Iterable[Hashable]]
)


class Cover(HoldsSystem, Sequence[frozenset[Label]]):
    """An immutable sequence of communities, each a frozenset of nodes.

    The largest comes first. Ties go by sorted labels, or by first appearance where labels can't be
    sorted. ``cover[3]`` and ``cover["c3"]`` give the same community. Covers with the same
    communities and nodes are equal.

    A cover keeps the text ids of a Hypergraph or a mapping. So ``"c3"`` stays the same community
    after a restriction, although its index changes. Tables and files then show the ids. The
    properties of a Hypergraph's hyperedges become the cover's ``properties``, all but ``size``.

    A mask, or a list of indices or ids, selects communities: ``cover[q <= 0.05]`` and
    ``cover[["c0", "c2"]]`` are covers that keep the ids. A Series is matched by its index. A slice
    gives a list.

    Parameters
    ----------
    cover : Cover, Hypergraph or iterable of iterables
        The communities. A Hypergraph has one hyperedge for each. An empty collection is no
        community. A clustering of igraph or cdlib works too. For a class by node, use
        ``Cover.from_labels``.
    nodes : iterable, optional
        All nodes, unassigned ones too. By default, those that ``cover`` knows.

    Raises
    ------
    ValueError
        If a community has a node that is not in ``nodes``, or ``cover`` seems to give classes by
        node.

    See Also
    --------
    community_table : Describes each community.
    EdgeList : The same kind of container for a hypergraph.

    Examples
    --------
    >>> cover = hp.Cover([{3, 4}, {1, 2, 3}], nodes=range(1, 6))
    >>> cover
    <Cover: 2 communities of 2 to 3 nodes, 5 nodes in all, 1 overlapping, 1 unassigned>
    >>> cover[0]
    frozenset({1, 2, 3})
    >>> cover[cover.sizes < 3]["c1"]
    frozenset({3, 4})
    """

    def __init__(self, cover: CoverLike, nodes: Iterable[Hashable] | None = None) -> None:
        if isinstance(cover, Memberships):
            cover = cover._cover
        refuse_classes(cover, None)
        system = as_system(cover, "cover", "community")
        if nodes is not None:
            system = over_nodes(system, nodes)
        if isinstance(cover, Cover) and nodes is None:
            self._system = system
        else:
            system = replace(as_stored(system), incidence_table=only_shares(system.incidence_table))
            self._system = in_cover_order(system)

    @classmethod
    def from_node_property(cls, H: HypergraphLike, name: str = "community") -> "Cover":
        """Make a cover from the planted or known classes in a node property.

        A node without a value is unassigned. A list, tuple or set names several classes.

        Parameters
        ----------
        H : Hypergraph, EdgeList, Graph, mapping or iterable of iterables
            The hypergraph. A mapping goes from the id of each hyperedge to its nodes. Each link of
            a NetworkX graph is a hyperedge of two. H is not changed.
        name : str, default "community"
            The property.

        Returns
        -------
        Cover
            One community for each class, which has that class as its property ``name``.

        Raises
        ------
        ValueError
            If the nodes have no such property.

        See Also
        --------
        Cover.from_labels : The same from a dict, a Series or an array.

        Examples
        --------
        >>> hp.Cover.from_node_property(hp.modular_edges(40, 4, seed=1)).sizes
        array([10, 10, 10, 10])
        """
        system = structure_of(H)
        table = system.node_table
        if table is None or name not in table:
            raise ValueError(
                f"name must be a node property of H, got {brief(name)}. "
                f"H has {[] if table is None else table.columns.tolist()}."
            )
        return container_of(
            cls, from_classes(system, *class_rows(np.arange(len(table)), table[name]))
        )

    @classmethod
    def from_labels(cls, labels: Any, nodes: Iterable[Hashable] | None = None) -> "Cover":
        """Make a cover from a class for each node, as other libraries return them.

        Parameters
        ----------
        labels : mapping, Series or array
            A dict or a Series from nodes to classes, or an array of classes. A list, tuple or set
            names several. None and NaN mean none, and so does -1 in an array or a Series.
        nodes : iterable, optional
            For an array, the node at each position; by default 0, 1, 2, … Otherwise all nodes,
            unassigned ones too.

        Returns
        -------
        Cover
            One community for each class, which has that class as its property ``name``.

        Raises
        ------
        ValueError
            If ``nodes`` and an array differ in length.

        See Also
        --------
        Cover.from_node_property : The same from a property of a hypergraph.

        Examples
        --------
        >>> list(hp.Cover.from_labels({1: "red", 2: ["red", "blue"], 3: None}))
        [frozenset({1, 2}), frozenset({2})]
        >>> hp.Cover.from_labels([0, 0, -1], nodes=["a", "b", "c"]).unassigned
        frozenset({'c'})
        """
        if (clustering := from_clustering(labels)) is not None:
            if nodes is None or not hasattr(labels, "membership"):
                return cls(as_edge_list(clustering), nodes)
            labels = labels.membership
        keys, values = nodes_and_classes(labels, nodes)
        system = from_sets([], more_nodes=keys)
        cover = container_of(
            cls, from_classes(system, *class_rows(codes_of(keys, system.nodes.tolist()), values))
        )
        is_keyed = isinstance(labels, Mapping | pd.Series)
        return cls(cover, nodes) if is_keyed and nodes is not None else cover

    @property
    def nodes(self) -> frozenset[Label]:
        """All nodes, assigned or not.

        >>> hp.Cover([{1, 2}], nodes=[1, 2, 3]).nodes
        frozenset({1, 2, 3})
        """
        return self._node_sets[0]

    @property
    def unassigned(self) -> frozenset[Label]:
        """The nodes in no community.

        >>> hp.Cover([{1, 2}], nodes=[1, 2, 3]).unassigned
        frozenset({3})
        """
        return self._node_sets[1]

    @property
    def overlapping(self) -> frozenset[Label]:
        """The nodes in more than one community.

        >>> hp.Cover([{1, 2}, {2, 3}]).overlapping
        frozenset({2})
        """
        return self._node_sets[2]

    @property
    def sizes(self) -> Ints:
        """The number of nodes in each community.

        >>> hp.Cover([{1, 2}, {2, 3, 4}]).sizes
        array([3, 2])
        """
        return self._system.rows.sizes

    @property
    def ids(self) -> list[str]:
        """The id of each community, which it keeps when the cover is grown, split or selected from.

        >>> hp.Cover([{1, 2}, {2, 3, 4}])[[1]].ids
        ['c1']
        """
        return self._ids.texts()

    @property
    def properties(self) -> pd.DataFrame:
        """A new table of what the steps and ``assign`` have said of each community, by id.

        >>> hp.Cover.from_labels({1: "red", 2: "red"}).properties["name"].to_dict()
        {'c0': 'red'}
        """
        return labelled(self._system.edge_table, label_array(self.ids), COMMUNITY)

    @property
    def memberships(self) -> Mapping[Label, tuple[int, ...]]:
        """For each node, the indices of its communities; none for an unassigned one.

        >>> hp.Cover([{1, 2}, {2, 3}]).memberships[2]
        (0, 1)
        """
        return Memberships(self)

    @property
    def method(self) -> str | None:
        """The detector that found it, or that found the cover from which it was made, or None.

        It is ``"large"``, ``"small"``, ``"adaptive"``, ``"clique"`` or ``"mixture"``.

        >>> hp.large_edge_communities([[1, 2, 3]], 3).method
        'large'
        """
        method: str | None = self._system.metadata[PROVENANCE]["method"]
        return method

    @property
    def parameters(self) -> dict[str, Any]:
        """The arguments with which the detector finds this cover again, if ``steps`` has no other.

        >>> hp.large_edge_communities([[1, 2, 3]], 3).parameters
        {'min_edge_size': 3, 'min_overlap': 2}
        """
        return parameters_of(self._system)

    @property
    def steps(self) -> tuple[Step, ...]:
        """How it was made: the ``name`` and the ``arguments`` of each step, in order.

        A detector's step has its call, before any choice that it made on the data.

        >>> hp.large_edge_communities([[1, 2, 3]], 3).steps
        (Step(name='large', arguments={'min_edge_size': 3, 'min_overlap': 2}),)
        """
        return steps_of(self._system)

    def assign(
        self, table: "pd.DataFrame | pd.Series[Any] | None" = None, /, **columns: Any
    ) -> "Cover":
        """Make a copy of the cover whose communities have further properties, such as names.

        The properties stay with their communities through growing, selecting, HIF files, pickles
        and ``to_hypergraph``. In a split, those that stay whole keep them. ``community_table``
        shows them all. The property ``name`` is what pictures, the page, matches and exports call a
        community. The tables of the new cover always show ids.

        .. versionadded:: 0.8.0

        Parameters
        ----------
        table : pandas.DataFrame or pandas.Series, optional
            Each column becomes a property. The rows are matched by id or index. A table of this
            package may also be that of an earlier step, such as the cores of a grown cover.
        **columns : mapping or pandas.Series
            Further properties, each from the id or index of a community to its value.

        Returns
        -------
        Cover
            The same communities. One that a column does not name has a missing value there. A
            column replaces an earlier one of that name, but never ``min_cohesion`` or ``parent``.

        Raises
        ------
        ValueError
            If a key names no community, or two name the same.

        See Also
        --------
        community_table : Shows the properties beside what it computes.

        Examples
        --------
        >>> cover = hp.Cover([{1, 2}, {2, 3, 4}]).assign(name={"c1": "pair"})
        >>> cover[["c1"]].properties["name"].to_dict()
        {'c1': 'pair'}
        """
        return container_of(Cover, assigned(self._system, table, columns))

    def to_hypergraph(
        self,
        *,
        max_memberships: int = hypernetx.MAX_HYPERGRAPH_SIZE,
        properties: "pd.DataFrame | pd.Series[Any] | None" = None,
    ) -> hnx.Hypergraph:
        """Make a Hypergraph with one hyperedge for each community.

        Parameters
        ----------
        max_memberships : int, default 5000000
            The most memberships to convert. Each takes about 1 kB in a Hypergraph.
        properties : pandas.DataFrame or pandas.Series, optional
            A table with a row for each community, by index or id, such as ``community_table``
            gives. Its columns become properties of the hyperedges.

        Returns
        -------
        hypernetx.Hypergraph
            Its hyperedges are ``"c0"``, ``"c1"``, …, unless the cover has ids of its own. Each has
            the property ``size``, and the cover's ``properties``. The nodes keep their own. It has
            ``method`` and ``parameters``, and ``Cover(it)`` gives this cover back.

        Raises
        ------
        LimitError
            Past ``max_memberships``, or if it would not fit in memory.

        See Also
        --------
        community_table : Gives a table to attach.

        Examples
        --------
        >>> cover = hp.Cover([{1, 2}, {2, 3, 4}])
        >>> C = cover.to_hypergraph(properties=pd.DataFrame({"name": ["trio", "pair"]}))
        >>> C.incidence_dict
        {'c0': [2, 3, 4], 'c1': [1, 2]}
        >>> hp.EdgeList(C).edge_properties.loc["c0"].to_dict()
        {'size': 3, 'name': 'trio'}
        """
        table = hypergraph_properties(self._system, properties)
        system = replace(self._system, given_ids=ids_in_hypergraph(self._system), edge_table=table)
        H = hypernetx.build(system, max_memberships, "max_memberships")
        H.method, H.parameters = self.method, self.parameters
        return H

    def to_frame(self) -> pd.DataFrame:
        """Make a table with one row for each node and community.

        Returns
        -------
        pandas.DataFrame
            The columns ``node`` and ``community``. An unassigned node's community is missing. A
            grown cover also has ``share`` and ``added``. Assigned names are in a last column,
            ``name``.

        Raises
        ------
        LimitError
            If the table would not fit in memory.

        See Also
        --------
        node_table : One row for each node.

        Examples
        --------
        >>> hp.Cover([{"a", "b"}], nodes=["a", "b", "c"]).to_frame()
          node  community
        0    a          0
        1    b          0
        2    c       <NA>
        """
        self._require_memory(48, "A table")
        rows = self._system.rows
        unassigned = np.flatnonzero(self._counts == 0)
        nodes = column(self._system.nodes.tolist()).iloc[np.append(rows.indices, unassigned)]
        community = np.append(rows.row_of_entry, np.full(len(unassigned), -1))
        frame = pd.DataFrame(
            {
                "node": nodes.reset_index(drop=True),
                "community": self._ids.column(community),
            }
        )
        if (table := self._system.incidence_table) is not None:
            of_unassigned = membership_table(
                np.full(len(unassigned), np.nan), np.zeros(len(unassigned), bool)
            )
            frame = frame.join(pd.concat([table, of_unassigned], ignore_index=True))
        return with_assigned_names(frame, self._system, community)

    def to_partition(self, nodes: Iterable[Hashable] | None = None) -> list[set[Label]]:
        """Make disjoint sets, for ``hnx.modularity`` and NetworkX.

        A node stays in its first community, which is its largest. An unassigned node stands alone.

        Parameters
        ----------
        nodes : iterable, optional
            Keep only these. ``hnx.modularity`` needs ``H.nodes`` if some nodes are isolated,
            because HyperNetX does not know them.

        Returns
        -------
        list of set
            The sets, in the order of the communities.

        Raises
        ------
        ValueError
            If the cover lacks one of ``nodes``.

        See Also
        --------
        overlapping_modularity : Scores the cover as it is.

        Examples
        --------
        >>> hp.Cover([{1, 2, 3}, {3, 4}], nodes=range(1, 6)).to_partition()
        [{1, 2, 3}, {4}, {5}]
        """
        left = set(self.nodes if nodes is None else node_collection(nodes, "nodes"))
        if strangers := left - self.nodes:
            raise ValueError(f"nodes must all be in the cover, but {brief(strangers)} are not.")
        indptr, communities = transpose(self._system.rows, self._system.n_nodes)
        block = np.arange(self._system.n_nodes) + len(self)
        block[self._counts > 0] = communities[indptr[:-1][self._counts > 0]]
        blocks: dict[int, set[Label]] = {}
        for node, index in zip(self._system.nodes.tolist(), block.tolist(), strict=True):
            if node in left:
                blocks.setdefault(index, set()).add(node)
        return [blocks[index] for index in sorted(blocks)]

    def annotate(self, H: HypergraphLike, *, ids: bool = False) -> Any:
        """Copy a hypergraph, and give its nodes and hyperedges the property ``communities``.

        A node gets those that it is in, and a hyperedge those that it made, as in
        ``edge_memberships``. The property is a tuple of indices, or of the cover's own ids if it
        has those.

        Parameters
        ----------
        H : Hypergraph, EdgeList, Graph, mapping or iterable of iterables
            The hypergraph. A mapping goes from the id of each hyperedge to its nodes. Each link of
            a NetworkX graph is a hyperedge of two. H is not changed.
        ids : bool, default False
            Whether to write ids such as ``"c0"`` in any case, as ``to_hypergraph`` has them.

        Returns
        -------
        EdgeList or hypernetx.Hypergraph
            An ``EdgeList`` if H is one, and otherwise a Hypergraph.

        Raises
        ------
        ValueError
            If H and the cover have no node in common.

        See Also
        --------
        Cover.to_hypergraph : Makes the communities the hyperedges.

        Examples
        --------
        >>> H = hp.Cover([{1, 2}, {2, 3}]).annotate([[1, 2, 3]])
        >>> H.get_properties(2, level=1, prop_name="communities")
        (0, 1)
        >>> H = hp.Cover([{1, 2}, {2, 3}]).annotate({"pair": [2, 3]}, ids=True)
        >>> H.edges["pair"].communities
        ('c1',)
        """
        system = self._sharing_nodes(H)
        keys = ids_in_hypergraph(self._system) if flag("ids", ids) else self._ids.keys()
        communities = rows_within(self, system)
        of_nodes = as_tuples(transpose(communities, system.n_nodes), keys, "These properties")
        node_table = with_column(system.node_table, "communities", of_nodes)
        edge_table = system.edge_table
        try:
            made = edge_communities(system, self._system, communities)
            of_edges = as_tuples(made, keys, "These properties")
            edge_table = with_column(edge_table, "communities", of_edges)
        except LimitError as error:
            warn(f"Only the nodes were given their communities. {error}")
        return same_kind_as(H, replace(system, node_table=node_table, edge_table=edge_table))

    def subhypergraph(
        self, H: HypergraphLike, i: int | str, *, truncate: bool = False
    ) -> hnx.Hypergraph:
        """Take the hyperedges that lie wholly inside one community, or cut all down to it.

        Parameters
        ----------
        H : Hypergraph, EdgeList, Graph, mapping or iterable of iterables
            The hypergraph. A mapping goes from the id of each hyperedge to its nodes. Each link of
            a NetworkX graph is a hyperedge of two. H is not changed.
        i : int or str
            The community's index, or its id such as ``"c3"``.
        truncate : bool, default False
            Whether to take also the part of each other hyperedge that lies inside, if that is two
            nodes or more.

        Returns
        -------
        hypernetx.Hypergraph
            Those hyperedges of H, with their ids and properties.

        Raises
        ------
        IndexError, ValueError
            If no community has that index, or that id.

        Warns
        -----
        UserWarning
            If some members are in no hyperedge that lies wholly inside, unless ``truncate``.

        See Also
        --------
        edge_memberships : The hyperedges that made each community.

        Examples
        --------
        >>> hp.Cover([{1, 2}]).subhypergraph({"in": [1, 2], "out": [2, 3]}, "c0").incidence_dict
        {'in': [1, 2]}
        """
        system = self._sharing_nodes(H)
        community = self[i if isinstance(i, str) else integer("i", i)]
        inside = np.array([node in community for node in system.nodes.tolist()], bool)
        sizes = system.rows.sizes
        n_inside = system.select_nodes(inside).rows.sizes
        is_taken = (n_inside == sizes) & (sizes > 0)
        if flag("truncate", truncate):
            is_taken |= n_inside > 1
        part = system.select_edges(np.flatnonzero(is_taken)).select_nodes(inside)
        n_lost = np.count_nonzero(system.used_nodes()[inside] & ~part.used_nodes())
        if n_lost and not truncate:
            warn(
                f"{n_lost:,} of the {len(community):,} members of community {i} are in no "
                "hyperedge that lies wholly inside it, and so are left out. Pass truncate=True to "
                "cut the other hyperedges down to the community."
            )
        return as_edge_list(part).to_hypergraph()

    def __len__(self) -> int:
        return self._system.rows.n_rows

    @overload
    def __getitem__(self, index: int | str) -> frozenset[Label]: ...
    @overload
    def __getitem__(self, index: slice) -> list[frozenset[Label]]: ...
    @overload
    def __getitem__(self, index: Selection) -> "Cover": ...
    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice):
            return [self[i] for i in range(len(self))[index]]
        if is_selection(index):
            return self._selected(selected_indices(index, self._ids))
        if isinstance(index, str):
            index = self._ids.index_of(index, "this call")
        if not -len(self) <= integer("index", index) < len(self):
            raise IndexError(f"There is no community {index}: the cover has {len(self)}.")
        return self._system.members(int(index) % len(self))

    def __iter__(self) -> Iterator[frozenset[Label]]:
        return map(self._system.members, range(len(self)))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Cover):
            return NotImplemented
        if hash(self) != hash(other) or self.nodes != other.nodes:
            return False
        ours = self._system.rows
        theirs = other._system.rows_over(self._system.nodes, "the cover")
        return _row_counts(ours) == _row_counts(theirs)

    def __hash__(self) -> int:
        return hash((self._system.n_nodes, self.sizes.tobytes()))

    def __repr__(self) -> str:
        return f"<Cover: {cover_text(self._system)}>"

    def _repr_html_(self) -> str:
        return cover_html(self._system, self._ids)

    @cached_property
    def _ids(self) -> CommunityIds:
        return community_ids(self._system)

    @cached_property
    def _counts(self) -> Ints:
        return column_counts(self._system.rows, self._system.n_nodes)

    @cached_property
    def _node_sets(self) -> list[frozenset[Label]]:
        labels = self._system.nodes
        counts = self._counts
        return [frozenset(x.tolist()) for x in (labels, labels[counts == 0], labels[counts > 1])]

    @cached_property
    def _memberships(self) -> dict[Label, tuple[int, ...]]:
        self._require_memory(16, "A mapping")
        communities_of_node = transpose(self._system.rows, self._system.n_nodes)
        indices = label_array(range(len(self)))  # one int object for each community
        return {
            node: tuple(indices[communities_of_node.row(code)])
            for code, node in enumerate(self._system.nodes.tolist())
        }

    def _selected(self, which: Ints) -> "Cover":
        whole = with_community_ids(self)
        step = Step(SELECT, {"ids": whole.ids[which].tolist()})
        return container_of(Cover, after_step(whole, whole.select_edges(which), step))

    def _require_memory(self, bytes_each: int, what: str) -> None:
        count = len(self._system.rows.indices)
        advice = "Take the communities one at a time, with cover[i]."
        require_memory(count * bytes_each, f"{what} of {count:,} memberships", advice)

    def _sharing_nodes(self, H: HypergraphLike) -> SetSystem:
        system = as_system(H)
        require_shared_nodes(system, self, "the cover")
        return system


class Memberships(Mapping[Label, tuple[int, ...]]):
    """A read-only dict that remembers its cover, so that it is never read backwards."""

    def __init__(self, cover: Cover) -> None:
        self._cover = cover
        self._dict = cover._memberships

    def __getitem__(self, node: Label) -> tuple[int, ...]:
        return self._dict[node]

    def __iter__(self) -> Iterator[Label]:
        return iter(self._dict)

    def __reversed__(self) -> Iterator[Label]:
        return reversed(self._dict)

    def __len__(self) -> int:
        return len(self._dict)

    def __or__(self, other: Mapping[Any, Any]) -> dict[Any, Any]:
        return {**self._dict, **other}

    def __ror__(self, other: Mapping[Any, Any]) -> dict[Any, Any]:
        return {**other, **self._dict}

    def __repr__(self) -> str:
        return repr(self._dict)

    def copy(self) -> dict[Label, tuple[int, ...]]:
        return self._dict.copy()


def _row_counts(rows: Rows) -> Counter[bytes]:
    return Counter(rows.row(index).tobytes() for index in range(rows.n_rows))
