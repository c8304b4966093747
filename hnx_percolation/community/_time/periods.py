"""From the times of hyperedges to periods. Each includes its start and not its end."""

import math
from collections.abc import Iterable, Iterator
from contextlib import suppress
from datetime import date, timedelta
from itertools import pairwise
from numbers import Real
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..._runtime.advice import option_text
from ..._runtime.checks import describe, number
from ..._runtime.errors import LimitError, brief
from ..._runtime.warning import warn
from ..._sparse.rows import Floats, Ints
from ...core._columns import parsed_dates, typed_column
from .spans import date_span, in_zone

MAX_PERIODS = 1000
_CLEARLY_SHORT = 0.05  # of a period: how much earlier than usual the data must end in it


class Period(NamedTuple):
    start: Any
    edges: Ints
    number: int  # its place among all periods, the empty ones too
    is_partial: bool = False  # whether the data ends well before the period does


class _Window(NamedTuple):
    start: Any
    end: Any
    low: int  # its place in the sorted times
    high: int
    number: int


def periods(
    values: "pd.Series[Any]", name: str, width: Any, step: Any, breaks: Any
) -> list[Period]:
    """Cut the times into periods, and leave out those without any hyperedge."""
    if breaks is not None and (width is not None or step is not None):
        raise ValueError(
            "breaks cannot stand beside width or step, since each sets the periods. Leave one out."
        )
    if width is None and step is not None:
        raise ValueError(
            f"{option_text(step=step)} needs a width, which is the length of each period."
        )
    times, has_mixed_offsets = _as_times(values, name)
    times = times.sort_values(kind="stable")
    if times.empty and len(values):
        raise ValueError(f"No hyperedge has a value of {name!r}. Name another property as time.")
    if n_missing := len(values) - len(times):
        warn(f"{n_missing:,} of {len(values):,} hyperedges have no {name!r}, and are left out.")
    if times.empty:
        return []
    if width is None and breaks is None:
        _require_few(times.nunique(), width)
        starts = times.drop_duplicates().tolist()
        edges = (np.sort(each.index) for _, each in times.groupby(times))
        return list(map(Period, starts, edges, range(len(starts))))
    if has_mixed_offsets:
        warn(
            f"The values of {name!r} have several offsets from UTC, so periods follow the "
            "calendar of UTC. For local days, convert them with pd.to_datetime(column, "
            'utc=True).dt.tz_convert("Europe/Paris") or the like.'
        )
    cut = _date_windows if times.dtype.kind == "M" else _number_windows
    windows = []
    for window in (
        cut(times, width, width if step is None else step)
        if breaks is None
        else _between(times, breaks)
    ):
        if window.low < window.high:
            windows.append(window)
            _require_few(len(windows), width)
    _warn_of_left_out(windows, times, has_breaks=breaks is not None)
    positions = times.index.to_numpy()
    return [
        Period(
            window.start, np.sort(positions[window.low : window.high]), window.number, is_partial
        )
        for window, is_partial in zip(windows, _are_partial(windows, times), strict=True)
    ]


def _as_times(cells: "pd.Series[Any]", name: str) -> tuple["pd.Series[Any]", bool]:
    """Numbers or dates, less the missing ones, and whether they had several offsets from UTC."""
    column = typed_column(cells)
    if column.kind == "durations" or column.odd_cell is not None:
        odd_cell = column.odd_cell or str(column.values.iloc[0])
        raise ValueError(
            f"Each {name!r} must be a number, or else each a date such as 2020-04-03, all with a "
            f"time zone or all without; got {brief(odd_cell)}. Convert the column first, with "
            'pd.to_datetime(column, format="%d/%m/%Y") or the like.'
        )
    if column.kind == "dates":
        return column.values, column.has_mixed_offsets
    numbers = column.values.to_numpy(np.int64 if column.values.dtype.kind in "iu" else float)
    if not np.isfinite(numbers).all():
        raise ValueError(f"Each {name!r} must be finite, got infinity. Make it missing instead.")
    is_whole = (numbers % 1 == 0).all() and np.abs(numbers).max(initial=0) < 2**62
    return pd.Series(numbers.astype(np.int64) if is_whole else numbers, column.values.index), False


def _number_windows(times: "pd.Series[Any]", width: Any, step: Any) -> Iterator[_Window]:
    length, stride = _number("width", width), _number("step", step)
    first = times.iloc[0].item()
    values = times.to_numpy()
    is_exact = all(isinstance(each, int) for each in (first, length, stride))
    # A time that misses a border only by rounding is on that border.
    scale = max(abs(first), abs(values[-1].item()), stride)
    slack = 0 if is_exact else min(max(1e-9 * stride, 4 * math.ulp(scale)), min(length, stride) / 4)
    elapsed = values - first + slack
    for count in _counts_near(elapsed / stride, length / stride, width):
        since = count * stride
        until = (count + 1) * stride if length == stride else count * stride + length
        start = first + since
        if not is_exact and count:  # so that -0.3 + 3 × 0.1 is 0
            start = (
                round(start, 14 - math.floor(math.log10(max(abs(first), abs(start), stride)))) + 0
            )
        low, high = np.searchsorted(elapsed, [since, until]).tolist()
        yield _Window(start, start + length, low, high, count)


def _date_windows(times: "pd.Series[Any]", width: Any, step: Any) -> Iterator[_Window]:
    window = date_span("width", width)
    stride = window if step is width else date_span("step", step)
    zone = times.dt.tz
    unit = times.dt.unit
    if not times.dt.nanosecond.any() and "ns" not in (window.unit, stride.unit):
        times = times.dt.as_unit("us")  # nanoseconds span only 584 years
    first_clock = stride.floor(window.floor(times.iloc[0].tz_localize(None)))
    first = in_zone(first_clock, zone)
    elapsed = (times - first).to_numpy() / np.timedelta64(1, "s")
    for count in _counts_near(elapsed / stride.seconds, window.seconds / stride.seconds, width):
        if stride.is_calendar:
            start = in_zone(clock := first_clock + stride.offset(count), zone)
        else:
            clock = (start := first + stride.offset(count)).tz_localize(None)
        end = (
            in_zone(clock + window.offset(1), zone)
            if window.is_calendar
            else start + window.offset(1)
        )
        low, high = int(times.searchsorted(start)), int(times.searchsorted(end))
        with suppress(ValueError):  # unless that unit cannot hold it
            start = start.as_unit(unit, round_ok=False)
        yield _Window(start, end, low, high, count)


def _counts_near(positions: Floats, steps_per_width: float, width: Any) -> list[int]:
    """Count only near the data, since a few stray times may span very many empty periods."""
    near = np.unique(np.floor(positions))
    n_back = int(min(math.ceil(steps_per_width), near[-1])) + 1
    _require_few(max(len(near) // 3, n_back - 2), width)
    return list(map(int, np.unique((near[:, None] + np.arange(-n_back, 2)).clip(0)).tolist()))


def _between(times: "pd.Series[Any]", breaks: Any) -> Iterator[_Window]:
    if isinstance(breaks, str | bytes) or not isinstance(breaks, Iterable):
        raise TypeError(
            f"breaks must be a list of times, such as [1990, 2000, 2010], got {describe(breaks)}."
        )
    given = list(breaks)
    points: list[Any] = [
        _date_break(x, times) if times.dtype.kind == "M" else _number_break(x) for x in given
    ]
    if len(points) < 2 or any(a >= b for a, b in pairwise(points)):
        raise ValueError(
            f"breaks must be two or more times in rising order, got {brief(given)}. The first "
            "period starts at the first, and the last period ends just before the last."
        )
    if len(points) > MAX_PERIODS + 1:
        raise LimitError(
            f"breaks can make {MAX_PERIODS:,} periods, got {len(points) - 1:,}. Pass fewer."
        )
    places = [int((times < point).sum()) for point in points]
    if places[0] == places[-1]:
        raise ValueError(
            f"No hyperedge lies within breaks, {brief(given)}. The times run from {times.iloc[0]} "
            f"to {times.iloc[-1]}."
        )
    return map(_Window, points, points[1:], places, places[1:], range(len(points)))


def _number_break(value: Any) -> float:
    if not isinstance(value, Real):
        raise TypeError(
            f"The times are numbers, so each of breaks must be a number too, got {describe(value)}."
        )
    return _whole_if_possible(value, number("Each of breaks", value))


def _date_break(value: Any, times: "pd.Series[Any]") -> pd.Timestamp:
    rule = 'The times are dates, so each of breaks must be a date such as "2020" or "2020-04-03"'
    if not isinstance(value, str | date | np.datetime64):
        raise TypeError(f"{rule}, got {describe(value)}.")
    point: Any = (
        parsed_dates(pd.Series([value])).iloc[0] if isinstance(value, str) else pd.Timestamp(value)
    )
    if pd.isna(point):
        raise ValueError(f"{rule}, got {brief(value)}.")
    if point.tz is None:
        return in_zone(point, times.dt.tz)
    if times.dt.tz is None:
        raise ValueError(
            f"The times have no time zone, so breaks must have none, got {brief(value)}."
        )
    local: pd.Timestamp = point.tz_convert(times.dt.tz)
    return local


def _number(name: str, value: Any) -> float:
    if isinstance(value, str | timedelta | pd.DateOffset):
        raise TypeError(
            f"The times are numbers, so {name} must be a number too, got {describe(value)}. If "
            "they stand for dates, convert them with pd.to_datetime."
        )
    return _whole_if_possible(value, number(name, value, above=0))


def _whole_if_possible(given: Any, checked: float) -> float:
    return int(given) if checked.is_integer() and abs(checked) < 2**62 else checked


def _warn_of_left_out(windows: list[_Window], times: "pd.Series[Any]", has_breaks: bool) -> None:
    is_out = np.ones(len(times), bool)
    for window in windows:
        is_out[window.low : window.high] = False
    if is_out.any():
        where = "outside breaks" if has_breaks else "between periods, because step is above width"
        way = (
            "A period does not include its end, so widen breaks" if has_breaks else "Leave step out"
        )
        warn(
            f"{is_out.sum():,} of {len(times):,} hyperedges lie {where}, and are left out. The "
            f"first is at {times[is_out].iloc[0]}. {way} to keep them."
        )


def _are_partial(windows: list[_Window], times: "pd.Series[Any]") -> list[bool]:
    """Whether the data stops earlier in a period than it usually does.

    Whole years end a year before their decade does, and lessons hours before midnight.
    """
    last = times.iloc[-1]

    def gap(window: _Window, time: Any) -> float:
        end = _as_number(window.end)
        return (end - _as_number(time)) / (end - _as_number(window.start) or 1)

    gaps = [gap(window, times.iloc[window.high - 1]) for window in windows if window.end <= last]
    usual = float(np.median(gaps)) if gaps else math.inf
    return [gap(window, last) > usual + _CLEARLY_SHORT for window in windows]


def _as_number(time: Any) -> float:
    return time.timestamp() if isinstance(time, pd.Timestamp) else float(time)


def _require_few(count: int, width: Any) -> None:
    if count > MAX_PERIODS:
        way = "Pass a width" if width is None else f"Pass a larger width than {width!r}, or step"
        raise LimitError(
            f"These times make over {MAX_PERIODS:,} periods. {way}: a number, or for dates such "
            'as "1D", "1M" or "1Y".'
        )
