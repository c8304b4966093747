"""Files in and out. ``_reading.py`` finds the format of a file, and calls its reader."""
