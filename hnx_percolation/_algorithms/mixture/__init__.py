"""The mixture on arrays. Start at ``search.py``."""
