"""What a column of properties holds: numbers, dates, durations, or something else.

Periods and the descriptions of communities both ask here. A cell counts for what it says, whatever
its type, so that text from a file and objects from pandas give the same. Blank text is missing.
"""

import re
from contextlib import suppress
from datetime import date, datetime, timedelta, timezone
from typing import Any, Literal, NamedTuple

import numpy as np
import pandas as pd

_DATE = re.compile(r"\d{4}(-\d\d|([-/])\d\d?\2\d\d?([T ]\d.*)?)?")
_ZONE = re.compile(r"[T ]\d[^Z+-]*(Z|[+-]\d\d:?(?:\d\d)?)$")
_DURATION = re.compile(r"(-?\d+ days?,? \+?)?\d+:\d\d:\d\d(\.\d+)?|-?\d+ days?")
_PADDED = re.compile(r"0\d")


class Column(NamedTuple):
    """``values`` has the index of the given cells. Unless they are "other", gaps are left out."""

    kind: Literal["numbers", "dates", "durations", "other"]
    values: "pd.Series[Any]"
    # For dates, what the local clock showed. It tells the day where the values are in UTC.
    clocks: "pd.Series[Any] | None" = None
    has_mixed_offsets: bool = False  # and so the values are in UTC
    may_be_codes: bool = False  # numbers that are categories, or written as 007
    # A cell that keeps the column from being numbers or dates. Among dates it has a time zone
    # where the first has none, or the reverse, and the values are then the local clocks.
    odd_cell: str | None = None


def typed_column(cells: "pd.Series[Any]") -> Column:
    given = _unwrapped(cells.dropna())
    if given.dtype.kind == "M":
        return Column("dates", given, clocks=given.dt.tz_localize(None))
    if given.dtype.kind == "m":
        return Column("durations", given)
    if given.dtype.kind in "iuf":
        if given.dtype.kind == "f" and given.to_numpy().dtype.itemsize < 8:
            given = given.astype(str).astype(float)  # through its digits, a float32 0.1 stays 0.1
        return Column("numbers", given)

    # Most columns of text show it in their first cell, which spares looking at the others.
    first = next(filter(None, map(_as_text, given)), None)
    if first is not None and _from_texts(pd.Series([first], dtype=object)).kind == "other":
        return Column("other", cells, odd_cell=first)
    texts = given.astype(object).map(_as_text)
    texts = texts[texts != ""]
    codes, distinct = pd.factorize(texts)
    found = _from_texts(pd.Series(distinct, dtype=object))
    if found.kind == "other":
        return found._replace(values=cells)
    return found._replace(
        values=found.values.iloc[codes].set_axis(texts.index),
        clocks=None if found.clocks is None else found.clocks.iloc[codes].set_axis(texts.index),
        may_be_codes=found.may_be_codes or cells.dtype == "category",
    )


def parsed_dates(texts: "pd.Series[Any]") -> "pd.Series[Any]":
    """From ISO 8601, and NaT for other text. Nanoseconds reach back only to 1677."""
    dates = pd.to_datetime(texts, format="ISO8601", errors="coerce")
    far = texts[dates.isna()].map(_far_date).dropna()
    if far.empty:
        return dates
    dates = dates.dt.as_unit("us").copy()
    dates[far.index] = np.array(far.tolist(), "datetime64[us]")
    return dates


def _unwrapped(given: "pd.Series[Any]") -> "pd.Series[Any]":
    """Dates that pandas holds in another way, as plain dates."""
    if isinstance(given.dtype, pd.PeriodDtype):
        return pd.Series(given.dt.start_time)
    if isinstance(given.dtype, pd.ArrowDtype) and given.dtype.kind in "Mm":
        given = given.astype(object)
    # As text, the times of one named zone would have two offsets, one for summer.
    zone = _zone_name(given.iloc[0]) if given.dtype == object and len(given) else None
    if zone is not None and all(_zone_name(cell) == zone for cell in given):
        with suppress(ValueError):  # too early for nanoseconds
            return pd.to_datetime(given)
    return given


def _zone_name(cell: Any) -> str | None:
    return str(cell.tzinfo) if isinstance(cell, datetime) and cell.tzinfo else None


def _as_text(cell: Any) -> str:
    cell = pd.Timedelta(cell) if isinstance(cell, np.timedelta64) else cell
    return (cell.isoformat() if isinstance(cell, date) else str(cell)).strip()


def _from_texts(texts: "pd.Series[Any]") -> Column:
    numbers = pd.to_numeric(texts, errors="coerce")
    if numbers.notna().all():
        return Column("numbers", numbers, may_be_codes=any(map(_PADDED.match, texts)))
    if all(map(_DURATION.fullmatch, texts)):
        with suppress(ValueError):  # too long for pandas
            return Column("durations", pd.to_timedelta(texts))
    is_date = texts.map(_DATE.fullmatch).notna()
    if is_date.all():
        return _from_dates(texts)
    is_odd = ~is_date if (is_date & numbers.isna()).any() else numbers.isna()
    return Column("other", texts, odd_cell=texts[is_odd].iloc[0])


def _from_dates(texts: "pd.Series[Any]") -> Column:
    zones = texts.str.extract(_ZONE, expand=False).fillna("")
    clocks = parsed_dates(texts.combine(zones, lambda text, zone: text.removesuffix(zone).strip()))
    if clocks.isna().any():  # such as a 13th month
        return Column("other", texts, odd_cell=texts[clocks.isna()].iloc[0])
    has_zone = zones != ""
    if not has_zone.all():
        odd_cells = texts[has_zone != has_zone.iloc[0]]
        return Column("dates", clocks, clocks, odd_cell=next(iter(odd_cells), None))
    offsets = zones.map(_offset)
    if offsets.nunique() == 1:
        return Column("dates", clocks.dt.tz_localize(timezone(offsets.iloc[0])), clocks)
    in_utc = (clocks - offsets.dt.as_unit("s")).dt.tz_localize("UTC")
    return Column("dates", in_utc, clocks, has_mixed_offsets=True)


def _far_date(text: str) -> Any:
    """A single Timestamp takes a coarser unit where it needs one."""
    with suppress(ValueError):
        if _DATE.fullmatch(text) and not 1677 < int(text[:4]) < 2262:
            return str(pd.Timestamp(text).to_datetime64())
    return None


def _offset(zone: str) -> timedelta:
    """Z, +01, +0100 or +01:00."""
    digits = zone[1:].replace(":", "").ljust(4, "0")
    return (-1 if zone[0] == "-" else 1) * timedelta(hours=int(digits[:2]), minutes=int(digits[2:]))
