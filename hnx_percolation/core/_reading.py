"""How a file was read, for the user to check."""

from collections.abc import Container
from dataclasses import dataclass, field

from .._runtime.errors import brief

_SEPARATORS = {" ": "spaces", "\t": "tabs", ",": "commas", ";": "semicolons"}


@dataclass
class Reading:
    """The readers fill it in as they decide."""

    name: str = ""
    format: str = ""
    separator: str | None = None
    columns: str = ""  # which hold the hyperedges and the nodes
    skipped: list[tuple[int, str]] = field(default_factory=list)  # lines, with their numbers

    def note_skipped(self, text: str, first: int, read: Container[int] = ()) -> None:
        """All above the first row of data, and any comments among the rows."""
        has_comments = "\n#" in text or "\n%" in text
        lines = text.split("\n") if read and has_comments else text.split("\n", first)[: first - 1]
        self.skipped = [
            (number, line)
            for number, line in enumerate(lines, 1)
            if line.strip() and (number < first or (line[0] in "#%" and number not in read))
        ]

    def __str__(self) -> str:
        parts = [f"{self.name} was read as {self.format}"]
        if self.separator is not None:
            parts.append(f"separated by {_SEPARATORS.get(self.separator, repr(self.separator))}")
        if self.columns:
            parts.append(f"with {self.columns}")
        if not self.skipped:
            return ", ".join(parts) + ("" if self.separator is None else "; no line was skipped")
        number, text = self.skipped[0]
        more = f" and {len(self.skipped) - 1:,} more" if len(self.skipped) > 1 else ""
        return f"{', '.join(parts)}; skipped line {number} ({brief(text)}){more}"
