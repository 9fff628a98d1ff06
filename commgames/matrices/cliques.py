"""Cliques: sets of vertices of which every two are joined. A graph is a mask for each vertex."""

from collections.abc import Iterator, Sequence

from commgames.matrices.deadline import Deadline
from commgames.matrices.matrix import first_member


def greedy_clique(graph: Sequence[int]) -> list[int]:
    """It takes the vertices with the most neighbours first."""
    clique, left = [], -1
    for vertex in sorted(range(len(graph)), key=lambda vertex: -graph[vertex].bit_count()):
        if left >> vertex & 1:
            clique.append(vertex)
            left &= graph[vertex]
    return clique


def larger_cliques(graph: Sequence[int], size: int, deadline: Deadline) -> Iterator[list[int]]:
    """Ever larger cliques, all above `size`. Once it ends, there is none larger than the last.

    It is a branch and bound, in which a clique has at most one vertex of each colour (Tomita and
    Seki 2003).
    """
    clique: list[int] = []
    candidates = [(1 << len(graph)) - 1]
    orders = [_coloured(graph, candidates[0])]
    while orders:
        if not orders[-1] or len(clique) + orders[-1][-1][1] <= size:
            del orders[-1], candidates[-1], clique[-1:]
            continue
        deadline.check()
        vertex, _ = orders[-1].pop()
        candidates[-1] ^= 1 << vertex
        clique.append(vertex)
        candidates.append(candidates[-1] & graph[vertex])
        orders.append(_coloured(graph, candidates[-1]))
        if len(clique) > size:
            size = len(clique)
            yield clique.copy()


def _coloured(graph: Sequence[int], vertices: int) -> list[tuple[int, int]]:
    """Each vertex with a colour from 1 up that no neighbour has, in the order of the colours."""
    order, colour = [], 0
    while vertices:
        colour, free = colour + 1, vertices
        while free:
            vertex = first_member(free)
            order.append((vertex, colour))
            vertices ^= 1 << vertex
            free &= vertices & ~graph[vertex]
    return order
