"""The two ways to name a community: by its index, or by an id such as ``"c3"``."""

import re
from collections.abc import Mapping
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from .._runtime.checks import describe
from .._runtime.errors import brief
from .._sparse.rows import Ints
from ._labels import LabelArray, invent_ids, label_array
from ._properties import detached, take_rows

# ``to_hypergraph`` puts underscores in front where a node has such a name.
_USUAL_ID = re.compile(r"_*c(0|[1-9][0-9]{0,17})")


class CommunityIds(NamedTuple):
    n_communities: int
    own: Mapping[str, int]  # the index of each id, or nothing if the ids are the positions

    def texts(self) -> list[str]:
        """What each community is called in a picture."""
        return list(self.own) or [f"c{index}" for index in range(self.n_communities)]

    def keys(self) -> LabelArray:
        """What each community is called in a table or a file: its own id, or else its index."""
        return label_array(self.own or range(self.n_communities))

    def table_index(self) -> "pd.Index[Any]":
        return pd.Index(list(self.own) or range(self.n_communities), name="community")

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

    def _of_id(self, text: str, argument: str) -> int:
        if text in self.own:
            return self.own[text]
        # The usual id of a position works too, unless the cover's own ids could be taken for such.
        match = _USUAL_ID.fullmatch(text)
        is_clear = not any(_USUAL_ID.fullmatch(own.partition(".")[0]) for own in self.own)
        if match and is_clear and int(match[1]) < self.n_communities:
            return int(match[1])
        known = brief(list(self.own)) if self.own else f"'c0' to 'c{self.n_communities - 1}'"
        raise ValueError(
            f"There is no community {brief(text)}, given in {argument}. "
            + (f"The ids are {known}." if self.n_communities else "The cover is empty.")
        )


def own_ids(given: LabelArray) -> LabelArray | None:
    """The ids for a cover to keep. None if they say no more than the positions do.

    Only text can be an id, since an int is an index. Among text, any other gets the usual id.
    """
    is_text = np.array([isinstance(each, str) for each in given.tolist()], bool)
    texts = zip(np.flatnonzero(is_text).tolist(), given[is_text].tolist(), strict=True)
    if all(text.lstrip("_") == f"c{index}" for index, text in texts):
        return None
    ids = given.copy()
    ids[~is_text] = invent_ids("c", np.flatnonzero(~is_text).tolist(), given)
    return ids


def table_by_community(ids: CommunityIds, sizes: Ints, properties: Any) -> pd.DataFrame:
    """The column ``size``, and those of the caller's table with its rows in the cover's order."""
    if properties is None:
        return pd.DataFrame({"size": sizes})
    if isinstance(properties, pd.Series) and properties.name is not None:
        properties = properties.to_frame()
    if not isinstance(properties, pd.DataFrame):
        raise TypeError(
            "properties must be a DataFrame or a named Series with a row for each community, "
            f"such as community_table gives, got {describe(properties)}."
        )
    rows = np.full(len(sizes), -1)
    indices = [ids.index_of(key, "the index of properties") for key in properties.index.tolist()]
    if len(set(indices)) < len(indices) or not properties.columns.is_unique:
        raise ValueError(
            "properties must have each community and each column once, but some repeat. Drop or "
            "rename those."
        )
    if "size" in properties and properties["size"].tolist() != sizes[indices].tolist():
        raise ValueError(
            f"The column size of properties has {brief(properties['size'].tolist())}, but these "
            f"communities have {brief(sizes[indices].tolist())} nodes. If the table is of this "
            "cover, rename that column."
        )
    rows[indices] = np.arange(len(indices))
    table = take_rows(
        detached(properties.drop(columns="size", errors="ignore")).reset_index(drop=True), rows
    )
    table.insert(0, "size", sizes)
    return table
