"""A community's identity: its index, its id such as ``"c3"``, and the colour that follows that."""

import re
from collections.abc import Iterable, Mapping
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from .._runtime.checks import describe
from .._runtime.errors import brief
from .._sparse.rows import Ints
from ._input.tables import as_python
from ._labels import LabelArray, invent_ids, label_array
from ._steps import ASSIGNED, COLOURS, SELECT, SPLIT, notes_of, steps_of, with_notes
from ._system import SetSystem

# An id of our own making, such as "c3", or "c3.1" for a part. In a Hypergraph it has underscores in
# front where a node has such a name.
_OUR_ID = re.compile(r"(?P<prefix>_*)c(?P<number>0|[1-9][0-9]{0,17})(?P<part>(\.[0-9]+)*)")
COMMUNITY = "community"  # the name of the index or the column by which our tables give communities


class CommunityIds(NamedTuple):
    n_communities: int
    own: Mapping[str, int]  # the index of each id, or nothing if the ids are the positions
    has_lost_some: bool = False  # whether a step may have dropped or replaced communities

    def texts(self) -> list[str]:
        """What each community is called in a picture."""
        return list(self.own) or [f"c{index}" for index in range(self.n_communities)]

    def keys(self) -> LabelArray:
        """What each community is called in a table or a file: its own id, or else its index."""
        return label_array(self.own or range(self.n_communities))

    def table_index(self) -> "pd.Index[Any]":
        return pd.Index(list(self.own) or range(self.n_communities), name=COMMUNITY)

    def column(self, indices: Ints) -> Any:
        """The keys of these communities. The index -1 gives a missing value."""
        if self.own:
            return label_array([*self.own, None])[indices]
        return pd.arrays.IntegerArray(indices, mask=indices < 0)

    def index_of(self, key: object, argument: str) -> int:
        if isinstance(key, str):
            return self._of_id(key, argument)
        if isinstance(key, bool) or not isinstance(key, Integral):
            raise TypeError(
                f"{argument} must give a community as an int or as an id such as 'c0', got "
                f"{describe(key)}."
            )
        if not 0 <= int(key) < self.n_communities:
            raise ValueError(
                f"There is no community {key}: {argument} has the key {key}, but the cover has "
                f"{self.n_communities}, from 0."
            )
        return int(key)

    def indices_of(self, keys: Iterable[Any], argument: str, skips_lost: bool = False) -> Ints:
        """Find the communities that a caller names. Every argument that names some comes here.

        Our tables show a cover's own ids. So one with ints is of an earlier cover, where the index
        3 was the id ``"c3"``. With ``skips_lost``, a row for one that a step has dropped gives -1.
        """
        is_of_table = isinstance(keys, pd.Index | pd.Series) and keys.name == COMMUNITY
        indices = []
        for key in map(as_python, keys):
            if is_of_table and (self.own or self.has_lost_some) and isinstance(key, Integral):
                key = f"c{key}"
            try:
                indices.append(self.index_of(key, argument))
            except ValueError:
                if not (skips_lost and is_of_table and self.has_lost_some):
                    raise
                indices.append(-1)
        return np.array(indices, int)

    def _of_id(self, text: str, argument: str) -> int:
        if text in self.own:
            return self.own[text]
        if match := _OUR_ID.fullmatch(text):
            if text.lstrip("_") in self.own:
                return self.own[text.lstrip("_")]
            # The id of a position works too, unless the cover's own ids could be taken for such.
            is_position = not match["part"] and int(match["number"]) < self.n_communities
            if is_position and not any(_OUR_ID.fullmatch(x.partition(".")[0]) for x in self.own):
                return int(match["number"])
        known = brief(list(self.own)) if self.own else f"'c0' to 'c{self.n_communities - 1}'"
        raise ValueError(
            f"There is no community {brief(text)}, given in {argument}. "
            + (f"The ids are {known}." if self.n_communities else "The cover is empty.")
        )


def community_ids(cover: SetSystem) -> CommunityIds:
    given = [] if cover.given_ids is None else _without_prefix(cover.given_ids.tolist())
    if not given and ASSIGNED in notes_of(cover):
        given = [f"c{index}" for index in range(cover.rows.n_rows)]
    has_lost_some = any(step.name in (SELECT, SPLIT) for step in steps_of(cover))
    own = {text: index for index, text in enumerate(given)}
    return CommunityIds(cover.rows.n_rows, own, has_lost_some)


def own_ids(given: LabelArray) -> LabelArray | None:
    """Choose the ids for a cover to keep, or None if they say no more than the positions do.

    Only text can be an id, since an int is an index. Among text, any other gets the usual id.
    """
    is_text = np.array([isinstance(each, str) for each in given.tolist()], bool)
    texts = zip(np.flatnonzero(is_text).tolist(), given[is_text].tolist(), strict=True)
    if all(text.lstrip("_") == f"c{index}" for index, text in texts):
        return None
    ids = given.copy()
    ids[~is_text] = invent_ids("c", np.flatnonzero(~is_text).tolist(), given)
    return label_array(_without_prefix(ids.tolist()))


def ids_in_hypergraph(cover: SetSystem) -> LabelArray:
    """Put underscores before our ids while a node has one, since HyperNetX would merge the two."""
    ids = community_ids(cover).texts()
    if all(map(_OUR_ID.fullmatch, ids)):
        nodes = set(cover.nodes.tolist()) if cover.nodes.dtype == object else set()
        while not nodes.isdisjoint(ids):
            ids = [f"_{text}" for text in ids]
    return label_array(ids)


def _without_prefix(ids: list[str]) -> list[str]:
    """Take off the underscores that ``ids_in_hypergraph`` put before all ids."""
    if not (ids and ids[0].startswith("_")):
        return ids
    prefixes = {match and match["prefix"] for match in map(_OUR_ID.fullmatch, ids)}
    return [text.lstrip("_") for text in ids] if len(prefixes) == 1 and all(prefixes) else ids


def colour_places(cover: SetSystem) -> Ints:
    """Give each community's place in the palette, which follows its id.

    That of ``"c3"`` is 3. Any other id has the place that was noted for it, or else a new one.
    """
    noted = notes_of(cover).get(COLOURS, {})
    places = np.full(cover.rows.n_rows, -1)
    for index, text in enumerate(community_ids(cover).texts()):
        match = _OUR_ID.fullmatch(text)
        places[index] = int(match["number"]) if match and not match["part"] else noted.get(text, -1)
    first_free = max([places.max(initial=-1), *noted.values()]) + 1
    places[places < 0] = first_free + np.arange(np.count_nonzero(places < 0))
    return places


def with_noted_colours(cover: SetSystem) -> SetSystem:
    """Note the places that no id implies, so that they outlast a change of order."""
    pairs = zip(community_ids(cover).texts(), colour_places(cover).tolist(), strict=True)
    noted = {text: place for text, place in pairs if text != f"c{place}"}
    return with_notes(cover, {COLOURS: notes_of(cover).get(COLOURS, {}) | noted or None})
