"""Significance, stability, and the table that gives both."""
