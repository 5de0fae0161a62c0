"""The layers beside PyTorch Geometric's. It is installed with the oldest torch that we support."""

import runpy

import pytest
import torch
from fgt_transform.torch import FGConv, FrameletPool

geometric = pytest.importorskip("torch_geometric")


def ring(size):
    vertices = torch.arange(size)
    return geometric.utils.to_undirected(torch.stack([vertices, vertices.roll(1)]))


def test_the_example_learns(root, capsys):
    runpy.run_path(str(root / "python/examples/geometric_network.py"), run_name="__main__")
    assert float(capsys.readouterr().out.split()[-1]) > 0.9


def test_plain_sums_outweigh_the_self_loops_of_gcnconv():
    def own_shares(normalize):
        pooled = FrameletPool(0.8, normalize)(torch.ones(1000, 1), ring(1000))
        ends, weights = geometric.nn.conv.gcn_conv.gcn_norm(pooled.edge_index, pooled.edge_weight)
        return weights[ends[0] == ends[1]]

    assert (own_shares(True) > 0.99).sum() >= 600
    assert own_shares(False).max() < 0.7


def test_dropped_edges_draw_one_warning(recwarn):
    torch.manual_seed(0)
    layer = FGConv(2, 2)
    for _ in range(100):
        layer(torch.ones(60, 2), geometric.utils.dropout_edge(ring(60))[0])
    assert len([own for own in recwarn if own.category is UserWarning]) == 1


def test_the_layer_fits_into_sequential():
    layers = [(FGConv(-1, 4), "x, edge_index, batch -> x"), torch.nn.ReLU()]
    model = geometric.nn.Sequential("x, edge_index, batch", layers)
    assert model(torch.ones(9, 3), ring(9), None).shape == (9, 4)
    model.reset_parameters()
