"""Reading a whole file of integers at NumPy's speed."""

import numpy as np

from ..._sparse.rows import Ints

_MAX_DIGITS = 18  # what int64 always holds


def integer_lines(text: str, delimiter: str | None) -> tuple[Ints, Ints] | None:
    """The count on each non-empty line, and all the numbers.

    None unless the text is only plain integers without signs, all separated in one way.
    """
    if not text.isascii():
        return None
    data = f"\n{text}\n".encode()
    others = set(data.translate(None, b"0123456789\n \t").decode())
    if delimiter is None:
        delimiter = min(others & {",", ";"}, default=" ")
    if others - {delimiter} or not delimiter.isascii() or delimiter.isdigit():
        return None

    chars = np.frombuffer(data, np.uint8)
    is_digit = (chars >= ord("0")) & (chars <= ord("9"))
    turns = np.flatnonzero(is_digit[1:] != is_digit[:-1]) + 1
    starts = turns[::2]
    lengths = turns[1::2] - turns[::2]
    if not len(starts) or lengths.max() > _MAX_DIGITS:
        return None
    if ((chars[starts] == ord("0")) & (lengths > 1)).any():
        return None

    numbers_before = np.searchsorted(starts, np.flatnonzero(chars == ord("\n")))
    if delimiter != " ":
        is_parted = np.zeros(len(starts) + 1, bool)
        is_parted[numbers_before] = True
        is_parted[np.searchsorted(starts, np.flatnonzero(chars == ord(delimiter)))] = True
        if not is_parted.all():
            return None
    counts = np.diff(numbers_before)
    values = np.fromstring(data.replace(delimiter.encode(), b" "), np.int64, sep=" ")
    return counts[counts > 0], values
