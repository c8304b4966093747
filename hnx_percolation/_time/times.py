"""From a property of the hyperedges to times: numbers or dates."""

import re
from datetime import date, datetime, timedelta, timezone
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from .._runtime.errors import brief

_ISO = re.compile(r"\d{4}(-\d\d|([-/])\d\d?\2\d\d?([T ]\d.*)?)")
_ZONE = r"[T ]\d.*?(Z|[+-]\d\d:?(?:\d\d)?)$"


class Times(NamedTuple):
    values: "pd.Series[Any]"  # by position of the hyperedge, less the missing ones
    has_mixed_offsets: bool = False  # and so is in UTC


def parsed_times(values: "pd.Series[Any]", name: str) -> Times:
    given = values.dropna()
    if isinstance(given.dtype, pd.PeriodDtype):
        given = given.dt.start_time
    elif isinstance(given.dtype, pd.ArrowDtype) and given.dtype.kind == "M":
        given = given.astype(object)
    if given.dtype == object and _share_a_zone(given.tolist()):
        given = pd.to_datetime(given)
    if given.dtype.kind == "M":
        return Times(given)
    if given.dtype.kind not in "iuf":
        texts = given.astype(object).map(_as_text)
        codes, distinct = pd.factorize(texts := texts[texts != ""])
        found, is_mixed = _from_text(pd.Series(distinct, dtype=object), name)
        given = found.iloc[codes].set_axis(texts.index)
        if given.dtype.kind == "M":
            return Times(given, is_mixed)
    if given.dtype.kind == "f" and given.to_numpy().dtype.itemsize < 8:
        given = given.astype(str)  # through its digits, a float32 of 0.1 stays 0.1
    numbers = given.to_numpy(np.int64 if given.dtype.kind in "iu" else float)
    if not np.isfinite(numbers).all():
        raise ValueError(f"Each {name!r} must be finite, got infinity. Make it missing instead.")
    is_whole = (numbers % 1 == 0).all() and np.abs(numbers).max(initial=0) < 2**62
    return Times(pd.Series(numbers.astype(np.int64) if is_whole else numbers, given.index))


def _share_a_zone(values: list[Any]) -> bool:
    """As text, the times of one named zone would have two offsets, one for summer."""
    zones = {str(x.tzinfo) if isinstance(x, datetime) else "None" for x in values}
    return len(zones) == 1 and zones != {"None"}


def _as_text(value: Any) -> str:
    return (value.isoformat() if isinstance(value, date) else str(value)).strip()


def _from_text(texts: "pd.Series[Any]", name: str) -> Times:
    numbers = pd.to_numeric(texts, errors="coerce")
    if numbers.notna().all():
        return Times(numbers)
    is_iso = texts.map(lambda text: bool(_ISO.fullmatch(text)))
    zones = texts.str.extract(_ZONE, expand=False)
    is_bad = ~is_iso & (numbers.isna() | bool(is_iso.any())) & ~texts.str.fullmatch(r"\d{4}")
    if not is_bad.any():
        is_bad = zones.isna() != zones.isna().iloc[0]
    if not is_bad.any():
        offsets = set(map(_offset, zones.dropna().unique()))
        dates = pd.to_datetime(texts, format="ISO8601", errors="coerce", utc=bool(offsets))
        if not (is_bad := dates.isna()).any():
            return Times(
                dates.dt.tz_convert(timezone(min(offsets))) if len(offsets) == 1 else dates,
                len(offsets) > 1,
            )
    raise ValueError(
        f"Each {name!r} must be a number, or else each a date such as 2020-04-03, all with a time "
        f"zone or all without; got {brief(texts[is_bad].iloc[0])}. Convert the column first, with "
        'pd.to_datetime(column, format="%d/%m/%Y") or the like.'
    )


def _offset(zone: str) -> timedelta:
    """Z, +01, +0100 or +01:00."""
    digits = zone[1:].replace(":", "").ljust(4, "0")
    return (-1 if zone[0] == "-" else 1) * timedelta(hours=int(digits[:2]), minutes=int(digits[2:]))
