"""Giving warnings: at the user's own line, and once for many runs."""

import inspect
import re
import threading
import warnings
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from pathlib import Path

from .errors import ChanceWarning, InputWarning

_PACKAGE_FOLDER = Path(__file__).parent.parent
_here = threading.local()
_MAX_KINDS = 3


def warn(message: str, category: type[UserWarning] = UserWarning) -> None:
    """Warn at the user's own line, however deep in the package the cause was found."""
    if (collected := getattr(_here, "collected", None)) is not None:
        collected.append(category(message))
        return
    frame = inspect.currentframe()
    level = 1
    while frame is not None and _PACKAGE_FOLDER in Path(frame.f_code.co_filename).parents:
        frame = frame.f_back
        level = level + 1
    warnings.warn(message, category, stacklevel=level)


def warn_of_input(message: str) -> None:
    warn(message, InputWarning)


@contextmanager
def collected_warnings() -> Iterator[list[Warning]]:
    """This thread's warnings as a list. Python's way to catch them suits one thread only."""
    outer = getattr(_here, "collected", None)
    said = list[Warning]()
    with ExitStack() as stack:
        if threading.current_thread() is threading.main_thread():
            stack.enter_context(warnings.catch_warnings())
            warnings.simplefilter("always", UserWarning)
            warnings.showwarning = lambda message, *_, **__: said.append(_as_warning(message))
        _here.collected = said
        stack.callback(setattr, _here, "collected", outer)
        yield said


def _as_warning(message: Warning | str) -> Warning:
    return message if isinstance(message, Warning) else UserWarning(message)


def warn_once(by_item: Mapping[object, list[Warning]], unit: str) -> None:
    """One warning for many runs. It has one of our classes if all of theirs do.

    Messages that differ only in their numbers are of one kind.
    """
    kinds: dict[str, dict[object, Warning]] = {}
    for item, messages in by_item.items():
        for message in messages:
            kinds.setdefault(re.sub(r"[\d,.]+", "", str(message)), {})[item] = message
    parts = []
    for said in kinds.values():
        item, message = next(iter(said.items()))
        parts.append(f"In {len(said):,} of {len(by_item):,} {unit}s, first in {item}: {message}")
    if len(parts) > _MAX_KINDS:
        parts[_MAX_KINDS:] = [f"There were {len(parts) - _MAX_KINDS:,} more kinds."]
    classes = {type(message) for messages in by_item.values() for message in messages}
    ours = [each for each in (ChanceWarning, InputWarning) if classes == {each}]
    if parts:
        warn(" ".join(parts), ours[0] if ours else UserWarning)
