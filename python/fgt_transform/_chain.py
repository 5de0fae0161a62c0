"""Chains, their clusterers and their scores."""

from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._arguments import (
    Path,
    listed,
    optional_real,
    optional_whole,
    to_ids,
    whole,
)
from ._arrays import whole_numbers
from ._graph import Adjacency, Graph, as_graph
from ._tables import in_vertex_order

Labels: TypeAlias = NDArray[np.int64]
Clusterer: TypeAlias = str | Callable[[Adjacency, int, int], ArrayLike]

MISSING = ("None", "nan", "<NA>", "NaT")


@dataclass(frozen=True)
class Clustering:
    """The chain that a call brings, or how it is to be built; and the basis on it."""

    chain: _native.Chain | None
    backend: str | Callable[[_native.Graph, int, int], Labels] | None
    sizes: list[int] | None
    ratio: float | None
    levels: int | None
    basis: str | None

    @classmethod
    def of(
        cls,
        source: "Graph | Chain",
        basis: str | None = None,
        clusterer: Clusterer | None = None,
        sizes: Iterable[int] | None = None,
        ratio: float | None = None,
        levels: int | None = None,
    ) -> "Clustering":
        if not (clusterer is None or isinstance(clusterer, str) or callable(clusterer)):
            raise TypeError(
                "clusterer must be a spec or a function (adjacency, count, seed) -> labels, "
                f"not {type(clusterer).__name__}"
            )
        return cls(
            source._core if isinstance(source, Chain) else None,
            partial(call_clusterer, clusterer) if callable(clusterer) else clusterer,
            None if sizes is None else [whole("a size", size) for size in listed(sizes)],
            optional_real("ratio", ratio),
            optional_whole("levels", levels),
            basis,
        )


def graph_of(source: "Graph | Chain") -> Graph:
    return source._graph if isinstance(source, Chain) else as_graph(source)


def call_clusterer(
    function: Callable[[Adjacency, int, int], ArrayLike], core: _native.Graph, count: int, seed: int
) -> Labels:
    return as_labels(function(Graph._wrap(core).adjacency, count, seed))


def as_labels(labels: ArrayLike) -> Labels:
    array = np.asarray(labels, dtype=object if isinstance(labels, (list, tuple)) else None)
    if array.ndim != 1:
        found = f"of the shape {array.shape}" if array.ndim else type(labels).__name__
        raise TypeError(f"labels must be a sequence with one for each vertex, not {found}")
    if np.ma.is_masked(labels):
        raise ValueError("a label is missing")
    if array.dtype.kind in "iuf":
        return whole_numbers("labels", array)
    items = array.tolist()
    if any(not isinstance(label, Hashable) for label in items):
        raise TypeError("labels must be one for each vertex, not a collection for each cluster")
    if any(str(label) in MISSING and not isinstance(label, str) for label in items):
        raise ValueError("a label is missing")
    if all(isinstance(label, (int, float, np.number)) for label in items):
        return whole_numbers("labels", np.array(items, ndmin=1) + 0)
    numbers: dict[Hashable, int] = {}
    return np.array([numbers.setdefault(label, len(numbers)) for label in items], np.int64)


class Chain:
    """A graph and ever coarser versions of it. Level 0 is the coarsest. It is immutable.

    `clusterer` is the spec of a built-in one ("matching", the quicker "pairs", "metis", "kmedoids",
    "spectral", "random", "matching:balance=4", …), or a function
    `(adjacency, count, seed) -> labels` that is called for each level.

    Each level keeps `ratio` of the nodes, 0.4 by default, for `levels`
    levels, the graph included; by default 4 to 6. Or `sizes` lists the coarse levels' sizes.

    >>> path = Graph.from_edges([range(7), range(1, 8)])
    >>> pairs = lambda adjacency, count, seed: np.arange(adjacency.shape[0]) // 2
    >>> chain = Chain(path, clusterer=pairs, sizes=[4, 2])
    >>> chain.sizes, chain.labels(0).tolist()
    ([8, 4, 2], [0, 0, 0, 0, 1, 1, 1, 1])
    """

    _core: _native.Chain
    _graph: Graph

    def __init__(
        self,
        graph: Graph,
        clusterer: Clusterer = "matching",
        seed: int = 0,
        *,
        sizes: Iterable[int] | None = None,
        ratio: float | None = None,
        levels: int | None = None,
    ) -> None:
        self._graph = as_graph(graph)
        clustering = Clustering.of(self._graph, None, clusterer, sizes, ratio, levels)
        self._core = _native.Chain.build(self._graph._core, clustering, whole("seed", seed))

    @classmethod
    def _wrap(cls, core: _native.Chain, graph: Graph) -> "Chain":
        chain = cls.__new__(cls)
        chain._core = core
        chain._graph = graph
        return chain

    @classmethod
    def from_labels(cls, graph: Graph, labels: Iterable[ArrayLike]) -> "Chain":
        """Takes a label for each vertex on each coarse level, finer first. Levels must be nested.

        Labels 0 … k − 1 are the nodes' numbers; any others are numbered by first appearance.

        >>> path = Graph.from_edges([[0, 1, 2], [1, 2, 3]])
        >>> Chain.from_labels(path, [["west", "west", "east", "east"], [7, 7, 7, 7]])
        <Chain: sizes [4, 2, 1]>
        """
        graph = as_graph(graph)
        levels = [as_labels(in_vertex_order(level, graph._nodes)) for level in labels]
        return cls._wrap(_native.Chain.from_labels(graph._core, levels), graph)

    @property
    def sizes(self) -> list[int]:
        """Each level's number of nodes, from the graph's own to that of level 0."""
        return self._core.sizes()

    def labels(self, level: int) -> Labels:
        """For each vertex, the node of `level` that holds it."""
        return self._core.labels(whole("level", level))

    def graph(self, level: int) -> Graph:
        """The graph at `level`: weights between clusters, over the finer graph's volume."""
        if whole("level", level) == len(self.sizes) - 1:
            return self._graph
        return Graph._wrap(self._core.graph(level))

    def save(self, path: Path) -> None:
        """Writes the table that `read_chain` and the command's `--chain` read."""
        _native.save_chain(path, self._core, to_ids(self._graph._nodes))

    def __reduce__(self) -> tuple[Any, ...]:
        levels = reversed(range(len(self.sizes) - 1))
        return type(self).from_labels, (self._graph, [self.labels(level) for level in levels])

    def __repr__(self) -> str:
        return f"<Chain: sizes {self.sizes}>"
