"""Hyperedge percolation on arrays.

``detection.py`` runs either method, with the kernels of ``large_edge.py`` and ``small_edge.py``.
``tidying.py`` then filters and merges the communities.
"""
