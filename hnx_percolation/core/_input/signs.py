"""The signs of a misreading that files and objects share."""

import re
import unicodedata
from collections import Counter
from collections.abc import Hashable, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from ..._runtime.advice import call_text
from ..._runtime.errors import brief
from ..._runtime.warning import warn_of_input
from ..._sparse.rows import Ints
from .._system import SetSystem
from .cells import without_point

_FEWEST_ROWS = 3  # in fewer, any sign may be chance
# Long rows that repeat this share of their cells are columns of a table, however few they are.
_MANY_REPEATS = 0.2
_FEWEST_REPEATS = 4
_TIMES_FEWER_VALUES = 3  # a column of small weights has at most a third as many as one of labels
_PRINTED_NAN = ("nan", "NaN", "<NA>")  # what str() makes of a missing value
_MANY_EDGES = 0.05  # the share of the hyperedges from which such a label is hardly a name
_MANY_CLASHES = 3  # of letter case; fewer may well be different names
_COUNTED = re.compile(r".*\S\(\d{1,3}\)")


def repeat_their_members(lengths: Ints, n_distinct: Ints) -> bool:
    """Whether rows of one length repeat their cells far more than sets of nodes would."""
    if len(lengths) < 2 or lengths.min() < lengths.max():
        return False
    n_repeats = lengths - n_distinct
    if len(lengths) >= _FEWEST_ROWS and 2 * np.count_nonzero(n_repeats) > len(lengths):
        return True
    is_wide = lengths[0] > len(lengths)
    return bool(is_wide and n_repeats.sum() >= max(_MANY_REPEATS * lengths.sum(), _FEWEST_REPEATS))


def mostly_have_fractions(has_one: Sequence[bool]) -> bool:
    """From whether each row has a label such as 0.5."""
    return 2 * sum(has_one) > len(has_one) >= _FEWEST_ROWS


def columns_of_few_values(rows: Sequence[Sequence[Hashable]]) -> list[int]:
    """Small whole weights are labels elsewhere too, and now and then in their own row."""
    width = max(map(len, rows))
    filled = [[row for row in rows if at < len(row) and row[at] != ""] for at in range(width)]
    n_values = [len({row[at] for row in filled[at]}) for at in range(width)]
    return [
        at
        for at in range(width)
        if _TIMES_FEWER_VALUES * n_values[at] <= max(n_values)
        and any(row.count(row[at]) > 1 for row in filled[at])
    ]


def warn_of_odd_labels(system: SetSystem) -> None:
    """For labels that were cut out of text."""
    warn_of_printed_nan(system)
    _warn_of_counts_in_labels(system)


def warn_of_printed_nan(system: SetSystem) -> None:
    if system.nodes.dtype != object:
        return
    labels = system.nodes.tolist()
    for text in set(_PRINTED_NAN).intersection(labels):
        count = np.count_nonzero(system.rows.indices == labels.index(text))
        if count >= max(_FEWEST_ROWS, _MANY_EDGES * system.rows.n_rows):
            warn_of_input(
                f"The text {text!r} is a node of {count:,} hyperedges, and so joins them. If it "
                "stands for a missing value, take it out with "
                f"[[node for node in edge if node != {text!r}] for edge in EdgeList(H)]."
            )


def _warn_of_counts_in_labels(system: SetSystem) -> None:
    """Lists of protein complexes give the number of copies of each member, as in ``P1(2)``."""
    labels = system.nodes.tolist() if system.nodes.dtype == object else []
    counted = [x for x in labels if isinstance(x, str) and x[-1:] == ")" and _COUNTED.fullmatch(x)]
    stems = [label.rpartition("(")[0] for label in counted]
    if 2 * len(counted) > len(labels) and len(set(stems)) < len(stems):
        stem = Counter(stems).most_common(1)[0][0]
        alike = [label for label, own in zip(counted, stems, strict=True) if own == stem]
        warn_of_input(
            f"Labels such as {brief(alike[:2])} differ only by a number in brackets, and are read "
            "as different nodes. If it counts copies, use "
            'merge_nodes(H, lambda label: label.rpartition("(")[0] or label).'
        )


def warn_about_case(system: SetSystem) -> None:
    if system.nodes.dtype != object:
        return
    spellings: dict[str, list[str]] = {}
    for label in system.nodes.tolist():
        if isinstance(label, str):
            spellings.setdefault(label.casefold(), []).append(label)
    if len(clashes := [each for each in spellings.values() if len(each) > 1]) >= _MANY_CLASHES:
        warn_of_input(
            f"{len(clashes):,} labels also occur in another case, such as {brief(clashes[0])}, "
            "and are read as different nodes. If they are the same, use "
            f"{call_text('merge_nodes(H, str.casefold)', fold_case=True)}."
        )


def warn_of_spaces(system: SetSystem) -> None:
    labels = system.nodes.tolist() if system.nodes.dtype == object else []
    texts = [label for label in labels if isinstance(label, str)]
    counts = Counter(map(str.strip, texts))
    if len(counts) < len(texts):
        alike = [text for text in texts if counts[text.strip()] > 1]
        pair = sorted(alike, key=str.strip)[:2]
        warn_of_input(
            f"{len(alike):,} labels differ from another only in the spaces round them, such as "
            f"{brief(pair)}, and are different nodes. If they are the same, use merge_nodes(H, "
            "lambda x: str(x).strip())."
        )


def warn_of_spellings(labels: Sequence[Any], path: Path) -> None:
    """Warn if an export seems to have spelled a node in two ways."""
    spellings: dict[str, str] = {}
    for label in (label for label in labels if isinstance(label, str)):
        key = unicodedata.normalize("NFC", label).replace("\xa0", " ")
        other = spellings.setdefault(without_point(key), label)
        if other != label:
            warn_of_input(
                f"{path}: {other!a} and {label!a} are read as different nodes. "
                "If they are one, spell them alike."
            )
            return
