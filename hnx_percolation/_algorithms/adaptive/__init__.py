"""Adaptive percolation: the members' cohesion, and a threshold for each community."""
