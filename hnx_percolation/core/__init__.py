"""The two containers, and what every layer needs: checks, errors and conversions."""
