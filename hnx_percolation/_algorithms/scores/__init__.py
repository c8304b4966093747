"""Scores of single communities, on arrays."""
