"""Times each step from a SciPy matrix to its coefficients, beside SciPy's product with that matrix.

    fgt generate geometric --vertices 1e6 -o graph.npz
    python bench-suite/peers/set_up.py graph.npz

The settings take turns, and each time is a median, in milliseconds.
"""

import argparse
import time
from itertools import product

import fgt_transform as fgt
import numpy as np
import scipy.sparse

STEPS = ["product", "graph", "chain", "plan", "bands"]


def time_steps(matrix: scipy.sparse.csr_array, clusterer: str) -> list[float]:
    """The seconds of each of `STEPS`."""
    signal = np.random.default_rng(0).random(matrix.shape[0])
    marks = [time.perf_counter()]
    matrix @ signal
    marks.append(time.perf_counter())
    graph = fgt.Graph(matrix)
    marks.append(time.perf_counter())
    chain = fgt.Chain(graph, clusterer=clusterer)
    marks.append(time.perf_counter())
    transform = fgt.Transform(chain, bank="sharp")
    marks.append(time.perf_counter())
    transform.decompose(signal)
    marks.append(time.perf_counter())
    return list(np.diff(marks))


def main() -> None:
    """Prints a line for each clusterer and number of threads."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("graph", help="a sparse matrix, as .npz")
    parser.add_argument("--repeats", type=int, default=7)
    arguments = parser.parse_args()
    matrix = scipy.sparse.csr_array(scipy.sparse.load_npz(arguments.graph))
    settings = list(product(["matching", "pairs"], [1, 2]))
    samples: list[list[list[float]]] = [[] for _ in settings]
    for _ in range(arguments.repeats):
        for (clusterer, threads), own in zip(settings, samples):
            fgt.set_threads(threads)
            own.append(time_steps(matrix, clusterer))
    print("clusterer", "threads", *STEPS, "in_products", sep="\t")
    for setting, own in zip(settings, samples):
        times = 1e3 * np.median(own, axis=0)
        print(*setting, *times.round(), round(times[1:].sum() / times[0]), sep="\t")


if __name__ == "__main__":
    main()
