"""Trains a small network on rings whose two labels lie in two arcs, or are scattered.

Both classes have the same labels equally often, so only a layer that sees the graph can tell.

    python python/examples/train_network.py
"""

import torch
from fgt_transform.torch import FGConv, FrameletPool
from torch import Tensor


def ring(size: int, is_scattered: bool) -> tuple[Tensor, Tensor]:
    vertices = torch.arange(size)
    labels = (torch.randperm(size) if is_scattered else vertices.roll(size // 3)) < size // 2
    return torch.eye(2)[labels.long()], torch.stack([vertices, vertices.roll(1)])


def draw_batch(count: int) -> tuple[Tensor, Tensor, Tensor, Tensor]:
    """Features, edges, graph numbers and classes, as PyTorch Geometric's loader gives them."""
    sizes = torch.randint(20, 40, (count,))
    classes = torch.randint(2, (count,))
    features, edges = zip(*(ring(int(size), bool(kind)) for size, kind in zip(sizes, classes)))
    starts = sizes.cumsum(0) - sizes
    edge_index = torch.hstack([own + start for own, start in zip(edges, starts)])
    return torch.cat(features), edge_index, torch.arange(count).repeat_interleave(sizes), classes


class Network(torch.nn.Module):
    def __init__(self, width: int = 16) -> None:
        super().__init__()
        self.fine = FGConv(2, width, max_vertices=40)
        self.pool = FrameletPool(normalize=False)
        self.coarse = FGConv(width, width, max_vertices=16)
        self.classify = torch.nn.Linear(width, 2)

    def forward(self, x: Tensor, edge_index: Tensor, batch: Tensor) -> Tensor:
        x = self.fine(x, edge_index, batch).relu()
        x, edge_index, edge_weight, batch = self.pool(x, edge_index, batch)
        x = self.coarse(x, edge_index, batch, edge_weight=edge_weight).relu()
        sizes = batch.bincount()
        means = x.new_zeros(len(sizes), x.shape[1]).index_add(0, batch, x) / sizes[:, None]
        logits: Tensor = self.classify(means)
        return logits


def main() -> None:
    torch.manual_seed(0)
    network = Network()
    optimiser = torch.optim.Adam(network.parameters(), lr=0.01)
    for _ in range(200):
        *graphs, classes = draw_batch(32)
        optimiser.zero_grad()
        torch.autograd.backward(torch.nn.functional.cross_entropy(network(*graphs), classes))
        optimiser.step()
    *graphs, classes = draw_batch(500)
    print(f"accuracy on new graphs: {(network(*graphs).argmax(1) == classes).float().mean():.2f}")


if __name__ == "__main__":
    main()
