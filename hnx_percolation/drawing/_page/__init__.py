"""The page to browse. ``data.py`` makes what ``page.js`` shows."""
