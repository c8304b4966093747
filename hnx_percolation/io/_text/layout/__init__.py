"""What the rows of a text file mean: hyperedges, a table or a matrix.

``../rows.py`` has already decided how the text splits into rows and fields. ``decision.py`` then
chooses the layout, from the evidence in ``signs.py``, ``heading.py``, ``columns.py``,
``fields.py`` and ``matrix.py``. ``advice.py`` words the way out where it cannot. The readers take
the layout as given.
"""

from .decision import decide
from .kinds import Lines, Matrix, Table

__all__ = ["Lines", "Matrix", "Table", "decide"]
