"""The path by which pickles name ``Timeline``."""

from ..._time.timeline import Timeline

__all__ = ["Timeline"]
