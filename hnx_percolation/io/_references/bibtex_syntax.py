"""The syntax of BibTeX: entries, macros and comments, in time linear in a damaged file too.

We scan it ourselves. Neither bibtexparser nor pybtex joins macros, skips comments inside entries
and carries on past a stray brace, and adding those to one of them takes more code than this.
"""

import re
from bisect import bisect_right
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from .._files import FileLimitError

# A doubled backslash escapes nothing. Branches that begin with a literal are found quickly.
_BRACE = re.compile(r"\\[\\{}]|\{|\}")
_AFTER_A_VALUE = re.compile(r"\s*(,\s*[\w-]{1,80}\s*=|(,\s*)?\}\s*(@|%|\Z))")
_QUOTE_OR_BRACE = re.compile(r'(?<!\\)["{}]')
_COMMENT_OR_BLOCK = re.compile(r"%.*|@[ \t]*([A-Za-z]+)\s*([{(])")
_BLOCK_ON_ITS_LINE = re.compile(r"^[ \t]*@[A-Za-z]+[ \t]*(\{|\([^\s,()]*,)", re.MULTILINE)
_KEY = re.compile(r"\s*(?:([^,=@\n]{0,200}),|([^\s,={}()]+)(?![^\s,={}()]|\s*=))?")
_GAP, _GAP_OR_COMMAS = re.compile(r"(?:\s|%.*)*"), re.compile(r"(?:[\s,]|%.*)*")
_NAME = re.compile(r'([^\s=,{}()"#%@][^=,{}"#%@\n]{0,80}?)\s*=')
_BARE_VALUE = re.compile(r'(?:[^\s,#{}"%]+(?:[ \t]+(?![\w-]{1,80}\s*=)[^\s,#{}"%]+)*)?')
_MORE_FIELDS = re.compile(r'\s*(\}\s*)?,\s*[\w-][\w -]{0,80}=|\s*[\w-]{1,80}\s*=\s*["{]')
_MAX_GROWTH = 20  # by macros, over the size of the file; those that double each other can go far


class Entry(NamedTuple):
    kind: str
    key: str
    fields: list[tuple[str, str]]


class _Damaged(Exception):
    """It holds the position at which an entry stops making sense."""


class Scanner:
    """The entries of one file. It reads ``macros``, and adds the file's own to them."""

    def __init__(self, path: Path, text: str, macros: dict[str, str]) -> None:
        self.damaged: list[str] = []  # the keys of the entries that were left out
        self.mended: list[str] = []  # and of those with a spare brace at their end
        self.undefined: set[str] = set()  # the macros that were used with no definition
        self.undefined_names: dict[str, None] = {}  # those among the authors, as written
        self.has_macros = False
        self._path = path
        self._text = text
        self._macros = macros
        self._closing = closing_braces(text)
        # No value runs into the next entry, so that a stray brace spoils only its own.
        self._limits = [*(match.start() for match in _BLOCK_ON_ITS_LINE.finditer(text)), len(text)]
        self._room = _MAX_GROWTH * len(text) + 10**6
        self.entries = list(self._entries())

    def _entries(self) -> Iterator[Entry]:
        text = self._text
        at = 0
        while block := _COMMENT_OR_BLOCK.search(text, at):
            at = block.end()
            kind = (block[1] or "comment").lower()
            if kind in ("comment", "preamble"):
                at = self._closing.get(at - 1, at - 1) + 1 if block[2] else at
                continue
            limit = self._limits[bisect_right(self._limits, block.start())]
            head = _KEY.match(text, at, at if kind == "string" else limit)
            assert head is not None
            key = (head[1] or head[2] or "").strip()
            try:
                fields, at = self._fields(head.end(), limit, "}" if block[2] == "{" else ")")
            except _Damaged as error:
                # An e-mail address or the like between entries is no damage.
                if block[2] == "{" or "=" in text[at : error.args[0]]:
                    self.damaged.append(key or " ".join(text[block.start() : at + 20].split()))
                at = error.args[0]
                continue
            if kind == "string":
                self._macros.update((name.lower(), value) for name, value in fields)
                self.has_macros = True
                continue
            if text.startswith("}", self._past(_GAP_OR_COMMAS, at)):
                self.mended.append(key)
            yield Entry(kind, key, fields)

    def _fields(self, at: int, limit: int, end: str) -> tuple[list[tuple[str, str]], int]:
        """The commas between them may be missing."""
        text = self._text
        fields = []
        while not text.startswith(end, at := self._past(_GAP_OR_COMMAS, at)):
            if not (name := _NAME.match(text, at, limit)):
                raise _Damaged(at)
            value, at = self._value(name.end(), limit, end, name[1].lower() == "author")
            fields.append((name[1], value))
        if _MORE_FIELDS.match(text, at + 1, limit):
            raise _Damaged(at)  # a stray brace has ended it early
        return fields, at + 1

    def _value(self, at: int, limit: int, end: str, is_author: bool) -> tuple[str, int]:
        """Its parts, which ``#`` joins."""
        text = self._text
        parts = []
        while True:
            at = self._past(_GAP, at)
            if text.startswith(("{", '"'), at):
                stop = self._end_of_text(at, limit)
                parts.append(text[at + 1 : stop])
                at = stop + 1
            else:
                bare = text[at : min(self._past(_BARE_VALUE, at), limit)]
                bare = bare.partition(")")[0].rstrip() if end == ")" else bare
                parts.append(self._macros.get(bare.lower(), bare))
                at += len(bare)
                if bare and bare.lower() not in self._macros:
                    self.undefined.add(bare.lower())
                    if is_author:
                        self.undefined_names[bare] = None
                        parts[-1] = f" {bare} "  # or it would be glued to the next name
            self._room -= len(parts[-1])
            if self._room < 0:
                raise FileLimitError(
                    f"{self._path}: its @string macros make it over {_MAX_GROWTH} times as large. "
                    "Check those that repeat each other."
                )
            if not text.startswith("#", at := self._past(_GAP, at)):
                return "".join(parts), at
            at += 1

    def _end_of_text(self, start: int, limit: int) -> int:
        """The brace or quote that closes the one at ``start``."""
        at = start
        if self._text[start] == "{":
            at = self._closing.get(start, limit)
        else:
            while (mark := _QUOTE_OR_BRACE.search(self._text, at + 1, limit)) and mark[0] == "{":
                at = self._closing.get(mark.start(), limit)
            at = mark.start() if mark and mark[0] == '"' else limit
        if at >= limit:
            raise _Damaged(start + 1)
        return at

    def _past(self, pattern: re.Pattern[str], at: int) -> int:
        match = pattern.match(self._text, at)
        assert match is not None  # each may match nothing
        return match.end()


def closing_braces(text: str) -> dict[int, int]:
    """For each opening brace that has one, the position of its closing brace."""
    closing = {}
    still_open = []
    n_escaped = 0  # the escaped braces that are open in this value
    for match in _BRACE.finditer(text):
        brace = match[0]
        if brace == "\\{":
            n_escaped += 1
        elif brace == "\\}" and n_escaped:
            n_escaped -= 1
        elif brace == "{":
            still_open.append(match.start())
        # A value such as a Windows folder can end in a backslash.
        elif brace == "}" or (brace == "\\}" and _AFTER_A_VALUE.match(text, match.end())):
            if len(still_open) <= 2:  # an entry and its value
                n_escaped = 0
            if still_open:
                closing[still_open.pop()] = match.end() - 1
    return closing
