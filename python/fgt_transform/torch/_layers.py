"""FGConv and framelet pooling. They plan each graph when they first meet it."""

from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor

from .._arguments import warn, whole
from .._chain import Clusterer
from .._transform import Basis
from ._batch import Design, Plan, plan_batch
from ._functional import apply_frame, check_tensor


def positions_within(sizes: list[int]) -> Tensor:
    """0 … size − 1, for each size in turn."""
    counts = torch.tensor(sizes)
    return torch.arange(sum(sizes)) - (counts.cumsum(0) - counts).repeat_interleave(counts)


class FGConv(torch.nn.Module):
    """The framelet convolution V·G·W·(x·weight) + bias, without an activation.

    W decomposes into spectral coefficients, V reconstructs, and G holds a trainable gain for each
    coefficient. One G serves graphs of any size: a graph uses the first gains of each band, and
    past `max_vertices` of them G is 1. The other options are those of `Chain` and `Transform`.

    >>> edge_index = torch.tensor([[0, 1, 3], [1, 2, 4]])
    >>> batch = torch.tensor([0, 0, 0, 1, 1])
    >>> FGConv(3, 16)(torch.ones(5, 3), edge_index, batch).shape
    torch.Size([5, 16])
    """

    def __init__(
        self,
        in_channels: int,
        out_channels: int,
        *,
        max_vertices: int = 4096,
        bias: bool = True,
        clusterer: Clusterer = "matching",
        ratio: float = 0.4,
        levels: int = 2,
        seed: int = 0,
        bank: str = "paper",
        high_passes: int | None = None,
        basis: Basis = "haar",
    ) -> None:
        super().__init__()
        self._design = Design(clusterer, ratio, levels, seed, bank, high_passes, basis, "spectral")
        inputs, outputs = (
            whole("in_channels", in_channels, 1),
            whole("out_channels", out_channels, 1),
        )
        bands = 1 + (whole("levels", levels, 1) - 1) * self._design.bands_per_level
        self.weight = torch.nn.Parameter(torch.empty(inputs, outputs))
        self.gains = torch.nn.Parameter(torch.empty(bands, whole("max_vertices", max_vertices, 1)))
        self.bias = torch.nn.Parameter(torch.empty(outputs)) if bias else None
        self.reset_parameters()

    def reset_parameters(self) -> None:
        """Draws Glorot weights, and gains from 0.9 to 1.1; the bias is zero."""
        torch.nn.init.xavier_uniform_(self.weight)
        torch.nn.init.uniform_(self.gains, 0.9, 1.1)
        if self.bias is not None:
            torch.nn.init.zeros_(self.bias)

    def _gains_of(self, plans: list[Plan]) -> Tensor:
        """A gain for each coefficient of each graph."""
        sizes = [size for plan in plans for size in plan.band_sizes]
        bands = positions_within([len(plan.band_sizes) for plan in plans])
        length = self.gains.shape[1]
        if max(sizes) > length:
            warn(f"a graph has over max_vertices={length} vertices, so its finest gains stay 1")
        padded = torch.nn.functional.pad(self.gains, (0, 1), value=1.0)
        places = positions_within(sizes).clamp(max=length)
        return padded[bands.repeat_interleave(torch.tensor(sizes)), places]

    def forward(
        self,
        x: Tensor,
        edge_index: Tensor,
        batch: Tensor | None = None,
        *,
        edge_weight: Tensor | None = None,
    ) -> Tensor:
        """`x` has a row for each vertex, and `batch` its graph. Weights get no gradient."""
        check_tensor("the layer", self.weight)
        plans = [plan for _, plan in plan_batch(self._design, x, edge_index, batch, edge_weight)]
        if x.shape[1] != len(self.weight):
            raise ValueError(f"x has {x.shape[1]} channels, but the layer takes {len(self.weight)}")
        if x.dtype != self.weight.dtype and not torch.is_autocast_enabled("cpu"):
            raise TypeError(f"x is of {x.dtype}, but the layer of {self.weight.dtype}")
        transforms = [plan.transform for plan in plans]
        coefficients = apply_frame(x @ self.weight, transforms, adjoint=False)
        filtered = coefficients * self._gains_of(plans)[:, None]
        output = apply_frame(filtered, transforms, adjoint=True)
        return output if self.bias is None else output + self.bias

    def extra_repr(self) -> str:
        inputs, outputs = self.weight.shape
        return f"{inputs}, {outputs}, max_vertices={self.gains.shape[1]}"


class Pooled(NamedTuple):
    """A batch of coarse graphs. Edges go both ways, and a cluster's own weight is a self-loop."""

    x: Tensor
    edge_index: Tensor
    edge_weight: Tensor
    batch: Tensor


class FrameletPool(torch.nn.Module):
    """Takes each graph to its chain's coarsest level, with the low-pass coefficients as features.

    It has no parameters. The options are those of `Chain` and `Transform`.

    >>> path = torch.stack([torch.arange(9), torch.arange(1, 10)])
    >>> FrameletPool(ratio=0.5)(torch.ones(10, 3), path).x.shape
    torch.Size([5, 3])
    """

    def __init__(
        self,
        ratio: float = 0.4,
        *,
        clusterer: Clusterer = "matching",
        levels: int = 2,
        seed: int = 0,
        bank: str = "paper",
        high_passes: int | None = None,
        basis: Basis = "haar",
    ) -> None:
        super().__init__()
        self._design = Design(clusterer, ratio, levels, seed, bank, high_passes, basis, "vertex")

    def forward(
        self,
        x: Tensor,
        edge_index: Tensor,
        batch: Tensor | None = None,
        *,
        edge_weight: Tensor | None = None,
    ) -> Pooled:
        """As `FGConv.forward`."""
        graphs, plans = zip(*plan_batch(self._design, x, edge_index, batch, edge_weight))
        coefficients = apply_frame(x, [plan.transform for plan in plans], adjoint=False)
        bands = positions_within([len(plan.band_sizes) for plan in plans])
        sizes = torch.tensor([size for plan in plans for size in plan.band_sizes])
        pooled = coefficients[(bands == 0).repeat_interleave(sizes)]

        nodes = sizes[bands == 0]
        starts = (nodes.cumsum(0) - nodes).tolist()
        ends, weights = zip(*(plan.coarsest_edges for plan in plans))
        return Pooled(
            pooled,
            torch.from_numpy(np.hstack([own + start for own, start in zip(ends, starts)])),
            torch.from_numpy(np.concatenate(weights)).to(
                torch.promote_types(pooled.real.dtype, torch.float32)
            ),
            torch.tensor(graphs).repeat_interleave(nodes),
        )

    def extra_repr(self) -> str:
        return f"ratio={self._design.ratio}, levels={self._design.levels}"
