"""Scores of covers, one file for each."""
