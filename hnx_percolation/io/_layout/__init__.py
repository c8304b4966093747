"""What the rows of a text file mean. All guesses are made here, and the readers make none."""

from .decision import decide
from .kinds import Lines, Matrix, Table

__all__ = ["Lines", "Matrix", "Table", "decide"]
