"""What a ``width`` or a ``step`` means for dates."""

import re
from datetime import timedelta
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..._runtime.checks import describe
from ..._runtime.errors import brief
from ..._runtime.warning import warn

_CALENDAR = re.compile(
    r"(\d*) *(?:(M[ES]?|months?)|(Q[ES]?|quarters?)|([YAy][ES]?|years?)|([Ww]|weeks?))"
)
_MONTHS = {"M": 1, "Q": 3, "Y": 12}
_DAY = 86_400


class Span(NamedTuple):
    """Months and days are those of the local calendar, whatever their length."""

    unit: str  # a first period starts at the beginning of one of these
    months: int = 0
    days: int = 0
    duration: pd.Timedelta = pd.Timedelta(0)  # for the units shorter than a day

    @property
    def is_calendar(self) -> bool:
        return bool(self.months or self.days)

    @property
    def seconds(self) -> float:
        """Give the length in seconds, with months of the mean length."""
        days = self.months * 365.2425 / 12 + self.days
        return days * _DAY + self.duration / pd.Timedelta(1, "s")

    def offset(self, count: int) -> Any:
        if self.is_calendar:
            return pd.DateOffset(months=count * self.months, days=count * self.days)
        return count * self.duration

    def floor(self, clock: pd.Timestamp) -> pd.Timestamp:
        """The beginning of the unit that holds a local time."""
        if self.unit in _MONTHS:
            return clock.normalize().replace(
                month=clock.month - (clock.month - 1) % _MONTHS[self.unit], day=1
            )
        if self.unit == "W":
            return clock.normalize() - pd.DateOffset(days=clock.weekday())
        return clock.floor(self.unit)


def in_zone(clock: pd.Timestamp, zone: Any) -> pd.Timestamp:
    """The first moment at which the local clock shows this time, or has skipped it."""
    both = (
        clock.tz_localize(zone, ambiguous=x, nonexistent="shift_forward") for x in (True, False)
    )
    return min(both)


def date_span(name: str, value: Any) -> Span:
    if type(value) is pd.DateOffset and set(value.kwds) <= {"years", "months"} and value.kwds:
        months = value.n * (12 * value.kwds.get("years", 0) + value.kwds.get("months", 0))
        if months > 0:
            return Span("M" if "months" in value.kwds else "Y", months)
    text = value if isinstance(value, str) else getattr(value, "freqstr", "").partition("-")[0]
    if (match := _CALENDAR.fullmatch(text.strip())) and (count := int(match[1] or 1)):
        unit = "MQYW"[(match.lastindex or 2) - 2]
        return Span(unit, days=7 * count) if unit == "W" else Span(unit, count * _MONTHS[unit])
    length = _duration(name, value)
    if isinstance(value, str) and (match := re.fullmatch(r"\s*(\d*) *m\s*", value)):
        warn(
            f'{name}={value!r} means minutes. For months, write "{match[1]}M". For minutes without '
            f'this warning, write "{match[1]}min".'
        )
    unit = "h" if text.lower().rstrip("ours").endswith("h") else length.resolution_string
    return (
        Span(unit, days=length.days)
        if unit == "D"
        else Span(unit, duration=length.as_unit("ns" if unit == "ns" else "us"))
    )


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
        length = _parse_duration(text) if isinstance(text, str) else pd.Timedelta(text)
    except ValueError:
        length = pd.Timedelta(0)
    if not length > pd.Timedelta(0):
        raise ValueError(f"{rule}, and above 0; got {brief(value)}.")
    return length


def _parse_duration(text: str) -> pd.Timedelta:
    if text.isdecimal():
        raise ValueError("A bare number has no unit.")
    # For a single text, pandas 2 uses a kind of timedelta that NumPy 2.5 deprecates.
    return pd.to_timedelta([text])[0]
