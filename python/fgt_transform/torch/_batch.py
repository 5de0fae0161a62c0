"""From a batch in PyTorch Geometric's form to a plan for each of its graphs."""

import hashlib
from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NoReturn

import numpy as np
import torch
from torch import Tensor

from .._arrays import Array, reals, whole_numbers
from .._chain import Chain, Clusterer
from .._graph import Graph
from .._transform import Basis, Domain, Transform
from ._functional import check_tensor

# Plans are kept for graphs of this many vertices and edges in all: a few hundred megabytes.
KEPT_SIZE = 1 << 23
PLAN_OVERHEAD = 500


@dataclass(frozen=True)
class Design:
    """What fixes a plan, beside its graph."""

    clusterer: Clusterer = field(compare=False)
    ratio: float
    levels: int
    seed: int
    bank: str
    high_passes: int | None
    basis: Basis
    domain: Domain
    clusterer_key: object = field(init=False)
    bands_per_level: int = field(init=False)

    def __post_init__(self) -> None:
        is_built_in = isinstance(self.clusterer, str)
        # A function may have a state, so layers do not share its plans.
        object.__setattr__(self, "clusterer_key", self.clusterer if is_built_in else object())
        # A trial on two vertices, which also checks the options.
        pair = Graph.from_edges([[0], [1]])
        chain = Chain(
            pair,
            self.clusterer if is_built_in else "matching",
            self.seed,
            ratio=self.ratio,
            levels=2,
        )
        trial = Transform(chain, self.bank, basis=self.basis, high_passes=self.high_passes)
        object.__setattr__(self, "bands_per_level", len(trial.bands) - 1)

    def plan(self, graph: Graph) -> "Plan":
        chain = Chain(graph, self.clusterer, self.seed, ratio=self.ratio, levels=self.levels)
        transform = Transform(
            chain, self.bank, basis=self.basis, high_passes=self.high_passes, domain=self.domain
        )
        return Plan(chain, transform)


@dataclass(frozen=True)
class Plan:
    chain: Chain
    transform: Transform

    @cached_property
    def band_sizes(self) -> list[int]:
        return list(self.transform.bands.values())

    @cached_property
    def coarsest_edges(self) -> tuple[Array, Array]:
        """The ends and the weights, in both directions."""
        entries = self.chain.graph(0).adjacency.tocoo()
        return np.array([entries.row, entries.col], np.int64), entries.data


@dataclass
class Plans:
    """Graphs come back each epoch, in other batches, so they are known by their content."""

    known: dict[tuple[Hashable, ...], Plan] = field(default_factory=dict)
    size: int = 0

    def of(self, design: Design, vertices: int, ends: Array, weights: Array | None) -> Plan:
        digest = hashlib.sha256(ends.tobytes())
        digest.update(b"" if weights is None else weights.tobytes())
        key = (design, vertices, ends.size, digest.digest())
        plan = self.known.get(key)
        if plan is None:
            plan = design.plan(Graph.from_edges(ends, weights, vertices))
            if self.size > KEPT_SIZE:
                self.known, self.size = {}, 0
            self.known[key] = plan
            self.size += vertices + ends.shape[1] + PLAN_OVERHEAD
        return plan


PLANS = Plans()


class Unwrap(torch.autograd.Function):
    """Under `torch.func`, only a function's forward pass sees a tensor's values."""

    @staticmethod
    def forward(tensor: Tensor) -> Array:
        return (tensor.double() if tensor.is_floating_point() else tensor).numpy(force=True)

    @staticmethod
    def setup_context(ctx: Any, inputs: tuple[Any, ...], output: Any) -> None:
        pass

    @staticmethod
    def vmap(info: Any, in_dims: Any, *arguments: Any) -> NoReturn:
        raise ValueError("only features can be mapped over; give several graphs as a batch")


def array_of(name: str, tensor: Tensor) -> Array:
    check_tensor(name, tensor)
    array: Array = Unwrap.apply(tensor.detach())
    return array


def graph_numbers(batch: Tensor | None, vertices: int) -> Array:
    if batch is None:
        return np.zeros(vertices, np.int64)
    numbers = array_of("batch", batch)
    if numbers.dtype.kind not in "iu":
        raise TypeError("batch must hold whole numbers; give weights as edge_weight=")
    if numbers.shape != (vertices,) or (numbers[1:] < numbers[:-1]).any():
        raise ValueError(f"batch must hold the graph of each of the {vertices} rows, ascending")
    return numbers


def plan_batch(
    design: Design, x: Tensor, edge_index: Tensor, batch: Tensor | None, edge_weight: Tensor | None
) -> Iterator[tuple[int, Plan]]:
    """Each graph's number in the batch, and its plan."""
    check_tensor("x", x)
    if x.ndim != 2 or len(x) == 0:
        raise ValueError(f"x must have the shape (N, channels), not {tuple(x.shape)}")
    numbers = graph_numbers(batch, len(x))
    ends = whole_numbers("edge_index", array_of("edge_index", edge_index))
    if ends.ndim != 2 or len(ends) != 2 or ((ends < 0) | (ends >= len(x))).any():
        raise ValueError(f"edge_index must be 2 × E numbers from 0 to {len(x) - 1}")
    weights = None
    if edge_weight is not None:
        weights = reals("edge_weight", array_of("edge_weight", edge_weight)).ravel()
        if len(weights) != ends.shape[1]:
            raise ValueError(f"there are {len(weights)} weights for {ends.shape[1]} edges")
    owners = numbers[ends[0]]
    if (owners != numbers[ends[1]]).any():
        raise ValueError("an edge joins two graphs of the batch")

    order = np.argsort(owners, kind="stable")
    graphs, starts, sizes = np.unique(numbers, return_index=True, return_counts=True)
    edges_by_graph = np.split(order, np.searchsorted(owners[order], graphs[1:]))
    for graph, start, size, edges in zip(graphs, starts, sizes, edges_by_graph):
        own_weights = None if weights is None else weights[edges]
        yield int(graph), PLANS.of(design, int(size), ends[:, edges] - start, own_weights)
