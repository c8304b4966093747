"""Communities through time. ``tracking.py`` runs the detector, and the rest serve it."""
