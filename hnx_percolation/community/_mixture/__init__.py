"""The mixture detector. ``search.py`` has its steps, in order."""
