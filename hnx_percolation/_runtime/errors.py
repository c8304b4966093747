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


class ChanceWarning(UserWarning):
    """A result may be no more than chance, or a test against chance may mislead.

    It is a ``UserWarning``, so ``warnings.simplefilter`` can pick it out.

    .. versionadded:: 0.7.0

    See Also
    --------
    community_significance : Says which communities are more than chance.

    Examples
    --------
    >>> import warnings
    >>> noise = hp.shuffle_edges(hp.modular_edges(100, 2, seed=1))
    >>> with warnings.catch_warnings():
    ...     warnings.simplefilter("ignore", hp.ChanceWarning)
    ...     cover = hp.adaptive_communities(noise)
    """


class InputWarning(UserWarning):
    """A file or an object may have been read in another way than you meant.

    It is a ``UserWarning``, so ``warnings.simplefilter`` can pick it out.

    .. versionadded:: 0.7.0

    See Also
    --------
    FormatError : Is raised where no reading is likely enough.

    Examples
    --------
    >>> import warnings
    >>> with warnings.catch_warnings():
    ...     warnings.simplefilter("error", hp.InputWarning)  # stop at any doubtful reading
    ...     edges = hp.EdgeList([[1, 2, 3]])
    """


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


def warn_of_whole(message: str) -> None:
    """Warn of what is odd in a whole hypergraph, and usual in a sample or a period of it."""
    if getattr(_here, "collected", None) is None:
        warn(message)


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


def require_steps(n_steps: float, limit: int, what: str, advice: str) -> None:
    """Refuse work that would take too long, before it starts."""
    if n_steps > limit:
        raise LimitError(
            f"{what} would take {n_steps:.2g} steps, and the limit is {limit:.0g}. {advice}"
        )
