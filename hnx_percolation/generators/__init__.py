"""Random hypergraphs with known structure, one file for each model."""
