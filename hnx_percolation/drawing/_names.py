"""Short names that tell communities apart."""

from collections import Counter
from collections.abc import Hashable, Iterable, Sequence

from ..core._display import short_label
from ..core._labels import Label

N_CANDIDATES = 8  # top members to have at hand, in case the first do not tell two apart
_N_MEMBERS = 3


def shortened(labels: Iterable[Label], length: int) -> dict[str, str]:
    """Each text cut to ``length``. Those that would come out the same show where they differ."""
    groups: dict[str, list[str]] = {}
    for text in dict.fromkeys(map(str, labels)):
        groups.setdefault(short_label(text, length), []).append(text)
    short = {}
    for cut, texts in groups.items():
        if len(texts) == 1:
            short[texts[0]] = cut
            continue
        head = (length - 1) // 2
        ordered = sorted(texts)
        for at, text in enumerate(ordered):
            beside = ordered[max(at - 1, 0) : at] + ordered[at + 1 : at + 2]
            differs_at = max(_first_difference(text, other) for other in beside)
            room = length - head - 1
            start = max(text.rfind(" ", 0, differs_at) + 1, differs_at - room // 2, head)
            ends_differ = differs_at >= len(text) - room
            rest = text[-room:] if ends_differ else short_label(text[start:], room)
            short[text] = text if len(text) <= length else f"{text[:head]}…{rest}"
    numbers = _numbers(short.values())
    return {text: short[text] + number for text, number in zip(short, numbers, strict=True)}


def distinct_members(
    tops: Sequence[Sequence[Label]],
    member_length: int,
    length: int | None = None,
    count: int = _N_MEMBERS,
) -> list[list[str]]:
    """For each community, up to ``count`` of its top members that fit in ``length`` together.

    Where that would repeat an earlier name, the last member gives way to a later one.
    """
    short = shortened((member for top in tops for member in top), member_length)
    names = []
    used: set[frozenset[str]] = set()
    for top in tops:
        members = [short[str(member)] for member in top]
        first = members[:count]
        while len(first) > 1 and length is not None and len(joined(first)) > length:
            first.pop()
        options = [first, *([*first[:-1], other] for other in members[len(first) :])]
        name = next((each for each in options if frozenset(each) not in used), first)
        used.add(frozenset(name))
        names.append(name)
    for name, number in zip(names, _numbers(map(frozenset, names)), strict=True):
        name[-1:] = [member + number for member in name[-1:]]
    return names


def distinct_names(
    tops: Sequence[Sequence[Label]], length: int, count: int = _N_MEMBERS
) -> list[str]:
    return list(map(joined, distinct_members(tops, min(length, 44), length, count)))


def joined(members: Sequence[str]) -> str:
    return ("; " if any("," in member for member in members) else ", ").join(members)


def _first_difference(a: str, b: str) -> int:
    return next(
        (at for at, (x, y) in enumerate(zip(a, b, strict=False)) if x != y), min(len(a), len(b))
    )


def _numbers(names: Iterable[Hashable]) -> list[str]:
    """What follows each name: nothing for the first of equal ones, and then " (2)", " (3)", …"""
    seen: Counter[Hashable] = Counter()
    numbers = []
    for name in names:
        seen[name] += 1
        numbers.append(f" ({seen[name]})" if seen[name] > 1 else "")
    return numbers
