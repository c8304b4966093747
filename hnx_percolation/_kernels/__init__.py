"""The compiled loops of the scores, tables and generators. They see no labels and check nothing."""
