"""The algorithms, each in a folder of its own. They see arrays, and no labels."""
