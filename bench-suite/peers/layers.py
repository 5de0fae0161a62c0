"""Times a training step of FGConv beside that of a GCN layer, with 64 channels.

    python bench-suite/peers/layers.py

A step is the forward and the backward pass. The layers take turns, and each time is a median. The
plain GCN layer is a product with a sparse matrix; PyTorch Geometric's is timed too if it is there.
Batches are shuffled anew for each step, as a loader does, so each layer prepares its own batch. The
single graph stays, so each layer keeps what it has prepared.
"""

import time
import warnings
from collections.abc import Callable
from importlib.util import find_spec
from typing import Any, TypeAlias

import fgt_transform as fgt
import numpy as np
import torch
from fgt_transform.torch import FGConv
from torch import Tensor

CHANNELS = 64
STEPS = 100
CASES = [(64, 20), (64, 280), (1, 4000)]

Layer: TypeAlias = Callable[[Tensor, Tensor, Tensor], Tensor]


class PlainGcn(torch.nn.Module):
    """Kipf and Welling's layer: the normalised adjacency matrix with self-loops, times x·weight."""

    def __init__(self, is_cached: bool) -> None:
        super().__init__()
        self.linear = torch.nn.Linear(CHANNELS, CHANNELS, bias=False)
        self.bias = torch.nn.Parameter(torch.zeros(CHANNELS))
        self.is_cached = is_cached
        self.matrix: Tensor | None = None

    def forward(self, x: Tensor, edge_index: Tensor, batch: Tensor) -> Tensor:
        if self.matrix is None or not self.is_cached:
            ends = torch.hstack([edge_index, torch.arange(len(x)).expand(2, -1)])
            scales = ends[0].bincount().float().rsqrt()
            self.matrix = torch.sparse_coo_tensor(ends, scales[ends[0]] * scales[ends[1]])
            self.matrix = self.matrix.coalesce() if self.is_cached else self.matrix
        output: Tensor = torch.sparse.mm(self.matrix, self.linear(x)) + self.bias
        return output


def layers_for(graphs: int) -> dict[str, Layer]:
    layers: dict[str, Layer] = {"FGConv": FGConv(CHANNELS, CHANNELS), "GCN": PlainGcn(graphs == 1)}
    if find_spec("torch_geometric") is not None:
        from torch_geometric.nn import GCNConv

        theirs: Any = GCNConv(CHANNELS, CHANNELS, cached=graphs == 1)
        layers["GCNConv"] = lambda x, edge_index, batch: theirs(x, edge_index)
    return layers


def main() -> None:
    """Prints each layer's milliseconds in each case."""
    warnings.filterwarnings("ignore", "Sparse")
    random = np.random.default_rng(0)
    for graphs, vertices in CASES:
        points = random.random((graphs, vertices, 2))
        edges = [np.array(fgt.Graph.from_points(own, 4).adjacency.nonzero()) for own in points]
        x = torch.randn(graphs * vertices, CHANNELS, requires_grad=True)
        upstream = torch.randn_like(x)
        batch = torch.arange(graphs).repeat_interleave(vertices)
        layers = layers_for(graphs)
        times: dict[str, list[float]] = {name: [] for name in layers}
        for _ in range(STEPS):
            order = enumerate(random.permutation(graphs))
            ends = np.hstack([edges[graph] + place * vertices for place, graph in order])
            edge_index = torch.from_numpy(ends).long()
            for name, layer in layers.items():
                start = time.perf_counter()
                torch.autograd.backward(layer(x, edge_index, batch), upstream)
                times[name].append(time.perf_counter() - start)
        medians = [f"{name} {1e3 * np.median(own):.2f} ms" for name, own in times.items()]
        print(f"{graphs} × {vertices} vertices:", ", ".join(medians))


if __name__ == "__main__":
    main()
