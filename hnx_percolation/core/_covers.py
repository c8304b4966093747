"""Making covers inside the package, and reading them in the codes of a hypergraph."""

from dataclasses import replace
from typing import Any

from .._sparse.rows import Rows
from ._cover import Cover, CoverLike, Memberships
from ._cover_system import cover_system, from_classes, in_cover_order
from ._edgelist import as_system
from ._ids import CommunityIds
from ._input.classes import refuse_classes
from ._properties import Table
from ._steps import PROVENANCE, Step, with_steps
from ._system import Chance, SetSystem, container_of


def as_cover(cover: CoverLike, beside: SetSystem) -> Cover:
    """``Cover(cover)``, for a caller that knows which nodes it should be of."""
    if not isinstance(cover, Memberships):
        refuse_classes(cover, beside.nodes)
    given = Cover(cover)
    if hasattr(cover, "membership") and given.nodes.isdisjoint(beside.nodes.tolist()):
        return Cover(list(cover))  # H has the indices of an igraph clustering, and not its names
    return given


def ids_of(cover: Cover) -> CommunityIds:
    return cover._ids


def found_cover(
    edges: SetSystem,
    rows: Rows,
    method: str | None,
    parameters: dict[str, Any],
    properties: Table = None,
) -> Cover:
    """A detector's result, from rows in the codes of ``edges`` that are in order already."""
    system = cover_system(edges, rows, {PROVENANCE: {"method": method, "parameters": parameters}})
    return container_of(Cover, replace(system, edge_table=properties))


def made_by(cover: Cover, *steps: Step) -> Cover:
    """The same cover, with these as all its steps."""
    return container_of(Cover, with_steps(as_system(cover), steps))


def cover_beside(source: SetSystem, rows: Rows) -> Cover:
    """These rows, in any order, over the nodes of ``source``."""
    return container_of(Cover, from_classes(source, rows))


def cover_in_order(system: SetSystem) -> Cover:
    return container_of(Cover, in_cover_order(system))


def with_chance(cover: Cover, chance: Chance) -> Cover:
    return container_of(Cover, replace(as_system(cover), chance=chance))
