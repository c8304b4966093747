"""Running a detector over a grid of settings.

``table.py`` is the public function, ``grid.py`` reads its grid and ``scoring.py`` scores a result.
Each detector that can be swept has a subclass of ``Sweep``, which its record names.
"""
