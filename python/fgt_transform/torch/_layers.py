"""FGConv and framelet pooling. They plan each graph when they first meet it."""

from typing import Any, NamedTuple

import numpy as np
import torch
from torch import Tensor
from torch.nn.parameter import Parameter, UninitializedParameter

from .._arguments import warn, whole
from .._chain import Clusterer
from .._transform import Basis
from ._batch import Batch, plan_batch, starts_of
from ._convolution import convolve
from ._functional import apply, check_tensor, uncompiled
from ._plans import Design

SETTINGS_KEY = "fgt_settings"


class PlannedLayer(torch.nn.Module):
    """A layer whose output depends on how its chains are built, which its parameters do not show.

    A `state_dict` therefore carries the settings. They go into its metadata, so that its keys stay
    those of the parameters.
    """

    _design: Design

    def _settings(self) -> dict[str, str]:
        return self._design.settings

    def _save_to_state_dict(self, destination: Any, prefix: str, keep_vars: bool) -> None:
        # A parameter that has no shape yet cannot be detached.
        is_lazy = any(isinstance(own, UninitializedParameter) for own in self.parameters(False))
        super()._save_to_state_dict(destination, prefix, keep_vars or is_lazy)
        if hasattr(destination, "_metadata"):
            destination._metadata[prefix[:-1]][SETTINGS_KEY] = dict(self._settings())

    def _load_from_state_dict(
        self, state_dict: Any, prefix: str, local_metadata: Any, *others: Any
    ) -> None:
        own = self._settings()
        changes = [
            f"{name}={value} and not {own[name]}"
            for name, value in local_metadata.get(SETTINGS_KEY, {}).items()
            if own.get(name, value) != value and "None" not in (value, own[name])
        ]
        if changes:
            layer = prefix[:-1] or type(self).__name__
            warn(f"the state of {layer} was saved with {', '.join(changes)}, so its output differs")
        super()._load_from_state_dict(state_dict, prefix, local_metadata, *others)


class FGConv(PlannedLayer):
    """The framelet convolution V·G·W·(x·weight) + bias, without an activation.

    W decomposes into spectral coefficients, V reconstructs, and G holds a trainable gain for each
    coefficient. One G serves graphs of any size: a graph uses the first gains of each band.

    Parameters
    ----------
    in_channels : int
        The number of input features, or -1 to take it from the first input.
    out_channels : int
        The number of output features.
    max_vertices : int
        The number of gains in each band. On a larger graph, the further gains are 1.
    bias : bool
        Whether a trainable bias is added.
    clusterer : str or callable
        What builds each graph's chain, as for `Chain`.
    ratio : float
        The share of its nodes that each level keeps.
    levels : int
        The number of a chain's levels, the graph included.
    seed : int
        The seed of the chains.
    bank, high_passes, basis : optional
        The filter bank and the basis, as for `Transform`.

    Raises
    ------
    ValueError
        If an option is out of range or unknown.

    Notes
    -----
    The layer is not equivariant: numbering a graph's vertices in another order changes the output,
    and does not just reorder it. The clusters and the order of the basis vectors depend on the
    numbering, and each vector has a gain of its own. Keep each graph's numbering fixed.

    The defaults are chosen for speed, and are not the paper's. Its section 8.4, which
    ``fgt classify`` follows, has ``clusterer="spectral", high_passes=3, ratio=0.5``; there, a graph
    of N vertices gets ⌊N/2⌋ + 1 clusters. The authors' script also has
    ``basis="haar-authors", bank="authors"``.

    Examples
    --------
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
        self._out_channels = outputs = whole("out_channels", out_channels, 1)
        bands = 1 + (whole("levels", levels, 1) - 1) * self._design.bands_per_level
        self.weight: Any = UninitializedParameter()
        if in_channels != -1:
            self.weight = Parameter(torch.empty(whole("in_channels", in_channels, 1), outputs))
        self.gains = Parameter(torch.empty(bands, whole("max_vertices", max_vertices, 1)))
        self.bias = Parameter(torch.empty(outputs)) if bias else None
        self.reset_parameters()

    @property
    def _is_lazy(self) -> bool:
        return isinstance(self.weight, UninitializedParameter)

    @property
    def in_channels(self) -> int:
        """The number of input features, or -1 while that is not known."""
        return -1 if self._is_lazy else len(self.weight)

    @property
    def out_channels(self) -> int:
        """The number of output features."""
        return self._out_channels if self._is_lazy else int(self.weight.shape[1])

    def reset_parameters(self) -> None:
        """Draw Glorot weights and gains from 0.9 to 1.1, and set the bias to zero."""
        if not self._is_lazy:
            torch.nn.init.xavier_uniform_(self.weight)
        torch.nn.init.uniform_(self.gains, 0.9, 1.1)
        if self.bias is not None:
            torch.nn.init.zeros_(self.bias)

    def _give_weight_its_shape(self, in_channels: int) -> None:
        self.weight.materialize((whole("in_channels", in_channels, 1), self._out_channels))
        torch.nn.init.xavier_uniform_(self.weight)

    def _load_from_state_dict(
        self, state_dict: Any, prefix: str, local_metadata: Any, *others: Any
    ) -> None:
        stored = state_dict.get(f"{prefix}weight")
        if self._is_lazy and isinstance(stored, UninitializedParameter):
            # Neither has a shape yet, so torch must find nothing to copy.
            weight, self.weight = self.weight, None
            rest = {name: own for name, own in state_dict.items() if own is not stored}
            super()._load_from_state_dict(rest, prefix, local_metadata, *others)
            self.weight = weight
            return
        if self._is_lazy and stored is not None:
            self._give_weight_its_shape(len(stored))
        super()._load_from_state_dict(state_dict, prefix, local_metadata, *others)

    def _gains_for(self, graphs: Batch) -> Tensor:
        """Return the gains, with further ones of 1 if a graph is too large for them."""
        length = self.gains.shape[1]
        if (excess := max(graphs.sizes) - length) <= 0:
            return self.gains
        warn(f"a graph has over max_vertices={length} vertices, so its finest gains stay 1")
        return torch.nn.functional.pad(self.gains, (0, excess), value=1.0)

    @uncompiled
    def forward(
        self,
        x: Tensor,
        edge_index: Tensor,
        batch: Tensor | None = None,
        *,
        edge_weight: Tensor | None = None,
    ) -> Tensor:
        """Filter the features of a batch of graphs.

        Parameters
        ----------
        x : Tensor
            The features, with a row for each vertex.
        edge_index : Tensor
            The edges, as 2 × E vertex numbers. An edge may be listed once, or in both directions.
        batch : Tensor, optional
            Each vertex's graph, ascending. By default all vertices are one graph.
        edge_weight : Tensor, optional
            A weight for each edge. Weights choose the chain, and get no gradient.

        Returns
        -------
        Tensor
            The new features, of the shape (N, out_channels).

        Raises
        ------
        ValueError
            If the tensors do not fit each other or the layer, or are not on the CPU.
        TypeError
            If `x` has another type than the layer.
        """
        check_tensor("the layer", self.gains)
        graphs = plan_batch(self._design, x, edge_index, batch, edge_weight)
        if self._is_lazy:
            self._give_weight_its_shape(x.shape[1])
        if x.shape[1] != len(self.weight):
            raise ValueError(f"x has {x.shape[1]} channels, but the layer takes {len(self.weight)}")
        if x.dtype != self.weight.dtype and not torch.is_autocast_enabled("cpu"):
            raise TypeError(f"x is of {x.dtype}, but the layer of {self.weight.dtype}")
        output: Tensor = x @ self.weight
        if graphs.plans:
            output = convolve(output, self._gains_for(graphs), graphs)
        return output if self.bias is None else output + self.bias

    def extra_repr(self) -> str:
        """Describe the layer's sizes, for its `repr`."""
        return f"{self.in_channels}, {self.out_channels}, max_vertices={self.gains.shape[1]}"


class Pooled(NamedTuple):
    """A batch of coarse graphs, as `FrameletPool` returns it.

    Attributes
    ----------
    x : Tensor
        The features, with a row for each coarse node.
    edge_index : Tensor
        The coarse edges, in both directions. The weight inside a cluster is a self-loop.
    edge_weight : Tensor
        A weight for each of those edges.
    batch : Tensor
        Each coarse node's graph.
    """

    x: Tensor
    edge_index: Tensor
    edge_weight: Tensor
    batch: Tensor


class FrameletPool(PlannedLayer):
    """Pooling to each graph's coarsest level, with the low-pass coefficients as features.

    Parameters
    ----------
    ratio : float
        The share of its nodes that each level keeps.
    normalize : bool
        Whether each coarse graph's weights are divided by their total, as in the paper. Give False
        for plain sums if `GCNConv`, `GraphConv` or a similar layer follows. Beside such a layer's
        self-loops of weight 1, normalised edges would count for almost nothing.
    clusterer : str or callable
        What builds each graph's chain, as for `Chain`.
    levels : int
        The number of a chain's levels, the graph included.
    seed : int
        The seed of the chains.
    bank, high_passes, basis : optional
        The filter bank and the basis, as for `Transform`.

    Raises
    ------
    ValueError
        If an option is out of range or unknown.

    Notes
    -----
    The layer has no parameters. It is not equivariant: the clusters depend on the order in which a
    graph's vertices are numbered, so keep that order fixed.

    Examples
    --------
    >>> path = torch.stack([torch.arange(3), torch.arange(1, 4)])
    >>> pooled = FrameletPool(0.5, normalize=False)(torch.ones(4, 3), path)
    >>> pooled.x.shape, pooled.edge_weight.tolist()
    (torch.Size([2, 3]), [2.0, 1.0, 1.0, 2.0])
    """

    # Layers that were pickled without this option read it from the class.
    normalize = True

    def __init__(
        self,
        ratio: float = 0.4,
        normalize: bool = True,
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
        self.normalize = bool(normalize)

    def _settings(self) -> dict[str, str]:
        return self._design.settings | {"normalize": str(self.normalize)}

    def reset_parameters(self) -> None:
        """Do nothing. PyTorch Geometric's models call this on every layer."""

    @uncompiled
    def forward(
        self,
        x: Tensor,
        edge_index: Tensor,
        batch: Tensor | None = None,
        *,
        edge_weight: Tensor | None = None,
    ) -> Pooled:
        """Pool a batch of graphs.

        Parameters
        ----------
        x : Tensor
            The features, with a row for each vertex.
        edge_index : Tensor
            The edges, as 2 × E vertex numbers. An edge may be listed once, or in both directions.
        batch : Tensor, optional
            Each vertex's graph, ascending. By default all vertices are one graph.
        edge_weight : Tensor, optional
            A weight for each edge. Weights choose the chain, and get no gradient.

        Returns
        -------
        Pooled
            The coarse graphs' features, edges, weights and batch.

        Raises
        ------
        ValueError
            If the tensors do not fit each other, or are not on the CPU.
        """
        graphs = plan_batch(self._design, x, edge_index, batch, edge_weight)
        plans = graphs.plans
        pooled, ends, weights = x, np.empty((2, 0), np.int64), np.empty(0)
        nodes = np.array([plan.chain.sizes[-1] for plan in plans], np.int64)
        if plans:
            # The low-pass band comes first among each graph's coefficients.
            firsts = starts_of(np.array([plan.transform.coefficient_count for plan in plans]))
            rows = np.arange(nodes.sum()) + np.repeat(firsts - starts_of(nodes), nodes)
            pooled = apply(x, graphs.group, "decompose").index_select(0, torch.from_numpy(rows))
            edges = [own.normalised_edges if self.normalize else own.summed_edges for own in plans]
            ends = np.hstack([own[0] + start for own, start in zip(edges, starts_of(nodes))])
            weights = np.concatenate([own[1] for own in edges])
        return Pooled(
            pooled,
            torch.from_numpy(ends),
            torch.from_numpy(weights).to(torch.promote_types(pooled.real.dtype, torch.float32)),
            torch.from_numpy(np.repeat(graphs.numbers, nodes).astype(np.int64)),
        )

    def extra_repr(self) -> str:
        """Describe the layer's options, for its `repr`."""
        design = self._design
        return f"ratio={design.ratio}, normalize={self.normalize}, levels={design.levels}"
