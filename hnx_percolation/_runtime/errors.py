"""Errors and warnings."""

import inspect
import re
import reprlib
import threading
import warnings
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from pathlib import Path

_PACKAGE_FOLDER = Path(__file__).parent.parent
_here = threading.local()
_MAX_KINDS = 3

_short = reprlib.Repr()
_short.maxstring = _short.maxother = 60
brief = _short.repr


class FormatError(ValueError):
    """A file is damaged, or can be read in more than one way.

    It is a ``ValueError``. Its message names the line, and the options that settle it.

    See Also
    --------
    read_edges : Raises it.

    Examples
    --------
    >>> _ = Path("pairs.txt").write_text("1 2\\n2 3\\n")
    >>> try:
    ...     hp.read_edges("pairs.txt")
    ... except hp.FormatError:
    ...     print(hp.read_edges("pairs.txt", format="lines").nodes)
    (1, 2, 3)
    """


class LimitError(ValueError):
    """The work or its result is past a stated limit.

    It is a ``ValueError``. Its message says what to try.

    See Also
    --------
    FormatError : A file that is too large raises an error of both kinds.

    Examples
    --------
    >>> try:
    ...     hp.Cover([{1, 2, 3}]).to_hypergraph(max_memberships=2)
    ... except hp.LimitError:
    ...     print("too big")
    too big
    """


def warn(message: str) -> None:
    """Warn at the user's own line, however deep in the package the cause was found."""
    if (collected := getattr(_here, "collected", None)) is not None:
        collected.append(message)
        return
    frame = inspect.currentframe()
    level = 1
    while frame is not None and _PACKAGE_FOLDER in Path(frame.f_code.co_filename).parents:
        frame = frame.f_back
        level = level + 1
    warnings.warn(message, UserWarning, stacklevel=level)


def warn_of_whole(message: str) -> None:
    """Warn of what is odd in a whole hypergraph, and usual in a sample or a period of it."""
    if getattr(_here, "collected", None) is None:
        warn(message)


@contextmanager
def collected_warnings() -> Iterator[list[str]]:
    """This thread's warnings as a list. Python's way to catch them suits one thread only."""
    outer = getattr(_here, "collected", None)
    said = list[str]()
    with ExitStack() as stack:
        if threading.current_thread() is threading.main_thread():
            stack.enter_context(warnings.catch_warnings())
            warnings.simplefilter("always", UserWarning)
            warnings.showwarning = lambda message, *_, **__: said.append(str(message))
        _here.collected = said
        stack.callback(setattr, _here, "collected", outer)
        yield said


def warn_once(by_item: Mapping[object, list[str]], unit: str) -> None:
    """One warning for many runs. Messages that differ only in their numbers are of one kind."""
    kinds: dict[str, dict[object, str]] = {}
    for item, messages in by_item.items():
        for message in messages:
            kinds.setdefault(re.sub(r"[\d,.]+", "", message), {})[item] = message
    parts = []
    for said in kinds.values():
        item, message = next(iter(said.items()))
        parts.append(f"In {len(said):,} of {len(by_item):,} {unit}s, first in {item}: {message}")
    if len(parts) > _MAX_KINDS:
        parts[_MAX_KINDS:] = [f"There were {len(parts) - _MAX_KINDS:,} more kinds."]
    if parts:
        warn(" ".join(parts))


def require_steps(n_steps: float, limit: int, what: str, advice: str) -> None:
    """Refuse work that would take too long, before it starts."""
    if n_steps > limit:
        raise LimitError(
            f"{what} would take {n_steps:.2g} steps, and the limit is {limit:.0g}. {advice}"
        )
