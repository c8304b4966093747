"""Errors and warnings."""

import inspect
import reprlib
import warnings
from pathlib import Path

_PACKAGE_FOLDER = Path(__file__).parent.parent

_short = reprlib.Repr()
_short.maxstring = _short.maxother = 60
brief = _short.repr


class FormatError(ValueError):
    """A file is damaged, or can be read in more than one way.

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
    """The work or its result is past a stated limit. The message says what to try.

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
    frame, level = inspect.currentframe(), 1
    while frame is not None and _PACKAGE_FOLDER in Path(frame.f_code.co_filename).parents:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, UserWarning, stacklevel=level)
