"""k-clique percolation on the projection, on arrays.

``projection.py`` makes the graph. ``adjacency.py`` numbers its nodes and stores its links as bit
sets. ``pivot_tree.py`` is the method, and ``percolation.py`` runs it within the limits.
``listing.py`` is the other engine, which lists the maximal cliques with NetworkX. ``chains.py``
finds a chain of cliques between two places in a community.
"""
