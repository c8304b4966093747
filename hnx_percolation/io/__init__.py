"""Files in and out, one file for each format. ``_layout`` decides what rows of text mean."""
