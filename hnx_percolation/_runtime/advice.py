"""The options that a message advises. The library and the command each spell them in their way.

A message passes the options as data, as in ``f"Pass {option_text(format='lines')}."``. The value
``...`` names an option without giving it a value.
"""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any, TypeAlias

# From the options, and from the library's call if it has one in their place, to the text.
Spelling: TypeAlias = Callable[[Mapping[str, Any], str | None], str]


class Quoted(str):
    """Text that is shown in double quotes, as the manual writes the values of a fixed choice."""

    def __repr__(self) -> str:
        return f'"{self}"'


def option_text(**options: Any) -> str:
    """Write options as keyword arguments, or as the command's flags with the same names."""
    for name in options.keys() & {"format", "engine"}:
        if options[name] is not ...:
            options[name] = Quoted(options[name])
    return _spellings[-1](options, None)


def call_text(call: str, **flags: Any) -> str:
    """Write a call of the library, or the command's flags that do the same."""
    return _spellings[-1](flags, call)


@contextmanager
def spelling_with(spelling: Spelling) -> Iterator[None]:
    """Use this spelling in all threads, since a command's workers write messages too."""
    _spellings.append(spelling)
    try:
        yield
    finally:
        _spellings.pop()


def in_python(options: Mapping[str, Any], call: str | None) -> str:
    if call is not None:
        return call
    return ", ".join(f"{name}={_literal(value)}" for name, value in options.items())


def _literal(value: Any) -> str:
    if value is ...:
        return ""
    return f"{value:.12g}" if isinstance(value, float) else repr(value)


_spellings: list[Spelling] = [in_python]
