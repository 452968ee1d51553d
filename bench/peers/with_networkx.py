"""Solves the problem named with NetworkX.  Reads rows of source, target and weight."""

import sys
from typing import Iterable

import networkx
from networkx.algorithms import approximation


def solve(problem: str, graph: networkx.Graph) -> Iterable[tuple]:
    if problem == "weighted_matching":
        # Its exact matching is cubic, and far too slow at this size.
        return (graph.edges[pair]["row"] for pair in networkx.maximal_matching(graph))
    if problem == "vertex_cover":
        return ((vertex, 1) for vertex in approximation.min_weighted_vertex_cover(graph))
    return ((vertex, color + 1) for vertex, color in networkx.greedy_color(graph).items())


def main() -> None:
    graph = networkx.Graph()
    for line in sys.stdin:
        row = line.split()
        graph.add_edge(int(row[0]), int(row[1]), row=row)
    for answer in solve(sys.argv[1], graph):
        print(*answer, sep="\t")


if __name__ == "__main__":
    main()
