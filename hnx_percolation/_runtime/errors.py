"""The classes of errors and warnings, and how their messages quote a value."""

import reprlib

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


class LeftOutWarning(UserWarning):
    """The arguments leave much of H out. That is odd for a whole, but usual for a period."""
