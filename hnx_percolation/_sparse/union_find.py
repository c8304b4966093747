"""A union-find forest in one array. Each element has its parent, and a root is its own."""

from .._runtime.jit import inlined
from .rows import Ints


@inlined
def find_root(parents: Ints, element: int) -> int:
    """Find the root of an element's tree, and shorten the path to it on the way."""
    root: int = parents[element]
    if parents[root] != root:
        while parents[root] != root:
            parents[root] = parents[parents[root]]
            root = parents[root]
        parents[element] = root
    return root


@inlined
def join_roots(parents: Ints, a: int, b: int) -> int:
    """Unite two roots and return the new one. It is the lower, so parents precede children."""
    root = min(a, b)
    parents[max(a, b)] = root
    return root


def forest_roots(parents: Ints) -> Ints:
    """Find the root of each element."""
    while (parents != parents[parents]).any():
        parents = parents[parents]
    return parents
