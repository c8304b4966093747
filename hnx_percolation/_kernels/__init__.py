"""Compiled loops over arrays: no labels and no validation.

A kernel calls only kernels of its own file, because Numba's cache does not notice a
change in another one. Plain Python functions join kernels across files, and allocate for them.
"""
