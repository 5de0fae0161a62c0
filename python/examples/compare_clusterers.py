"""Compares clusterers on a cloud of points: how well do their chains approximate a signal?

python python/examples/compare_clusterers.py clusterers.pdf
"""

import sys
from typing import Any

import fgt_transform as fgt
import numpy as np
from fgt_transform import plot
from sklearn.cluster import SpectralClustering


def scikit_learn(adjacency: Any, count: int, seed: int) -> Any:
    model = SpectralClustering(count, affinity="precomputed", assign_labels="cluster_qr")
    return model.set_params(random_state=seed).fit_predict(adjacency)


def main(output: str) -> None:
    points = np.random.default_rng(0).random((600, 2))
    x, y = points.T
    signal = np.sin(4 * x) + (y > 0.5)
    clusterers: dict[str, fgt.Clusterer] = {
        "matching": "matching",
        "METIS": "metis",
        "scikit-learn": scikit_learn,
        "random": "random",
    }
    graph = fgt.Graph.from_points(points)
    rows = fgt.compare(graph, clusterers, signal, basis=["haar", "smooth"], levels=6)
    for row in rows:
        if (row["basis"], row["score"]) == ("haar", "signal_error"):
            interval = f"{row['low']:.1f} to {row['high']:.1f}"
            print(f"{row['clusterer']:13} {row['mean']:5.1f} dB of error ({interval})")
    plot.comparison(rows).savefig(output, dpi=300)


if __name__ == "__main__":
    main(sys.argv[1] if len(sys.argv) > 1 else "clusterers.pdf")
