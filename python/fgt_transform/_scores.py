"""Scores of one chain, and the comparison of clusterers by them."""

import logging
from collections.abc import Iterable, Mapping
from typing import Any

from numpy.typing import ArrayLike

from . import _native
from ._arguments import check_type, listed, noticed, real, whole
from ._arrays import Array, packed, reals
from ._chain import Chain, Clusterer, Clustering
from ._graph import Graph, as_graph
from ._labels import read_levels
from ._tables import as_signal
from ._transform import Basis

NUMBER_COLUMNS = ("mean", "low", "high", "difference", "difference_low", "difference_high")
DEFAULT_VERTICES = (1000, 3000, 10_000, 30_000)


def channels_of(signal: ArrayLike | None, graph: Graph) -> list[Array]:
    """Split a real signal into one packed array for each channel. None has no channels."""
    if signal is None:
        return []
    array = reals("the signal", as_signal(signal, graph._nodes))
    return [packed(column) for column in array.reshape(len(array), -1).T]


def score(
    chain: Chain, signal: ArrayLike | None = None, *, seed: int = 0, basis: Basis = "haar"
) -> dict[str, float]:
    """Measure how well a chain clusters its graph, as ``fgt clustering`` does.

    The chain is scored as it is. Its depth changes its errors far more than its clusters do, so set
    only chains of equal sizes, or `Chain.completed` ones, side by side.

    Parameters
    ----------
    chain : Chain
        The chain to measure.
    signal : array_like or table, optional
        Your own real signal, of the shape (N,) or (N, d), whose error becomes ``signal_error``.
    seed : int, default 0
        The seed that draws the test signals.
    basis : str, default "haar"
        The basis in which signals are approximated, named as for `Transform`.

    Returns
    -------
    dict of float
        The scores by name. These describe the whole chain:

        - ``vertices`` and ``levels``: its numbers of vertices and of levels, the graph included.
        - ``largest_share``: the share of the vertices in the coarsest level's largest cluster.
        - ``smooth_error``, ``piecewise_error`` and ``signal_error``: the mean relative error when
          smooth test signals, piecewise smooth ones, or the channels of `signal` are rebuilt from
          their largest 5% of coefficients in `basis`.

        These describe the finest of the coarse levels:

        - ``clusters``: its number of clusters.
        - ``kept_weight``: the share of the edges' weight that lies inside clusters.
        - ``normalised_cut``: the mean share of a cluster's volume that leaves it; 0 is best.
        - ``size_spread``: the standard deviation of the clusters' sizes over their mean.
        - ``largest_cluster``: the number of vertices in the largest cluster.
        - ``connected_share``: the share of the clusters that are connected.
        - ``eigenvalue_error``: the mean relative error of the Laplacian's first ten non-zero
          eigenvalues, or NaN if there is none to give.

    Raises
    ------
    ValueError
        If the signal does not fit the graph, or is not finite.

    Warns
    -----
    UserWarning
        If the eigenvalues cannot be computed.

    See Also
    --------
    compare : Compare clusterers by these scores, over several seeds.

    Examples
    --------
    >>> path = Graph.from_edges([[0, 1, 2], [1, 2, 3]], weights=[2, 1, 1])
    >>> score(Chain.from_labels(path, [[0, 0, 1, 1]]))["kept_weight"]
    0.75
    """
    check_type("chain", chain, Chain)
    channels = channels_of(signal, chain._graph)
    return noticed(chain._core.score(channels, basis, whole("seed", seed)))


def is_clusterer(given: object) -> bool:
    return isinstance(given, str) or callable(given)


def entrant(given: Any, graph: Graph) -> Clustering:
    """Convert a clusterer, a chain or labels to what the native module compares."""
    if is_clusterer(given):
        return Clustering.of(None, clusterer=given)
    if not isinstance(given, Chain):
        given = Chain._of_levels(graph, read_levels(given, graph._nodes))
    # A chain may come from other weights on the same vertices.
    if list(given._graph._nodes) != list(graph._nodes):
        raise ValueError("a chain to compare must have the graph's nodes, in the same order")
    return Clustering.of(given)


def by_name(clusterers: Mapping[str, Any] | Iterable[Clusterer | Chain]) -> dict[str, Any]:
    """Give each clusterer a distinct name: its key in a mapping, or else its own."""
    if isinstance(clusterers, Mapping):
        pairs = [(str(name), clusterer) for name, clusterer in clusterers.items()]
    else:
        pairs = [(getattr(own, "__name__", str(own)), own) for own in listed(clusterers)]
        if not all(own is None or is_clusterer(own) or isinstance(own, Chain) for _, own in pairs):
            raise TypeError("a list holds specs, functions and chains; name labels in a dict")
    named = dict(pairs)
    if not named or any(clusterer is None for clusterer in named.values()):
        raise ValueError("give at least one clusterer, each a spec or a function")
    if len(named) < len(pairs):
        raise ValueError("two clusterers have the same name; give them names in a dict")
    return named


def compare(
    graph: Graph,
    clusterers: Mapping[str, Any] | Iterable[Clusterer | Chain],
    signal: ArrayLike | None = None,
    repeats: int = _native.DEFAULT_REPEATS,
    basis: Basis | Iterable[Basis] = "haar",
    *,
    seed: int = 0,
    sizes: Iterable[int] | None = None,
    ratio: float | None = None,
    levels: int | None = None,
    name: str = "graph",
    complete: bool = True,
    keep: float = _native.DEFAULT_SCORED_SHARE,
) -> list[dict[str, Any]]:
    """Compare clusterers on a graph over several seeds, as ``fgt clustering`` does.

    Each repeat has a new seed and new test signals, which all clusterers share. Each score's
    difference from that of the first clusterer is taken within a repeat.

    A chain's depth changes its errors far more than its clusterer does. So errors are taken on
    complete chains: built-in clusterers go on to one node, and other chains are `Chain.completed`.
    A function gets plain sums as coarse weights, and its first chain is not timed. The verdict is
    also logged in words, to the logger ``fgt_transform`` at the level INFO.

    Parameters
    ----------
    graph : Graph
        The graph to cluster.
    clusterers : dict or list
        The clusterers by name, each as for `Chain`; or ready clusters, as a `Chain` or as
        `Chain.from_labels` takes them. In a list, clusterers go by their own names.
    signal : array_like or table, optional
        Your own signal, whose error becomes the score ``signal_error``.
    repeats : int, default 5
        The number of chains that each clusterer builds. A single one gives no intervals.
    basis : str or list of str, default "haar"
        The basis, or the bases, in which signals are approximated, named as for `Transform`.
    seed : int, default 0
        The seed of the first repeat, from which the others are derived.
    sizes : iterable of int, optional
        The sizes of the chains' coarse levels, as for `Chain`.
    ratio : float, optional
        The share of the nodes that each level keeps, as for `Chain`. The default is 0.4.
    levels : int, optional
        The number of levels, as for `Chain`. The default is 4 to 6, by the graph's size.
    name : str, default "graph"
        What the column ``graph`` holds, so that the rows of several graphs can be joined.
    complete : bool, default True
        Whether to score complete chains. With False, or with `sizes` or `levels`, chains are scored
        as they come.
    keep : float, default 0.05
        The share of the terms that approximate a signal.

    Returns
    -------
    list of dict
        A row for each basis, clusterer and score, ready for ``pandas.DataFrame``. Its keys are
        ``graph``, ``basis``, ``clusterer`` and ``score``; the ``mean``, with ``low`` and ``high``
        for its 95% interval; and the mean ``difference``, with ``difference_low`` and
        ``difference_high``; and ``clear``.

        The scores are those of `score`, and the ``seconds`` of a chain that is not ready. The
        errors of signals are in dB, and lower is better. Only they can be ``clear``, which means
        significant at the 1% level after Holm's correction, and at least 0.1 dB. The scores of a
        level are those of the clusterer's own first level; their difference is NaN unless the
        numbers of ``clusters`` are equal.

    Raises
    ------
    ValueError
        If a clusterer or a basis is unknown, if there is none of either, if two clusterers have the
        same name, if the sizes are impossible, or if the signal does not fit the graph. An
        exception in your own clusterer passes through unchanged.

    Warns
    -----
    UserWarning
        If chains that are scored as they come have unequal sizes.

    Examples
    --------
    >>> import numpy as np
    >>> graph = Graph.from_points(np.random.default_rng(0).random((300, 2)))
    >>> rows = compare(graph, ["matching", "random"])
    >>> rows[-1]["clusterer"], rows[-1]["score"], rows[-1]["clear"]
    ('random', 'piecewise_error', True)
    """
    graph = as_graph(graph)
    named = [(own, entrant(given, graph)) for own, given in by_name(clusterers).items()]
    bases = list(dict.fromkeys(listed(basis)))
    if not bases:
        raise ValueError("give at least one basis")
    options = {
        "name": str(name),
        "given": channels_of(signal, graph),
        "levels": Clustering.of(None, None, None, sizes, ratio, levels, complete),
        "bases": bases,
        "keep": real("keep", keep),
        "repeats": whole("repeats", repeats, 1),
        "seed": whole("seed", seed),
    }
    rows, sentences = _native.compare(graph._core, named, options)
    for sentence in sentences:
        logging.getLogger("fgt_transform").info("%s", sentence)
    return [
        {"graph": name, "basis": kind, "clusterer": clusterer, "score": scored}
        | dict(zip(NUMBER_COLUMNS, value + difference))
        | {"clear": is_clear}
        for (kind, clusterer, scored), (value, difference), is_clear in rows
    ]


def scaling(
    clusterers: Mapping[str, Clusterer] | Iterable[Clusterer],
    family: str = "geometric",
    vertices: Iterable[int] = DEFAULT_VERTICES,
    *,
    seed: int = 0,
    ratio: float | None = None,
    levels: int | None = None,
) -> list[dict[str, Any]]:
    """Time clusterers on random graphs of growing size, as ``fgt clustering`` does.

    A time is the median of up to nine whole chains, built within about a second. A clusterer's
    first chain is not timed, and a function gets plain sums as coarse weights.

    Parameters
    ----------
    clusterers : dict or list
        The clusterers by name, each as for `Chain`. In a list, they go by their own names.
    family : str, default "geometric"
        The kind of random graph, as for ``fgt generate``.
    vertices : iterable of int, default (1000, 3000, 10000, 30000)
        The graphs' sizes.
    seed : int, default 0
        The seed of the graphs and the chains.
    ratio : float, optional
        The share of the nodes that each level keeps, as for `Chain`.
    levels : int, optional
        The number of levels, as for `Chain`.

    Returns
    -------
    list of dict
        A row for each clusterer and size, with the keys ``clusterer``, ``vertices`` and
        ``seconds``; and the ``exponent`` of the clusterer's times, with ``low`` and ``high`` for
        its 95% interval. Those three are NaN for fewer than four sizes.

    Raises
    ------
    ValueError
        If a clusterer or the family is unknown, or there is no size. An exception in your own
        clusterer passes through unchanged.

    Examples
    --------
    >>> [row["vertices"] for row in scaling(["pairs"], "grid", [100, 400])]
    [100, 400]
    """
    named = [
        (own, Clustering.of(None, clusterer=given)) for own, given in by_name(clusterers).items()
    ]
    sizes = sorted({whole("vertices", size, 1) for size in listed(vertices)})
    if not sizes:
        raise ValueError("give at least one number of vertices")
    depth = Clustering.of(None, ratio=ratio, levels=levels)
    times = _native.scaling(named, family, sizes, depth, whole("seed", seed))
    return [
        {"clusterer": name, "vertices": size, "seconds": seconds}
        | dict(zip(("exponent", "low", "high"), fit))
        for (name, _), (all_seconds, fit) in zip(named, times)
        for size, seconds in zip(sizes, all_seconds)
    ]
