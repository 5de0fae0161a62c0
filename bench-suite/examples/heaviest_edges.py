"""A clusterer for `--clusterer 'cmd:python3 heaviest_edges.py'`, in plain Python.

fgt passes a Matrix Market file, the number of clusters and a seed, and reads one label a line.
This one visits the edges from heavy to light, and joins clusters while they stay small.
"""

import random
import sys
from pathlib import Path


def cluster(path: Path, count: int, seed: int) -> list[int]:
    rows = [line.split() for line in path.read_text().splitlines() if not line.startswith("%")]
    size = int(rows[0][0])
    edges = [(float(weight), int(i) - 1, int(j) - 1) for i, j, weight in rows[1:]]
    random.Random(seed).shuffle(edges)
    edges.sort(key=lambda edge: -edge[0])
    # Consecutive vertices come last, so that a graph without edges is clustered too.
    pairs = [(i, j) for _, i, j in edges] + [(i - 1, i) for i in range(1, size)]

    labels, members = list(range(size)), {vertex: [vertex] for vertex in range(size)}
    for i, j in pairs:
        kept, joined = labels[i], labels[j]
        fits = len(members[kept]) + len(members[joined]) <= 2 * size / count
        if kept != joined and fits and len(members) > count:
            for vertex in members.pop(joined):
                labels[vertex] = kept
                members[kept].append(vertex)
    return labels


if __name__ == "__main__":
    print(*cluster(Path(sys.argv[1]), int(sys.argv[2]), int(sys.argv[3])), sep="\n")
