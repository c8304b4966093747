"""Sets of integers in compressed sparse rows (CSR): the type that all layers pass round."""
