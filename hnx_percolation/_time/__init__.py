"""Stored timelines name their class by a path in this package, so it stays importable."""
