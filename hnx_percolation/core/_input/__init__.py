"""From the objects that users pass, such as lists, DataFrames and Hypergraphs, to arrays."""
