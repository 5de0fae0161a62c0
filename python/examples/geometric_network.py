"""Trains a PyTorch Geometric model that mixes its layers with ours.

The graphs are rings whose two labels lie in two arcs, or are scattered. Both classes have the same
labels equally often, so only a layer that sees the graph can tell them apart.

    pip install torch-geometric
    python python/examples/geometric_network.py
"""

from typing import Any

import torch
from fgt_transform.torch import FGConv, FrameletPool
from torch import Tensor
from torch_geometric.data import Data
from torch_geometric.loader import DataLoader
from torch_geometric.nn import GCNConv, global_mean_pool
from torch_geometric.utils import to_undirected


def ring(is_scattered: bool) -> Any:
    size = int(torch.randint(20, 40, ()))
    vertices = torch.arange(size)
    labels = (torch.randperm(size) if is_scattered else vertices.roll(size // 3)) < size // 2
    edge_index = to_undirected(torch.stack([vertices, vertices.roll(1)]))
    return Data(x=torch.eye(2)[labels.long()], edge_index=edge_index, y=int(is_scattered))


class Network(torch.nn.Module):
    def __init__(self, width: int = 16) -> None:
        super().__init__()
        self.fine = FGConv(-1, width, max_vertices=40)
        # GCNConv adds self-loops of weight 1, which would drown normalised weights.
        self.pool = FrameletPool(0.5, normalize=False)
        self.coarse = GCNConv(width, width)
        self.classify = torch.nn.Linear(width, 2)

    def forward(self, graphs: Any) -> Tensor:
        x = self.fine(graphs.x, graphs.edge_index, graphs.batch).relu()
        x, edge_index, edge_weight, batch = self.pool(x, graphs.edge_index, graphs.batch)
        x = self.coarse(x, edge_index, edge_weight).relu()
        logits: Tensor = self.classify(global_mean_pool(x, batch))
        return logits


def main() -> None:
    torch.manual_seed(0)
    rings = [ring(number % 2 == 1) for number in range(600)]
    training = DataLoader(rings[:400], batch_size=32, shuffle=True)
    [held_out] = DataLoader(rings[400:], batch_size=200)
    network = Network()
    # The first call tells the first layer how many features it gets.
    network(held_out)
    optimiser = torch.optim.Adam(network.parameters(), lr=0.01)
    for _ in range(20):
        for graphs in training:
            optimiser.zero_grad()
            torch.autograd.backward(torch.nn.functional.cross_entropy(network(graphs), graphs.y))
            optimiser.step()
    accuracy = (network(held_out).argmax(1) == held_out.y).float().mean()
    print(f"accuracy on new graphs: {accuracy:.2f}")


if __name__ == "__main__":
    main()
