"""Each graph's chain and transform, which are built when a layer first meets it, and then kept."""

import threading
from collections.abc import Hashable
from dataclasses import dataclass, field
from functools import cached_property
from typing import TypeAlias

import numpy as np

from .. import _native
from .._arguments import WARNED
from .._arrays import Array
from .._chain import Chain, Clusterer
from .._graph import Graph
from .._transform import Basis, Domain, Transform

Content: TypeAlias = tuple[int, bytes, bytes | None]
"""A graph's number of vertices, and the bytes of its edges' ends and of their weights."""

KEPT_BYTES = 1 << 29
# What a plan holds beside its transform: a graph and its coarse forms, the key, Python's objects.
BYTES_PER_EDGE = 80
BYTES_PER_VERTEX = 100
BYTES_PER_PLAN = 8000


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

    @cached_property
    def key(self) -> Hashable:
        """Equal for designs that can share plans. Unlike the design itself, it is quick to hash."""
        return self.clusterer_key, repr((self.settings, self.domain))

    @cached_property
    def settings(self) -> dict[str, str]:
        """What trained parameters depend on, as text that a `state_dict` can carry."""
        names = ("ratio", "levels", "seed", "bank", "high_passes", "basis")
        settings = {name: str(getattr(self, name)) for name in names}
        settings["high_passes"] = str(self.bands_per_level)
        name = getattr(self.clusterer, "__name__", type(self.clusterer).__name__)
        return settings | {"clusterer": self.clusterer if isinstance(self.clusterer, str) else name}

    @cached_property
    def warned(self) -> set[str]:
        """The kinds of warning that this design's layer has given. Training would repeat them."""
        return set()

    def plan(self, content: Content) -> "Plan":
        vertices, end_bytes, weight_bytes = content
        ends = np.frombuffer(end_bytes, np.uint32).reshape(-1, 2).T
        weights = None if weight_bytes is None else np.frombuffer(weight_bytes)
        token = WARNED.set(self.warned)
        try:
            graph = Graph.from_edges(ends, weights, vertices)
            chain = Chain(graph, self.clusterer, self.seed, ratio=self.ratio, levels=self.levels)
            transform = Transform(
                chain, self.bank, basis=self.basis, high_passes=self.high_passes, domain=self.domain
            )
        finally:
            WARNED.reset(token)
        return Plan(chain, transform)


@dataclass(frozen=True)
class Plan:
    chain: Chain
    transform: Transform

    @cached_property
    def held_bytes(self) -> int:
        graph = self.chain._graph
        own = BYTES_PER_EDGE * graph.edge_count + BYTES_PER_VERTEX * graph.vertex_count
        return BYTES_PER_PLAN + own + _native.held_bytes(self.transform._core)

    @cached_property
    def normalised_edges(self) -> tuple[Array, Array]:
        return edges_of(self.chain.graph(0))

    @cached_property
    def summed_edges(self) -> tuple[Array, Array]:
        return edges_of(Graph._wrap(self.chain._core.summed_graph(0)))


def edges_of(graph: Graph) -> tuple[Array, Array]:
    """List the edges' ends and weights, in both directions."""
    entries = graph.adjacency.tocoo()
    return np.array([entries.row, entries.col], np.int64), entries.data


class Plans:
    """The plans that are kept. The oldest make way once all take more than `KEPT_BYTES`."""

    def __init__(self) -> None:
        self.known: dict[Hashable, Plan] = {}
        self.held_bytes = 0
        self.lock = threading.Lock()

    def keep(self, key: Hashable, plan: Plan) -> None:
        needed = plan.held_bytes
        with self.lock:
            if key in self.known:
                return
            while self.known and self.held_bytes + needed > KEPT_BYTES:
                self.held_bytes -= self.known.pop(next(iter(self.known))).held_bytes
            self.known[key] = plan
            self.held_bytes += needed


PLANS = Plans()
