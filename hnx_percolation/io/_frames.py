"""Records with named fields, as a DataFrame of bounded size."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from .._runtime.errors import brief, warn
from ..core._properties import column

_ALWAYS_FINE = 1_000_000  # cells
_CELLS_PER_VALUE = 30


def records_frame(
    path: Path, records: Sequence[Mapping[str, Any]], wanted: Collection[str]
) -> pd.DataFrame:
    """pandas' own reader would turn ids into dates, and ints beside a gap into floats."""
    keys = common_keys(path, records, wanted)
    return pd.DataFrame({key: column([record.get(key) for record in records]) for key in keys})


def common_keys(
    path: Path, records: Sequence[Mapping[str, Any]], wanted: Collection[str]
) -> list[str]:
    """The keys that get a column. With a new key in each record, all would take quadratic room."""
    counts = Counter(key for record in records for key in record)
    room = max(_ALWAYS_FINE, _CELLS_PER_VALUE * counts.total()) // max(len(records), 1)
    kept = {key for key, _ in counts.most_common(room)} | {x for x in counts if x.lower() in wanted}
    if left_out := [key for key in counts if key not in kept]:
        warn(
            f"{path}: {len(left_out):,} rare fields, such as {brief(left_out[0])}, are left out, "
            f"since a column for each would be nearly empty. The {len(kept):,} commonest are kept."
        )
    return [key for key in counts if key in kept]
