"""What a grown cover knows of each membership: its ``share``, and whether it was ``added``.

They are the columns of the cover's table of incidences, which no other cover has.
"""

import numpy as np
import pandas as pd

from .._sparse.rows import Floats, Mask
from ._properties import Table
from ._system import SetSystem

SHARE = "share"
ADDED = "added"
_TRUTHS = {"true": True, "false": False, "": False}


def membership_table(shares: Floats, added: Mask) -> pd.DataFrame:
    return pd.DataFrame({SHARE: shares, ADDED: added})


def only_shares(table: Table) -> Table:
    """Those two of any properties of incidences, if they are there. A share may be missing."""
    if table is None or not {SHARE, ADDED} <= set(table):
        return None
    if pd.api.types.infer_dtype(table[ADDED]) != "boolean":
        return None
    shares = pd.to_numeric(table[SHARE], errors="coerce").to_numpy(float, na_value=np.nan)
    return membership_table(shares, table[ADDED].astype("boolean").to_numpy(bool, na_value=False))


def is_added(cover: SetSystem) -> Mask:
    """Say whether growing added each membership, in the order of ``cover.rows.indices``."""
    table = only_shares(cover.incidence_table)
    if table is None:
        return np.zeros(len(cover.rows.indices), bool)
    return np.asarray(table[ADDED].to_numpy(bool))


def shares_from_text(rows: list[list[str]]) -> Table:
    """None unless the cells are ours. A spreadsheet may have given them decimal commas."""
    if not rows or not all(cells and cells[1].lower() in _TRUTHS for cells in rows):
        return None
    shares = pd.to_numeric([share.replace(",", ".") for share, _ in rows], errors="coerce")
    return membership_table(shares.astype(float), np.array([_TRUTHS[x.lower()] for _, x in rows]))
