"""The path by which pickles of releases 0.6.0 and 0.7.0 name ``Timeline``."""

from ..community._time.timeline import Timeline

__all__ = ["Timeline"]
