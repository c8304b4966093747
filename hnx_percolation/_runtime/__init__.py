"""What all code needs as it runs: checks, errors, limits, threads, compilation and shared docs."""
