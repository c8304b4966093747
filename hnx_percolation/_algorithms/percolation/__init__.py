"""Hyperedge percolation on arrays.

``detection.py`` runs either method, which are in ``large_edge.py`` and ``small_edge.py``.
``tidying.py`` then filters and merges the communities.
"""
