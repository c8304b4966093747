"""The definitions, transcribed as plainly as possible. Nothing here uses the package."""

import hashlib
import math
from collections import Counter, defaultdict
from fractions import Fraction
from functools import cache
from itertools import combinations, permutations

import networkx as nx
import numpy as np

ROUNDINGS = {"floor": math.floor, "ceil": math.ceil, "round": round}


def maximal(communities):
    distinct = set(map(frozenset, communities))
    return {one for one in distinct if not any(one < other for other in distinct)}


def in_order(communities):
    return sorted(map(frozenset, communities), key=lambda one: (-len(one), sorted(one)))


def digest(communities):
    spelled = cache(str)  # a node may stand in thousands of communities
    text = "\n".join(" ".join(map(spelled, one)) for one in sorted(map(sorted, communities)))
    return hashlib.sha256(text.encode()).hexdigest()[:16]


def overlap_groups(edges, min_overlap):
    """The positions of the hyperedges in each connected group."""
    line_graph = nx.empty_graph(len(edges))
    for (i, a), (j, b) in combinations(enumerate(map(set, edges)), 2):
        if len(a & b) >= min_overlap:
            line_graph.add_edge(i, j)
    return set(map(frozenset, nx.connected_components(line_graph)))


def large_edge(edges, min_edge_size, min_overlap):
    large = [set(edge) for edge in edges if len(set(edge)) >= min_edge_size]
    groups = overlap_groups(large, min_overlap)
    return maximal(set().union(*(large[i] for i in group)) for group in groups)


def small_edge(edges, max_edge_size, min_fraction, min_edge_size=2, rounding="floor"):
    small = {frozenset(edge) for edge in edges if min_edge_size <= len(set(edge)) <= max_edge_size}
    needs = {edge: ROUNDINGS[rounding](Fraction(str(min_fraction)) * len(edge)) for edge in small}

    def grown(community):
        while more := [e for e in small if len(e & community) >= needs[e] and not e <= community]:
            community = community.union(*more)
        return community

    return maximal(map(grown, small))


def with_singletons(cover, nodes):
    return [set(one) for one in cover] + [{n} for n in nodes if not any(n in one for one in cover)]


def element_centric_scores(a, b, nodes, alpha=0.9):
    def affinity(cover):
        M = np.array([[n in one for one in with_singletons(cover, nodes)] for n in nodes], float)
        P = (M / M.sum(axis=1, keepdims=True)) @ (M / M.sum(axis=0)).T
        return (1 - alpha) * np.linalg.inv(np.eye(len(nodes)) - alpha * P)

    return 1 - np.abs(affinity(a) - affinity(b)).sum(axis=1) / (2 * alpha)


def modularity(edges, cover, n):
    A = projection(edges, [1] * len(edges), n)
    d, W = A.sum(axis=1), A.sum()
    cover = with_singletons(cover, range(n))
    o = [sum(i in one for one in cover) for i in range(n)]
    terms = ((A[i, j] - d[i] * d[j] / W) / (o[i] * o[j]) for c in cover for i in c for j in c)
    return sum(terms) / W if W else 0.0


def nmi(a, b, n):
    def h(count):
        return -count * math.log2(count / n) if count else 0.0

    def entropy(x):
        return h(len(x)) + h(n - len(x))

    def given(x, y):
        agree, differ = h(len(x & y)) + h(n - len(x | y)), h(len(x - y)) + h(len(y - x))
        return agree + differ - entropy(y) if agree >= differ - 1e-12 else entropy(x)

    def information(xs, ys):
        return sum(entropy(x) - min((given(x, y) for y in ys), default=entropy(x)) for x in xs)

    a, b = list(map(set, a)), list(map(set, b))
    mutual = (information(a, b) + information(b, a)) / 2
    return mutual / max(sum(map(entropy, a)), sum(map(entropy, b)))


def distances(r, theta, center):
    """Hyperbolic distances, with the extra digits of a long double."""
    r, theta = np.asarray(r, np.longdouble), np.asarray(theta, np.longdouble)
    angular = 2 * np.sinh(r[center]) * np.sinh(r) * np.sin((theta - theta[center]) / 2) ** 2
    return np.arccosh(np.cosh(r - r[center]) + angular)


def nearest(r, theta, center, size):
    x = distances(r, theta, center)
    x[center] = -1
    return frozenset(np.argsort(x, kind="stable")[:size].tolist())


def core(edges):
    edges = [set(edge) for edge in sorted({frozenset(edge) for edge in edges}, key=sorted)]
    while True:
        degrees = Counter(node for edge in edges for node in edge)
        cut = [{node for node in edge if degrees[node] > 1} for edge in edges]
        if (cut := [edge for edge in cut if len(edge) > 1]) == edges:
            return edges
        edges = cut


def home_ratios(edges, cover, stray):
    """ρ_c Π (ε + (1 - ε) [i in c] / (o_i π_c)), with a row for each hyperedge."""
    d = Counter(node for edge in edges for node in edge)
    o = Counter(node for one in cover for node in one)
    pi = [sum(d[i] / o[i] for i in one) / d.total() for one in cover]

    def ratio(edge, one, share):
        factors = (stray + ((1 - stray) / (o[i] * share) if i in one else 0) for i in edge)
        return share / sum(pi) * math.prod(factors)

    return np.array([[ratio(e, *pair) for pair in zip(cover, pi, strict=True)] for e in edges])


def description_gain(edges, cover):
    edges = core(edges)
    nodes = set().union(*edges)
    if not (cover := [set(one) & nodes for one in cover if set(one) & nodes]):
        return 0.0
    o = [sum(i in one for one in cover) for i in nodes]
    cost = (
        sum(len(one) * math.log(sum(o) / len(one)) for one in cover)
        - sum(math.log(math.factorial(count)) for count in o)
        + sum(h * math.log(len(nodes) / h) for h in Counter(o).values())
        + len(cover) / 2 * math.log(len(nodes))
    )
    noises = np.linspace(0.01, 0.99, 981)[:, None]

    def best(stray):
        at_home = home_ratios(edges, cover, stray).sum(axis=1)
        return np.log(noises + (1 - noises) * at_home).sum(axis=1).max()

    rough = max(np.linspace(0.01, 0.99, 50), key=best)
    saved = max(map(best, np.linspace(rough - 0.02, rough + 0.02, 21).clip(0.01, 0.99)))
    return (saved - cost) / (sum(map(len, edges)) * math.log(2))


def projection(edges, weights, n):
    A = np.zeros((n, n))
    for edge, weight in zip(map(set, edges), weights, strict=True):
        for i, j in combinations(edge, 2):
            A[i, j] = A[j, i] = A[i, j] + weight / (len(edge) - 1)
    return A


def shares(cover, n):
    """Each node divides itself equally among its communities."""
    M = np.array([[node in one for one in cover] for node in range(n)], float).reshape(
        n, len(cover)
    )
    return M / np.maximum(M.sum(axis=1, keepdims=True), 1)


def distances_between(edges, weights, cover, n):
    """1 / pull for two sets of leaves, over the volume of all."""
    A, S = projection(edges, weights, n), shares(cover, n)
    between, volumes = S.T @ A @ S, A.sum(axis=1) @ S

    def distance(a, b):
        weight = between[np.ix_(a, b)].sum()
        return volumes[a].sum() * volumes[b].sum() / weight / A.sum() if weight else math.inf

    return distance


def percolation_with_makers(edges, method, **parameters):
    """Each community, and the distinct hyperedges that made it."""
    distinct = list({frozenset(edge) for edge in edges})
    if method == "small":
        low, high = parameters["min_edge_size"], parameters["max_edge_size"]
        small = [edge for edge in distinct if low <= len(edge) <= high]
        return {one: {e for e in small if e <= one} for one in small_edge(edges, **parameters)}
    large = [edge for edge in distinct if len(edge) >= parameters["min_edge_size"]]
    made = {one: set() for one in large_edge(edges, **parameters)}
    for group in overlap_groups(large, parameters["min_overlap"]):
        members = {large[i] for i in group}
        made.get(frozenset().union(*members), set()).update(members)
    return made


def tidied(made, min_edges=1, merge=None, min_nodes=1):
    parts = {}
    for one in in_order(one for one in made if len(made[one]) >= min_edges):
        similarity = {leader: len(leader & one) / len(leader | one) for leader in parts}
        best = max(similarity, key=similarity.get, default=None)
        joins = merge is not None and best is not None and similarity[best] >= merge
        parts.setdefault(best if joins else one, []).append(one)
    unions = {}
    for group in parts.values():
        unions.setdefault(frozenset().union(*group), set()).update(*(made[one] for one in group))
    return {one: unions[one] for one in maximal(unions) if len(one) >= min_nodes}


def link_weights(edges, weights):
    """For each node, the weight of its link to each other one."""
    links = {node: Counter() for edge in edges for node in edge}
    for edge, weight in zip(map(set, edges), weights, strict=True):
        for a, b in combinations(edge, 2) if weight else ():
            links[a][b] += weight / (len(edge) - 1)
            links[b][a] += weight / (len(edge) - 1)
    return links


def cohesions(edges, weights):
    """For each hyperedge, the cohesion of each member. It is empty if the hyperedge has no link."""
    profiles = {}
    for node, own in link_weights(edges, weights).items():
        contacts = {**own, node: max(own.values(), default=1)}
        profiles[node] = {other: x / sum(contacts.values()) for other, x in contacts.items()}

    @cache
    def similarity(a, b):
        return sum(math.sqrt(share * profiles[b].get(x, 0)) for x, share in profiles[a].items())

    return [
        {a: sum(similarity(a, b) for b in edge - {a}) / (len(edge) - 1) for a in edge}
        if len(edge) > 1 and weight
        else {}
        for edge, weight in zip(map(set, edges), weights, strict=True)
    ]


def likelihood_ratio(links, community, share=lambda node: 1):
    total = sum(sum(own.values()) for own in links.values())
    volume = sum(share(a) * sum(links[a].values()) for a in community)
    inside = sum(share(a) * share(b) * links[a][b] for a in community for b in community)
    p, q = min(inside / volume, 1), min(volume / total, 1 - 1e-9)
    if p <= q + 1e-9:
        return 0
    return volume * (p * math.log(p / q) + ((1 - p) * math.log((1 - p) / (1 - q)) if p < 1 else 0))


def adaptive(edges, weights, overlap, min_edges=2):
    """Each community's threshold, and the total score."""
    links = link_weights(edges, weights)
    distinct = {frozenset(x): x for x in cohesions(edges, weights) if len(x) > overlap}.values()
    values = [value for members in distinct for value in members.values()]
    quantiles = np.quantile(values, np.arange(40) / 40) if values else []

    def shared_scores(cover):
        counts = Counter(node for one in cover for node in one)
        return {one: likelihood_ratio(links, one, lambda x: 1 / counts[x]) for one in cover}

    best = {}
    for threshold in sorted({math.floor(x * 1e4 + 1e-6) / 1e4 for x in quantiles}, reverse=True):
        kept = {frozenset(a for a in x if x[a] >= threshold - 1e-9) for x in distinct}
        kept = [edge for edge in kept if len(edge) > overlap]
        groups = [group for group in overlap_groups(kept, overlap) if len(group) >= min_edges]
        wholes = in_order(maximal(set().union(*(kept[i] for i in group)) for group in groups))
        scores = shared_scores(best)
        holder = {part: next((whole for whole in wholes if part <= whole), None) for part in best}
        for whole in wholes:
            parts = [part for part in holder if holder[part] == whole]
            if likelihood_ratio(links, whole) >= sum(map(scores.get, parts)) * (1 - 1e-9):
                best = {part: best[part] for part in best if part not in parts}
                best[whole] = threshold
    cover = maximal(one for one in best if likelihood_ratio(links, one) > 0)
    return {one: best[one] for one in cover}, sum(shared_scores(cover).values())


def grown(edges, weights, cover, move, min_share):
    """For each community, a dict from its members to their shares. ``cover`` is largest first."""
    links, degrees = defaultdict(lambda: defaultdict(float)), Counter()
    counted = [(frozenset(x), w) for x, w in zip(edges, weights, strict=True) if len(set(x)) > 1]
    for edge, weight in counted:
        for a, b in permutations(edge, 2) if weight else ():
            links[a][b] += weight / (len(edge) - 1)
    for edge in {edge for edge, weight in counted if weight}:
        degrees.update(edge)
    strengths = {node: sum(own.values()) for node, own in links.items()}
    total = sum(strengths.values())
    given = {node: [at for at, one in enumerate(cover) if node in one] for node in links}
    homes = {node: own[0] if own else None for node, own in given.items()}

    def shares_and_leads(node):
        shares, by_chance = np.zeros((2, len(cover)))
        for other, home in homes.items():
            if other != node and home is not None:
                shares[home] += links[node].get(other, 0) / strengths[node]
                by_chance[home] += strengths[other] / total
        return shares, shares - by_chance

    order, has_moved = sorted(links, key=lambda node: (-degrees[node], node)), True
    while has_moved:
        has_moved = False
        for node in order:
            _, leads = shares_and_leads(node)
            choices = (not move and given[node]) or np.flatnonzero(leads > 1e-9).tolist()
            greatest = leads[choices].max(initial=-1)
            best = [at for at in choices if leads[at] >= greatest - 1e-9] or [None]
            if homes[node] not in best:
                homes[node], has_moved = best[0], True

    result = [{} if move else dict.fromkeys(one, np.nan) for one in cover]
    for node in order:
        shares, leads = shares_and_leads(node)
        joined = (not move and given[node]) or [homes[node]]
        if min_share is not None and (move or not given[node]):
            is_close = (leads > 1e-9) & (leads >= min_share * leads.max(initial=0) - 1e-9)
            is_firm = (leads * degrees[node] >= 2 - 1e-9) | (shares >= min_share - 1e-9)
            joined += np.flatnonzero(is_close & is_firm).tolist()
        for at in set(joined) - {None}:
            result[at][node] = shares[at]
    return [one for one in result if len(one) > 1 or not move]


def links_of_members(edges, weights, community):
    """For each member, the weight of its links to the other members."""
    links = dict.fromkeys(community, 0.0)
    for edge, weight in zip(map(set, edges), weights, strict=True):
        for node, _ in permutations(edge & community, 2):
            links[node] += weight / (len(edge) - 1)
    return links
