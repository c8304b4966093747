"""From the times of hyperedges to periods."""

import math
import re
from collections.abc import Callable
from datetime import date, timedelta
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..._runtime.checks import describe, number
from ..._runtime.errors import LimitError, brief, warn
from ..._sparse.rows import Ints

MAX_PERIODS = 1000
_CALENDAR = re.compile(
    r"(\d*) *(?:(M[ES]?|months?)|(Q[ES]?|quarters?)|([YAy][ES]?|years?)|([Ww]|weeks?))"
)
_ISO = re.compile(r"\d{4}(-\d\d|([-/])\d\d?\2\d\d?([T ]\d.*)?)")
_ZONE = r"[T ]\d.*(?:Z|[+-]\d\d:?(?:\d\d)?)$"
_MONTH = pd.Timedelta(days=365.2425 / 12)


class _Span(NamedTuple):
    length: Any  # of a calendar month, the mean
    after: Callable[[Any, int], Any]  # the time that lies so many spans after another
    floor: Callable[[Any], Any]  # the start of a time's calendar unit


def periods(values: "pd.Series[Any]", name: str, width: Any, step: Any) -> dict[Any, Ints]:
    """Each period's start, and its hyperedges. Those without any are left out."""
    if width is None and step is not None:
        raise ValueError(f"step={step!r} needs a width, which is the length of each period.")
    times = _parsed(values, name).sort_values(kind="stable")
    if times.empty and len(values):
        raise ValueError(f"No hyperedge has a value of {name!r}. Name another property as time.")
    if n_missing := len(values) - len(times):
        warn(f"{n_missing:,} of {len(values):,} hyperedges have no {name!r}, and are left out.")
    if times.empty:
        return {}
    if width is None:
        starts = times.drop_duplicates()
        _require_few(len(starts), width)
        spans = [
            (x, times.searchsorted(x), times.searchsorted(x, "right")) for x in starts.tolist()
        ]
    else:
        spans = _windows(times, width, width if step is None else step)
    return {start: np.sort(times.index.to_numpy()[low:high]) for start, low, high in spans}


def _windows(times: "pd.Series[Any]", width: Any, step: Any) -> list[tuple[Any, Any, Any]]:
    read = _calendar_span if times.dtype.kind == "M" else _number_span
    window, stride = read("width", width), read("step", step)
    first = stride.floor(window.floor(times.iloc[0]))
    # A few stray dates may span far more periods than hold anything, so look only near the data.
    near = np.unique(np.floor(((times - first) / stride.length).to_numpy(float)))
    n_back = int(min(math.ceil(window.length / stride.length), near[-1])) + 1
    _require_few(max(len(near) // 3, n_back - 2), width)
    spans = []
    for count in np.unique((near[:, None] + np.arange(-n_back, 2)).clip(0)).tolist():
        start = stride.after(first, int(count))
        low, high = times.searchsorted(start), times.searchsorted(window.after(start, 1))
        if low < high:
            spans.append((start, low, high))
            _require_few(len(spans), width)
    return spans


def _require_few(count: int, width: Any) -> None:
    if count > MAX_PERIODS:
        way = "Pass a width" if width is None else f"Pass a larger width than {width!r}, or step"
        raise LimitError(
            f"These times make over {MAX_PERIODS:,} periods. {way}: a number, or for dates such "
            'as "1D", "1M" or "1Y".'
        )


def _number_span(name: str, value: Any) -> _Span:
    if isinstance(value, str | timedelta | pd.DateOffset):
        raise TypeError(
            f"The times are numbers, so {name} must be a number too, got {describe(value)}. If "
            "they stand for dates, convert them with pd.to_datetime."
        )
    length = number(name, value, above=0)
    size = int(length) if length.is_integer() else length

    def after(time: Any, count: int) -> Any:
        later = time + count * size
        return (
            later if isinstance(later, int) or not count else float(f"{later:.15g}")
        )  # 3 × 0.1 is 0.3

    return _Span(length, after, lambda time: np.asarray(time).item())


def _calendar_span(name: str, value: Any) -> _Span:
    """Days and months are those of the clock on the wall, whatever their length."""
    months, weeks, unit = 0, 0, "M"
    if type(value) is pd.DateOffset and set(value.kwds) <= {"years", "months"} and value.kwds:
        months = value.n * (12 * value.kwds.get("years", 0) + value.kwds.get("months", 0))
        unit = "M" if "months" in value.kwds else "Y"
    text = value if isinstance(value, str) else getattr(value, "freqstr", "").partition("-")[0]
    if (match := _CALENDAR.fullmatch(text.strip())) and (count := int(match[1] or 1)):
        unit = "MQYW"[(match.lastindex or 2) - 2]
        months, weeks = count * {"M": 1, "Q": 3, "Y": 12, "W": 0}[unit], count * (unit == "W")

    def start_of_unit(time: pd.Timestamp) -> pd.Timestamp:
        start = time.tz_localize(None).to_period(unit).start_time
        return start.tz_localize(time.tz, ambiguous=True, nonexistent="shift_forward")

    if months > 0:
        return _Span(
            months * _MONTH, lambda x, n: x + pd.DateOffset(months=n * months), start_of_unit
        )
    length = pd.Timedelta(weeks=weeks) if weeks else _duration(name, value)
    if not weeks:
        unit = "h" if text.lower().rstrip("ours").endswith("h") else length.resolution_string
    if unit in ("D", "W"):
        return _Span(length, lambda x, n: x + pd.DateOffset(days=n * length.days), start_of_unit)
    return _Span(length, lambda x, n: x + n * length, lambda x: min(x, start_of_unit(x)))


def _duration(name: str, value: Any) -> pd.Timedelta:
    rule = f'The times are dates, so {name} must be a span such as "1D", "6h", "3M" or "5Y"'
    if type(value) is pd.DateOffset and not {"years", "months"} & set(value.kwds):
        value = value.n * timedelta(**value.kwds or {"days": 1})
    if not isinstance(value, str | timedelta | np.timedelta64 | pd.offsets.Tick | pd.offsets.Day):
        raise TypeError(f"{rule}, got {describe(value)}.")
    text = value if isinstance(value, str | timedelta | np.timedelta64) else value.freqstr
    if isinstance(text, str):
        text = re.sub(r"^(?=[a-zA-Z])", "1", text.strip()).replace("H", "h")
    try:
        length = pd.Timedelta(0 if str(text).isdecimal() else text)
    except ValueError:
        length = pd.Timedelta(0)
    if not length > pd.Timedelta(0):
        raise ValueError(f"{rule}, and above 0; got {brief(value)}.")
    return length


def _parsed(values: "pd.Series[Any]", name: str) -> "pd.Series[Any]":
    """Numbers or dates, less the missing ones."""
    given = values.dropna()
    if isinstance(given.dtype, pd.PeriodDtype):
        given = given.dt.start_time
    if given.dtype.kind == "M":
        return given
    if given.dtype.kind not in "iuf":
        texts = given.astype(object).map(_as_text)
        codes, distinct = pd.factorize(texts := texts[texts != ""])
        given = (
            _from_text(pd.Series(distinct, dtype=object), name).iloc[codes].set_axis(texts.index)
        )
        if given.dtype.kind == "M":
            return given
    numbers = given.to_numpy(np.int64 if given.dtype.kind in "iu" else float)
    if not np.isfinite(numbers).all():
        raise ValueError(f"Each {name!r} must be finite, got infinity. Make it missing instead.")
    is_whole = (numbers % 1 == 0).all() and np.abs(numbers).max(initial=0) < 2**62
    return pd.Series(numbers.astype(np.int64) if is_whole else numbers, given.index)


def _as_text(value: Any) -> str:
    return (value.isoformat() if isinstance(value, date) else str(value)).strip()


def _from_text(texts: "pd.Series[Any]", name: str) -> "pd.Series[Any]":
    numbers = pd.to_numeric(texts, errors="coerce")
    if numbers.notna().all():
        return numbers
    is_iso = texts.map(lambda text: bool(_ISO.fullmatch(text)))
    has_zone = texts.str.contains(_ZONE)
    is_bad = ~is_iso & (numbers.isna() | bool(is_iso.any())) & ~texts.str.fullmatch(r"\d{4}")
    if not is_bad.any():
        is_bad = has_zone != has_zone.iloc[0]
    if not is_bad.any():
        is_mixed = texts.str[-6:].nunique() > 1 and bool(has_zone.any())
        dates = pd.to_datetime(texts, format="ISO8601", errors="coerce", utc=is_mixed)
        if not (is_bad := dates.isna()).any():
            return dates
    raise ValueError(
        f"Each {name!r} must be a number, or else each a date such as 2020-04-03, all with a time "
        f"zone or all without; got {brief(texts[is_bad].iloc[0])}. Convert the column first, with "
        'pd.to_datetime(column, format="%d/%m/%Y") or the like.'
    )
