"""Compares clusterers on a cloud of points: how well does each chain approximate a signal?

python python/examples/compare_clusterers.py clusterers.pdf
"""

import sys
from typing import Any

import fgt_transform as fgt
import matplotlib.pyplot as plt
import numpy as np
from sklearn.cluster import SpectralClustering


def scikit_learn(adjacency: Any, count: int, seed: int) -> Any:
    model = SpectralClustering(count, affinity="precomputed", assign_labels="cluster_qr")
    return model.set_params(random_state=seed).fit_predict(adjacency)


def main(output: str) -> None:
    points = np.random.default_rng(0).random((600, 2))
    graph = fgt.Graph.from_points(points)
    x, y = points.T
    signal = np.sin(4 * x) + (y > 0.5)

    clusterers: dict[str, fgt.Clusterer] = {
        "matching": "matching",
        "METIS": "metis",
        "scikit-learn": scikit_learn,
        "random": "random",
    }
    shares = np.geomspace(0.01, 0.5, 10)
    figure, axes = plt.subplots(figsize=(3.5, 2.8), layout="constrained")
    for (name, clusterer), marker in zip(clusterers.items(), "os^x"):
        chain = fgt.Chain(graph, clusterer=clusterer, levels=6)
        scores = fgt.score(chain, signal)
        print(
            f"{name:13} kept weight {scores['kept_weight']:.3f}, error {scores['signal_error']:.3f}"
        )
        errors = [fgt.compress(chain, signal, keep=share).relative_error for share in shares]
        axes.semilogx(shares, errors, marker=marker, markersize=4, label=name)
    axes.set(xlabel="share of the coefficients", ylabel="relative error")
    axes.legend(frameon=False, fontsize="small")
    figure.savefig(output, dpi=300)


if __name__ == "__main__":
    main(sys.argv[1] if len(sys.argv) > 1 else "clusterers.pdf")
