"""Chains of ever coarser graphs, and the clusterers that build them."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arguments import Path, list_choices, listed, optional_real, optional_whole, to_ids, whole
from ._arrays import whole_numbers
from ._graph import Adjacency, Graph, as_graph
from ._labels import Labels, read_levels

Clusterer: TypeAlias = str | Callable[[Adjacency, int, int], Any]
"""A clusterer's name, or a function ``(adjacency, count, seed) -> labels``; see `Chain`."""


@dataclass(frozen=True)
class Clustering:
    """The options that choose a chain and a basis, as the native module takes them.

    Either `chain` is the user's own, or `backend` (the clusterer), `sizes`, `ratio` and `levels`
    say how to build one. None stands for an option that was not given.
    """

    chain: _native.Chain | None
    backend: str | Callable[[_native.Graph, int, int], list[Labels]] | None
    sizes: list[int] | None
    ratio: float | None
    levels: int | None
    basis: str | None
    complete: bool
    plain_weights: bool

    @classmethod
    def of(
        cls,
        source: "Graph | Chain | None",
        basis: str | None = None,
        clusterer: Clusterer | None = None,
        sizes: Iterable[int] | None = None,
        ratio: float | None = None,
        levels: int | None = None,
        complete: bool = False,
        plain_weights: bool = False,
    ) -> "Clustering":
        """Check the options' types, and gather them.

        Returns
        -------
        Clustering
            The options, with `source` as the chain if it is one.

        Raises
        ------
        TypeError
            If an option has the wrong type.
        """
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
            bool(complete),
            bool(plain_weights),
        )


def graph_of(source: "Graph | Chain") -> Graph:
    """Return a chain's finest graph, or else `source` as a `Graph`."""
    return source._graph if isinstance(source, Chain) else as_graph(source)


def call_clusterer(
    function: Callable[[Adjacency, int, int], Any], core: _native.Graph, count: int, seed: int
) -> list[Labels]:
    """Run the user's clusterer on one level's graph, on behalf of the native module."""
    graph = Graph._wrap(core)
    levels = read_levels(function(graph.adjacency, count, seed), graph._nodes)
    if not levels:
        raise ValueError("the clusterer returned no labels")
    return levels


class Chain:
    """A graph and ever coarser versions of it, made by clustering. It is immutable.

    Each node of a coarse level is a cluster of the next finer level's nodes. Level 0 is the
    coarsest, and the last level is the graph itself.

    Parameters
    ----------
    graph : Graph
        The graph to cluster, or anything that `Graph` takes.
    clusterer : str or callable, default "matching"
        A built-in clusterer. Options may follow its name, as in ``"matching:balance=4"``.

        {CLUSTERERS}

        Or a function ``(adjacency, count, seed) -> labels``, which is called for each level. It
        gets a `scipy.sparse.csr_array` and the number of clusters that is wanted, and may make
        another number. It returns labels in any form that `from_labels` takes, with the matrix's
        rows as the nodes 0, 1, …. If its first call returns several levels, those are the chain.
        Its exceptions pass through unchanged.
    seed : int, default 0
        The seed of the clusterer's random choices.
    sizes : iterable of int, optional
        The coarse levels' numbers of nodes, finer first, instead of `ratio` and `levels`.
    ratio : float, optional
        The share of the nodes that each level keeps, strictly between 0 and 1. The default is 0.4.
    levels : int, optional
        The number of levels, the graph included; the chain ends sooner if it reaches one node. The
        default is 4 below 1,000 vertices, 5 up to 2,500, and 6 above that.
    complete : bool, default False
        Whether to add the levels that the chain lacks, as `completed` does.
    plain_weights : bool, default False
        Whether a function gets the coarse weights as plain sums. By default they are scaled to sum
        to 1, which stops a method with a threshold after one level.

    Raises
    ------
    ValueError
        If the clusterer is unknown, returns labels that do not fit, or merges nothing; if the sizes
        are impossible; or if `sizes` is given with `ratio` or `levels`.

    Warns
    -----
    UserWarning
        If the clusterer gives other sizes than were asked for, if a function shrinks a level over
        tenfold, or if one cluster holds much of the graph.

    See Also
    --------
    Chain.from_labels : Make a chain from clusters that you already have.
    compare : Compare clusterers on a graph.

    Examples
    --------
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
        complete: bool = False,
        plain_weights: bool = False,
    ) -> None:
        self._graph = as_graph(graph)
        clustering = Clustering.of(
            self._graph, None, clusterer, sizes, ratio, levels, complete, plain_weights
        )
        self._core = _native.Chain.build(self._graph._core, clustering, whole("seed", seed))

    @classmethod
    def _wrap(cls, core: _native.Chain, graph: Graph) -> "Chain":
        chain = cls.__new__(cls)
        chain._core = core
        chain._graph = graph
        return chain

    @classmethod
    def _of_levels(cls, graph: Graph, levels: list[Labels]) -> "Chain":
        return cls._wrap(_native.Chain.from_labels(graph._core, levels), graph)

    def _as_asked(self, complete: bool) -> "Chain":
        """Complete a chain that the user gave, or else warn if it needs that."""
        if complete:
            return self.completed()
        self._core.warn_of_missing_levels()
        return self

    @classmethod
    def from_labels(cls, graph: Graph, labels: Any, *, complete: bool = False) -> "Chain":
        """Make a chain from given clusters.

        Parameters
        ----------
        graph : Graph
            The finest level.
        labels : array_like, Series, dict, list of sets, partition, or several of those
            The clusters of one level, as

            - a label for each vertex, in an array, a list, or a Series whose index has the nodes;
            - a dict from nodes to labels;
            - a list of sets of nodes, as NetworkX gives them;
            - an object with ``membership``, as igraph and leidenalg give it.

            Several levels are a list of those, a two-dimensional array, or a DataFrame with a
            column for each. The finest level may be first or last. The labels 0 … k − 1 become the
            numbers of a level's nodes; any others are numbered by first appearance.
        complete : bool, default False
            Whether to add the levels that the chain lacks, as `completed` does.

        Returns
        -------
        Chain
            The chain.

        Raises
        ------
        ValueError
            If a level does not have one label for each vertex, or splits a cluster of the finer
            level.

        Warns
        -----
        UserWarning
            If a level has under a tenth of the nodes of the one before and `complete` is False, or
            if the label −1 seems to mark noise.

        Examples
        --------
        >>> path = Graph.from_edges([[0, 1, 2], [1, 2, 3]])
        >>> Chain.from_labels(path, [["west", "west", "east", "east"], [7, 7, 7, 7]])
        <Chain: sizes [4, 2, 1]>
        >>> Chain.from_labels(path, [{0, 1}, {2, 3}])
        <Chain: sizes [4, 2]>
        """
        graph = as_graph(graph)
        return cls._of_levels(graph, read_levels(labels, graph._nodes))._as_asked(complete)

    @classmethod
    def from_linkage(
        cls,
        graph: Graph,
        linkage: ArrayLike,
        sizes: Iterable[int] | None = None,
        *,
        ratio: float | None = None,
        levels: int | None = None,
        complete: bool = False,
    ) -> "Chain":
        """Make a chain from the cuts of a dendrogram.

        Parameters
        ----------
        graph : Graph
            The finest level, whose vertices are the dendrogram's leaves, in their order.
        linkage : array_like
            The (N − 1, 4) matrix of SciPy's ``linkage``, or of scikit-network's hierarchies. A
            level of k nodes is what its first N − k merges leave.
        sizes : iterable of int, optional
            The coarse levels' numbers of nodes, finer first, instead of `ratio` and `levels`.
        ratio : float, optional
            The share of the nodes that each level keeps, as for `Chain`.
        levels : int, optional
            The number of levels, as for `Chain`.
        complete : bool, default False
            Whether to add the levels that the chain lacks, as `completed` does.

        Returns
        -------
        Chain
            The chain.

        Raises
        ------
        ValueError
            If the matrix is not a linkage of the graph's vertices, or the sizes are impossible.

        Examples
        --------
        >>> from scipy.cluster.hierarchy import linkage
        >>> path = Graph.from_edges([[0, 1, 2], [1, 2, 3]])
        >>> Chain.from_linkage(path, linkage([[0], [1], [5], [7]]), [3, 2]).labels(0).tolist()
        [0, 0, 1, 1]
        """
        graph, matrix = as_graph(graph), np.asarray(linkage)
        if matrix.ndim != 2 or matrix.shape[1] != 4:
            raise ValueError(f"a linkage matrix has four columns, not the shape {matrix.shape}")
        merges = whole_numbers("the linkage's first two columns", matrix[:, :2]).ravel()
        cuts = Clustering.of(None, None, None, sizes, ratio, levels)
        core = _native.Chain.from_linkage(graph._core, merges, cuts)
        return cls._wrap(core, graph)._as_asked(complete)

    def completed(self, seed: int = 0, *, ratio: float | None = None) -> "Chain":
        """Add the levels that this chain lacks: between its own, and up to one node.

        Communities or an atlas give few levels, and the basis knows nothing of the graph within
        their large clusters. The new levels are made by ``"matching"`` within each cluster. The
        given levels stay as they are.

        Parameters
        ----------
        seed : int, default 0
            The seed of the new levels.
        ratio : float, optional
            About the share of the nodes that each level keeps. The default is 0.4.

        Returns
        -------
        Chain
            A new chain.

        Examples
        --------
        >>> path = Graph.from_edges([range(31), range(1, 32)])
        >>> Chain.from_labels(path, np.arange(32) // 8).completed(ratio=0.5)
        <Chain: sizes [32, 16, 8, 4, 2, 1]>
        """
        clustering = Clustering.of(self, ratio=ratio, complete=True)
        core = _native.Chain.build(self._graph._core, clustering, whole("seed", seed))
        return self._wrap(core, self._graph)

    @property
    def sizes(self) -> list[int]:
        """Each level's number of nodes, from the graph's own to that of level 0."""
        return self._core.sizes()

    def labels(self, level: int) -> Labels:
        """Give the cluster that holds each vertex on one level.

        Parameters
        ----------
        level : int
            The level, counted from the coarsest, 0.

        Returns
        -------
        numpy.ndarray
            For each of the graph's vertices, the number of its node on `level`, counted from 0.

        Raises
        ------
        ValueError
            If the chain has no such level.

        Examples
        --------
        >>> path = Graph.from_edges([[0, 1, 2], [1, 2, 3]])
        >>> chain = Chain.from_labels(path, [["a", "a", "b", "b"], ["all"] * 4])
        >>> [chain.labels(level).tolist() for level in range(3)]
        [[0, 0, 0, 0], [0, 0, 1, 1], [0, 1, 2, 3]]
        """
        return self._core.labels(whole("level", level))

    def graph(self, level: int) -> Graph:
        """Give the graph of one level.

        The weight between two clusters is the sum of the weights between their members, divided by
        the finer graph's volume, which is the sum of its degrees. The weight inside a cluster
        becomes a self-loop.

        Parameters
        ----------
        level : int
            The level, counted from the coarsest, 0.

        Returns
        -------
        Graph
            The graph whose vertices are the nodes of `level`, numbered as in `labels`. On the last
            level it is the graph that the chain was built on.

        Raises
        ------
        ValueError
            If the chain has no such level.

        Examples
        --------
        >>> path = Graph.from_edges([[0, 1, 2], [1, 2, 3]], weights=[2, 1, 2])
        >>> Chain.from_labels(path, [[0, 0, 1, 1]]).graph(0).adjacency.toarray().round(9).tolist()
        [[0.4, 0.1], [0.1, 0.4]]
        """
        if whole("level", level) == len(self.sizes) - 1:
            return self._graph
        return Graph._wrap(self._core.graph(level))

    def save(self, path: Path) -> None:
        """Write the chain as a table: a row for each vertex, and a column for each coarse level.

        `read_chain` and the command's ``--chain`` read it. The file does not hold the graph.

        Parameters
        ----------
        path : str or os.PathLike
            The ``.csv`` or ``.tsv`` file to write. An existing file is replaced.

        Raises
        ------
        OSError
            If the file cannot be written.
        ValueError
            If the extension is that of another format.

        Examples
        --------
        >>> import pathlib, tempfile
        >>> chain = Chain.from_labels(Graph.from_edges([[0, 1], [1, 2]]), [[0, 0, 1]])
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     file = pathlib.Path(folder, "chain.csv")
        ...     chain.save(file)
        ...     file.read_text().split()
        ['vertex,level0', '0,0', '1,0', '2,1']
        """
        _native.save_chain(path, self._core, to_ids(self._graph._nodes))

    def __reduce__(self) -> tuple[Any, ...]:
        levels = reversed(range(len(self.sizes) - 1))
        return type(self)._of_levels, (self._graph, [self.labels(level) for level in levels])

    def __repr__(self) -> str:
        return f"<Chain: sizes {self.sizes}>"


list_choices(Chain, CLUSTERERS=_native.CLUSTERERS)
