"""k-clique percolation without a list of cliques. ``docs/mathematics.md`` says why it is exact.

The Bron–Kerbosch search with pivots is cut off at depth k − 1, and its tree is kept. A *vertex* of
the tree has a *path*, which is the clique chosen so far, and *candidates*, which may extend it.

- Each node is the *root* of a tree, with its earlier neighbours as candidates.
- The *pivot* of a vertex is the candidate with most neighbours among the candidates. The first
  child chooses it. Each candidate that is not linked to it gives a further child, in ascending
  order. *Earlier* than such a child are the pivot, its neighbours and the children before.
- A path of k − 1 nodes that has a candidate is a *leaf*. All its k-cliques are adjacent, so they
  are in one *group*. Groups are kept in a union-find forest, and end up as the communities.
- Each leaf is united with the leaves of some earlier cliques that are adjacent to one of its own.
  Those leaves are found by a descent from the top, and have always been made already.

``search`` is the whole method. After it come the vertices, the leaves and their unions, the
descent, and last the bit sets.

Below a root, its candidates are numbered from 0, and a set of them is a row of 64-bit words. Such
a number is called a ``candidate`` here, and a number in the whole graph a ``node``.
"""

from typing import NamedTuple

from ..._runtime.intrinsics import checkpoint, count_bits, lowest_bit, shift_left
from ..._runtime.jit import inlined, kernel
from ..._sparse.rows import Ints
from ..._sparse.union_find import find_root, join_roots
from .adjacency import Adjacency

# The columns of ``Tree.vertices``. A leaf has its group in place of a first child.
NODE, PIVOT, FIRST_CHILD, N_CHILDREN = range(4)
GROUP = FIRST_CHILD
# The cells of ``Tree.counts``.
N_VERTICES, N_GROUPS, N_MEMBERSHIPS, N_LEAVES, N_STEPS = range(5)
# The cells of ``Search.state``.
_ROOT, _N_BLOCKS, _N_WORDS, _LAST_GROUP = range(4)
# The rows of ``Search.sets``.
_UNREACHED, _FRONTIER, _COMMON, _RECORDED = range(4)

_LOOK_UP = 4  # finding a word of the graph counts as this many steps, where using a word is one


class Tree(NamedTuple):
    """What is kept. ``vertices`` has the roots, then the open vertices, then the closed ones."""

    vertices: Ints
    parents: Ints  # the union-find forest of the groups
    memberships: Ints  # rows of (group, node)
    last_group: Ints  # for each node, the group that it was last recorded in, or -1
    counts: Ints


class Search(NamedTuple):
    """The room for the search below one root. A *depth* is the length of a path."""

    nodes: Ints  # the node of each candidate of the root
    matrix: Ints  # the links among those, a row for each. A row is made when it is first needed.
    row_root: Ints  # the root for which each row was made
    open_vertices: Ints  # for each depth, the place of its open vertex. Its children follow it.
    pivots: Ints  # for each depth
    chosen: Ints  # for each depth, the candidate that the current child chooses, or -1
    candidates: Ints  # a set for each depth
    earlier: Ints  # for each depth, the set of those that are earlier than the current child
    sets: Ints
    clique: Ints  # the nodes of a clique whose leaf is sought
    state: Ints


@kernel
def search(
    graph: Adjacency, k: int, roots: Ints, max_steps: int, tree: Tree, below: Search
) -> bool:
    """Make the trees of the roots from ``roots[0]`` up to ``roots[1]``, and unite their leaves.

    It moves ``roots[0]`` past each finished root. It gives False if the steps or the room in
    ``tree`` ran out in the middle of a root, whose tree is then taken back.
    """
    counts = tree.counts
    while roots[0] < roots[1]:
        n_vertices, n_groups = counts[N_VERTICES], counts[N_GROUPS]
        n_memberships, n_leaves = counts[N_MEMBERSHIPS], counts[N_LEAVES]
        n_steps = counts[N_STEPS]
        if not _search_below(graph, k, roots[0], max_steps, tree, below):
            # Unions of older groups stay. They are right, and lead to no newer group.
            counts[N_VERTICES], counts[N_GROUPS] = n_vertices, n_groups
            counts[N_MEMBERSHIPS], counts[N_LEAVES] = n_memberships, n_leaves
            for node in range(len(tree.last_group)):
                tree.last_group[node] = -1
            return False
        checkpoint(counts[N_STEPS] - n_steps)
        roots[0] += 1
    return True


@kernel
def find_groups(graph: Adjacency, tree: Tree, cliques: Ints, groups: Ints) -> None:
    """The group of each row of ``cliques``, which this overwrites."""
    for row in range(len(cliques)):
        checkpoint(cliques.shape[1] ** 2)
        groups[row] = _group_of_clique(graph, tree, cliques[row], cliques.shape[1])


@inlined
def _search_below(
    graph: Adjacency, k: int, root: int, max_steps: int, tree: Tree, below: Search
) -> bool:
    """A depth-first search. Each turn enters one vertex, and then goes on to the next."""
    n_candidates = _start_at(graph, root, tree, below)
    depth = 1
    while depth > 0:
        n_steps = tree.counts[N_STEPS]
        if n_steps > max_steps or not _has_room(tree, k, n_candidates):
            return False

        # The vertex is a leaf, or is opened for its children, or has no k-clique below it.
        is_large_enough = depth + _size(below.candidates, depth, below) >= k
        if is_large_enough and depth == k - 1:
            group = _add_leaf(graph, k, tree, below)
            tree.vertices[_add_vertex(depth, tree, below), GROUP] = group
            depth -= 1
        elif not (is_large_enough and _open(graph, k, depth, tree, below)):
            depth -= 1

        # Go back up to the nearest open vertex that has another child, and down to that child.
        while depth > 0 and not _choose_next_child(graph, depth, tree, below):
            _close(depth, tree, below)
            depth -= 1
        if depth > 0:
            depth += 1
        checkpoint(tree.counts[N_STEPS] - n_steps)
    return True


@inlined
def _start_at(graph: Adjacency, root: int, tree: Tree, below: Search) -> int:
    """Number the root's earlier neighbours, make them the candidates, and return their count."""
    n_candidates = 0
    position = graph.indptr[root]
    while position < graph.indptr[root + 1] and graph.blocks[position] <= root >> 6:
        word = _earlier_word(graph, position, root)
        while word:
            bit = lowest_bit(word)
            word ^= shift_left(1, bit)
            below.nodes[n_candidates] = 64 * graph.blocks[position] + bit
            n_candidates += 1
        position += 1

    below.state[_ROOT] = root
    below.state[_N_BLOCKS] = position - graph.indptr[root]
    below.state[_N_WORDS] = (n_candidates + 63) >> 6
    below.state[_LAST_GROUP] = -1
    for at in range(below.state[_N_WORDS]):
        below.candidates[1, at] = _ones(min(n_candidates - 64 * at, 64))
    tree.counts[N_STEPS] += _LOOK_UP + n_candidates
    return n_candidates


@inlined
def _has_room(tree: Tree, k: int, n_candidates: int) -> bool:
    """Whether one more leaf fits, and the children of all open vertices."""
    counts = tree.counts
    return bool(
        counts[N_VERTICES] + k * (n_candidates + 1) <= len(tree.vertices)
        and counts[N_GROUPS] < len(tree.parents)
        and counts[N_MEMBERSHIPS] + n_candidates + 1 <= len(tree.memberships)
    )


# Vertices


@inlined
def _open(graph: Adjacency, k: int, depth: int, tree: Tree, below: Search) -> bool:
    """Choose the pivot of the vertex at this depth. False if no k-clique lies below it."""
    n_words = below.state[_N_WORDS]
    size = _size(below.candidates, depth, below)
    pivot = most_neighbours = -1
    candidate = _next_member(below.candidates, depth, 0, below)
    # One that is linked to all others cannot be beaten, which spares the rows of the rest.
    while candidate >= 0 and most_neighbours < size - 1 and depth + size >= k:
        n_steps = tree.counts[N_STEPS]
        row = _row(graph, candidate, tree, below)
        n_neighbours = 0
        for at in range(n_words):
            n_neighbours += count_bits(below.matrix[row + at] & below.candidates[depth, at])
        if depth + 1 + n_neighbours < k:  # it is in no k-clique here
            below.candidates[depth, candidate >> 6] ^= shift_left(1, candidate & 63)
            size -= 1
        elif n_neighbours > most_neighbours:
            pivot = candidate
            most_neighbours = n_neighbours
        candidate = _next_member(below.candidates, depth, candidate + 1, below)
        tree.counts[N_STEPS] += _LOOK_UP + n_words
        checkpoint(tree.counts[N_STEPS] - n_steps)
    if depth + size < k:
        return False

    row = _row(graph, pivot, tree, below)
    for at in range(n_words):
        below.earlier[depth, at] = below.candidates[depth, at] & below.matrix[row + at]
    below.pivots[depth] = pivot
    below.chosen[depth] = -1
    vertex = below.open_vertices[depth]
    tree.vertices[vertex, PIVOT] = below.nodes[pivot]
    tree.vertices[vertex, FIRST_CHILD] = vertex + 1
    tree.vertices[vertex, N_CHILDREN] = 0
    return True


@inlined
def _choose_next_child(graph: Adjacency, depth: int, tree: Tree, below: Search) -> bool:
    """Extend the path of the open vertex at this depth. False if it has had all its children."""
    n_words = below.state[_N_WORDS]
    previous = below.chosen[depth]
    chosen = below.pivots[depth]
    if previous >= 0:
        below.earlier[depth, previous >> 6] |= shift_left(1, previous & 63)
        chosen = -1
        for at in range(n_words):
            waiting = below.candidates[depth, at] & ~below.earlier[depth, at]
            if waiting:
                chosen = 64 * at + lowest_bit(waiting)
                break
        if chosen < 0:
            return False

    below.chosen[depth] = chosen
    row = _row(graph, chosen, tree, below)
    for at in range(n_words):
        below.candidates[depth + 1, at] = below.earlier[depth, at] & below.matrix[row + at]
    tree.counts[N_STEPS] += 3 * (_LOOK_UP + n_words)
    return True


@inlined
def _close(depth: int, tree: Tree, below: Search) -> None:
    """Move the children of the open vertex to their lasting place. Without any, it is dropped."""
    vertices = tree.vertices
    open_vertex = below.open_vertices[depth]
    n_children = vertices[open_vertex, N_CHILDREN]
    if n_children == 0:
        return
    first_child = tree.counts[N_VERTICES]
    tree.counts[N_VERTICES] += n_children
    for child in range(n_children):
        for column in range(4):
            vertices[first_child + child, column] = vertices[open_vertex + 1 + child, column]
    vertex = _add_vertex(depth, tree, below)
    vertices[vertex, PIVOT] = vertices[open_vertex, PIVOT]
    vertices[vertex, FIRST_CHILD] = first_child
    vertices[vertex, N_CHILDREN] = n_children


@inlined
def _add_vertex(depth: int, tree: Tree, below: Search) -> int:
    """Make the finished vertex at this depth a child of the open one above, and give its place."""
    if depth == 1:
        return int(below.state[_ROOT])
    parent = below.open_vertices[depth - 1]
    tree.vertices[parent, N_CHILDREN] += 1
    vertex: int = parent + tree.vertices[parent, N_CHILDREN]
    tree.vertices[vertex, NODE] = below.nodes[below.chosen[depth - 1]]
    return vertex


# Leaves and their unions


@inlined
def _add_leaf(graph: Adjacency, k: int, tree: Tree, below: Search) -> int:
    """Unite the leaf with the earlier ones that it meets, record its nodes, and give its group."""
    for at in range(below.state[_N_WORDS]):
        below.sets[_UNREACHED, at] = below.candidates[k - 1, at]

    # One candidate stands for each connected component of the candidates.
    group = -1
    candidate = _next_member(below.sets, _UNREACHED, 0, below)
    while candidate >= 0:
        _remove_component(graph, candidate, tree, below)
        group = _unite_with_earlier(graph, k, candidate, group, tree, below)
        candidate = _next_member(below.sets, _UNREACHED, candidate, below)

    if group < 0:
        group = tree.counts[N_GROUPS]
        tree.parents[group] = group
        tree.counts[N_GROUPS] += 1
    _record_nodes(k, group, tree, below)
    tree.counts[N_LEAVES] += 1
    return group


@inlined
def _remove_component(graph: Adjacency, start: int, tree: Tree, below: Search) -> None:
    """Take a candidate's connected component out of the unreached ones."""
    sets = below.sets
    n_words = below.state[_N_WORDS]
    for at in range(n_words):
        sets[_FRONTIER, at] = 0
    sets[_UNREACHED, start >> 6] ^= shift_left(1, start & 63)
    candidate = start
    while candidate >= 0:
        row = _row(graph, candidate, tree, below)
        left = 0
        for at in range(n_words):
            sets[_FRONTIER, at] |= sets[_UNREACHED, at] & below.matrix[row + at]
            sets[_UNREACHED, at] &= ~below.matrix[row + at]
            left |= sets[_UNREACHED, at]
        sets[_FRONTIER, candidate >> 6] &= ~shift_left(1, candidate & 63)
        candidate = _next_member(sets, _FRONTIER, 0, below) if left else -1
        tree.counts[N_STEPS] += _LOOK_UP + 2 * n_words


@inlined
def _unite_with_earlier(
    graph: Adjacency, k: int, last: int, group: int, tree: Tree, below: Search
) -> int:
    """Unite ``group`` with those of the earlier cliques beside that of the path and ``last``.

    Each node of the path that was no pivot is replaced by an earlier one, if one is linked to the
    rest. A group of -1 is none yet.
    """
    sets = below.sets
    clique = below.clique
    n_words = below.state[_N_WORDS]

    # Going up the path, the common set has the candidates that are linked to all nodes passed.
    row = _row(graph, last, tree, below)
    for at in range(n_words):
        sets[_COMMON, at] = below.matrix[row + at]
    for depth in range(k - 2, 0, -1):
        chosen = below.chosen[depth]
        for at in range(n_words if chosen != below.pivots[depth] else 0):
            replacements = sets[_COMMON, at] & below.earlier[depth, at]
            if replacements:
                n_nodes = _write_face(k, depth, last, below)
                clique[n_nodes] = below.nodes[64 * at + lowest_bit(replacements)]
                other = _descend(graph, tree, below.open_vertices[depth], clique, n_nodes + 1)
                group = _unite(tree.parents, group, other)
                break
        row = _row(graph, chosen, tree, below)
        for at in range(n_words):
            sets[_COMMON, at] &= below.matrix[row + at]
    tree.counts[N_STEPS] += k * (_LOOK_UP + n_words)

    # The root's replacement need not be linked to the root, so it is sought in the whole graph.
    _write_face(k, 0, last, below)
    clique[k - 1] = _common_neighbour(graph, tree, clique, k - 1, below.state[_ROOT])
    if clique[k - 1] >= 0:
        group = _unite(tree.parents, group, _group_of_clique(graph, tree, clique, k))
    return group


@inlined
def _write_face(k: int, depth: int, last: int, below: Search) -> int:
    """Put ``last`` and the nodes that were chosen below this depth in ``clique``. Count them."""
    below.clique[0] = below.nodes[last]
    for lower in range(depth + 1, k - 1):
        below.clique[lower - depth] = below.nodes[below.chosen[lower]]
    return k - 1 - depth


@inlined
def _common_neighbour(graph: Adjacency, tree: Tree, nodes: Ints, n_nodes: int, root: int) -> int:
    """A node before the root that is linked to each of the first ``n_nodes``, or -1."""
    # The latest node is the farthest from the core, so it tends to have the fewest words.
    latest = nodes[_place_of_latest(nodes, n_nodes)]
    for position in range(graph.indptr[latest], graph.indptr[latest + 1]):
        block = graph.blocks[position]
        if block > root >> 6:
            break
        word = _earlier_word(graph, position, root)
        at = 0
        while word and at < n_nodes:
            if nodes[at] != latest:
                word &= _word(graph, nodes[at], block)
            at += 1
        tree.counts[N_STEPS] += _LOOK_UP * at
        if word:
            return int(64 * block + lowest_bit(word))
    return -1


@inlined
def _unite(parents: Ints, group: int, other: int) -> int:
    """Unite a root of the forest, or -1, with any group. The older root stays, and is returned."""
    other = find_root(parents, other)
    if group < 0:
        return other
    return join_roots(parents, group, other)


@inlined
def _record_nodes(k: int, group: int, tree: Tree, below: Search) -> None:
    """Note that the leaf's path and candidates are in its group."""
    sets = below.sets
    n_words = below.state[_N_WORDS]
    # Leaves in a row mostly have one group, and then only their new candidates need a look.
    if below.state[_LAST_GROUP] != group:
        below.state[_LAST_GROUP] = group
        for at in range(n_words):
            sets[_RECORDED, at] = 0
    _record(below.state[_ROOT], group, tree)
    for depth in range(1, k - 1):
        _record(below.nodes[below.chosen[depth]], group, tree)
    for at in range(n_words):
        word = below.candidates[k - 1, at] & ~sets[_RECORDED, at]
        sets[_RECORDED, at] |= word
        while word:
            bit = lowest_bit(word)
            word ^= shift_left(1, bit)
            _record(below.nodes[64 * at + bit], group, tree)


@inlined
def _record(node: int, group: int, tree: Tree) -> None:
    """Note a node's group, unless that was the last to be noted for it."""
    tree.counts[N_STEPS] += 1
    if tree.last_group[node] != group:
        tree.last_group[node] = group
        tree.memberships[tree.counts[N_MEMBERSHIPS], 0] = group
        tree.memberships[tree.counts[N_MEMBERSHIPS], 1] = node
        tree.counts[N_MEMBERSHIPS] += 1


# The descent


@kernel
def _group_of_clique(graph: Adjacency, tree: Tree, clique: Ints, k: int) -> int:
    """Find the group of a k-clique in the tree of its latest node. This overwrites ``clique``."""
    place = _place_of_latest(clique, k)
    root = clique[place]
    clique[place] = clique[k - 1]
    return _descend(graph, tree, root, clique, k - 1)


@kernel
def _descend(graph: Adjacency, tree: Tree, vertex: int, unused: Ints, n_unused: int) -> int:
    """The group of the k-clique that the path of a vertex makes with the ``unused`` nodes."""
    vertices = tree.vertices
    tree.counts[N_STEPS] += _LOOK_UP * n_unused * (n_unused + 8) // 2
    while n_unused > 1:
        # Follow the latest node that is not linked to the pivot. Without one, follow the pivot.
        # If the clique lacks the pivot, its first node gives way, which makes an adjacent clique.
        pivot = vertices[vertex, PIVOT]
        apart = -1
        used = 0
        for at in range(n_unused):
            node = int(unused[at])
            if node == pivot:
                used = at if apart < 0 else used
            elif node > apart and not _word(graph, pivot, node >> 6) >> (node & 63) & 1:
                apart = node
                used = at
        vertex = vertices[vertex, FIRST_CHILD] if apart < 0 else _child(vertices, vertex, apart)
        n_unused -= 1
        unused[used] = unused[n_unused]
    return int(vertices[vertex, GROUP])


@inlined
def _child(vertices: Ints, vertex: int, node: int) -> int:
    """The child that chose this node, by bisection. Only a pivot's child is out of order."""
    low: int = vertices[vertex, FIRST_CHILD]
    high = low + vertices[vertex, N_CHILDREN] - 1
    if vertices[low, NODE] == vertices[vertex, PIVOT]:
        low += 1
    while low < high:
        middle = (low + high) >> 1
        if vertices[middle, NODE] < node:
            low = middle + 1
        else:
            high = middle
    return low


@inlined
def _place_of_latest(nodes: Ints, n_nodes: int) -> int:
    place = 0
    for at in range(1, n_nodes):
        if nodes[at] > nodes[place]:
            place = at
    return place


# Bit sets


@inlined
def _row(graph: Adjacency, candidate: int, tree: Tree, below: Search) -> int:
    """Where a candidate's row of the matrix starts."""
    start: int = candidate * below.state[_N_WORDS]
    root = below.state[_ROOT]
    if below.row_root[candidate] != root:
        below.row_root[candidate] = root
        row = below.matrix[start : start + below.state[_N_WORDS]]
        n_steps = _make_row(graph, below.nodes[candidate], root, below.state[_N_BLOCKS], row)
        tree.counts[N_STEPS] += n_steps
    return start


@kernel
def _make_row(graph: Adjacency, node: int, root: int, n_blocks: int, row: Ints) -> int:
    """Set the bits of the root's candidates that are linked to a node. Give the steps taken."""
    for at in range(len(row)):
        row[at] = 0
    n_steps = 2 * _LOOK_UP * n_blocks
    n_before = 0
    for position in range(graph.indptr[root], graph.indptr[root] + n_blocks):
        candidates = _earlier_word(graph, position, root)
        n_here = count_bits(candidates)
        linked = candidates & _word(graph, node, graph.blocks[position])
        if linked:
            # Renumber the bits as candidates. Start from none or from all, whichever is nearer.
            packed = 0
            exceptions = linked
            if 2 * count_bits(linked) > n_here:
                packed = _ones(n_here)
                exceptions = candidates ^ linked
            n_steps += count_bits(exceptions)
            while exceptions:
                bit = lowest_bit(exceptions)
                exceptions ^= shift_left(1, bit)
                packed ^= shift_left(1, count_bits(candidates & ~(-1 << bit)))

            # They follow the candidates of the earlier blocks, and may reach into the next word.
            shift = n_before & 63
            row[n_before >> 6] |= shift_left(packed, shift)
            if shift + n_here > 64:
                row[(n_before >> 6) + 1] |= packed >> (64 - shift) & _ones(shift)
        n_before += n_here
    return n_steps


@inlined
def _word(graph: Adjacency, node: int, block: int) -> int:
    """A node's neighbours in one block."""
    low, stop = graph.indptr[node], graph.indptr[node + 1]
    if block < stop - low:
        return int(graph.leading[low + block])
    # This bisection always halves, so that the processor has no branch to guess.
    length = stop - low
    while length > 1:
        half = length >> 1
        low += half * (graph.blocks[low + half] <= block)
        length -= half
    return int(graph.words[low]) if graph.blocks[low] == block else 0


@inlined
def _earlier_word(graph: Adjacency, position: int, root: int) -> int:
    """A word of a block up to the root's, less the root and the nodes after it."""
    word: int = graph.words[position]
    return word & ~(-1 << (root & 63)) if graph.blocks[position] == root >> 6 else word


@inlined
def _ones(count: int) -> int:
    """A word whose lowest bits are set, from 1 to 64 of them."""
    return ~shift_left(-2, count - 1)


@inlined
def _size(sets: Ints, which: int, below: Search) -> int:
    size = 0
    for at in range(below.state[_N_WORDS]):
        size += count_bits(sets[which, at])
    return size


@inlined
def _next_member(sets: Ints, which: int, start: int, below: Search) -> int:
    """The least member of a set from ``start`` up, or -1."""
    for at in range(start >> 6, below.state[_N_WORDS]):
        word = sets[which, at] & (-1 << max(start - 64 * at, 0))
        if word:
            return 64 * at + lowest_bit(word)
    return -1
