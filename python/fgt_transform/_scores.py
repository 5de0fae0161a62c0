"""Scores of one chain, and the comparison of clusterers by them."""

from collections.abc import Iterable, Mapping
from typing import Any

from numpy.typing import ArrayLike

from . import _native
from ._arguments import check_type, listed, noticed, whole
from ._arrays import Array, packed, reals
from ._chain import Chain, Clusterer, Clustering
from ._graph import Graph, as_graph
from ._tables import as_signal
from ._transform import Basis

NUMBER_COLUMNS = ("mean", "low", "high", "difference", "difference_low", "difference_high")


def channels_of(signal: ArrayLike | None, graph: Graph) -> list[Array]:
    """Split a real signal into one packed array for each channel. None has no channels."""
    if signal is None:
        return []
    array = reals("the signal", as_signal(signal, graph._nodes))
    return [packed(column) for column in array.reshape(len(array), -1).T]


def score(chain: Chain, signal: ArrayLike | None = None, *, seed: int = 0) -> dict[str, float]:
    """Measure how well a chain clusters its graph, as ``fgt clustering`` does.

    Parameters
    ----------
    chain : Chain
        The chain to measure.
    signal : array_like or table, optional
        Your own real signal, of the shape (N,) or (N, d), whose error becomes ``signal_error``.
    seed : int, default 0
        The seed that draws the test signals.

    Returns
    -------
    dict of float
        The scores by name. These describe the whole chain:

        - ``vertices`` and ``levels``: its numbers of vertices and of levels, the graph included.
        - ``largest_share``: the share of the vertices in the coarsest level's largest cluster.
        - ``smooth_error``, ``piecewise_error`` and ``signal_error``: the mean relative error when
          smooth test signals, piecewise smooth ones, or the channels of `signal` are rebuilt from
          their largest 5% of coefficients in the Haar basis.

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
    return noticed(chain._core.score(channels, whole("seed", seed)))


def by_name(clusterers: Mapping[str, Clusterer] | Iterable[Clusterer]) -> dict[str, Clusterer]:
    """Give each clusterer a distinct name: its key in a mapping, or else its own."""
    if isinstance(clusterers, Mapping):
        pairs = [(str(name), clusterer) for name, clusterer in clusterers.items()]
    else:
        pairs = [(getattr(own, "__name__", str(own)), own) for own in listed(clusterers)]
    named = dict(pairs)
    if not named or any(clusterer is None for clusterer in named.values()):
        raise ValueError("give at least one clusterer, each a spec or a function")
    if len(named) < len(pairs):
        raise ValueError("two clusterers have the same name; give them names in a dict")
    return named


def compare(
    graph: Graph,
    clusterers: Mapping[str, Clusterer] | Iterable[Clusterer],
    signal: ArrayLike | None = None,
    repeats: int = _native.DEFAULT_REPEATS,
    basis: Basis | Iterable[Basis] = "haar",
    *,
    seed: int = 0,
    sizes: Iterable[int] | None = None,
    ratio: float | None = None,
    levels: int | None = None,
    name: str = "graph",
) -> list[dict[str, Any]]:
    """Compare clusterers on a graph over several seeds, as ``fgt clustering`` does.

    Each repeat has a new seed and new test signals, which all clusterers share. Each score's
    difference from that of the first clusterer is taken within a repeat.

    Parameters
    ----------
    graph : Graph
        The graph to cluster.
    clusterers : dict or list
        The clusterers by name, each as for `Chain`. In a list, they go by their own names.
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

    Returns
    -------
    list of dict
        A row for each basis, clusterer and score, ready for ``pandas.DataFrame``. Its keys are
        ``graph``, ``basis``, ``clusterer`` and ``score``; the ``mean``, with ``low`` and ``high``
        for its 95% interval; and the mean ``difference``, with ``difference_low`` and
        ``difference_high``. The scores are those of `score`, and a chain's ``seconds``. The errors
        of signals are in dB, and lower is better. Each interval stands alone, so about one in
        twenty excludes 0 by chance.

    Raises
    ------
    ValueError
        If a clusterer or a basis is unknown, if there is none of either, if two clusterers have the
        same name, if the sizes are impossible, or if the signal does not fit the graph. An
        exception in your own clusterer passes through unchanged.

    Examples
    --------
    >>> import numpy as np
    >>> graph = Graph.from_points(np.random.default_rng(0).random((300, 2)))
    >>> rows = compare(graph, ["matching", "random"])
    >>> rows[-1]["clusterer"], rows[-1]["score"], rows[-1]["difference_low"] > 3
    ('random', 'piecewise_error', True)
    """
    graph = as_graph(graph)
    named = by_name(clusterers)
    sizes = None if sizes is None else listed(sizes)
    clusterings = [Clustering.of(graph, None, own, sizes, ratio, levels) for own in named.values()]
    names, bases = list(named), list(dict.fromkeys(listed(basis)))
    if not bases:
        raise ValueError("give at least one basis")
    options = {
        "names": names,
        "given": channels_of(signal, graph),
        "bases": bases,
        "repeats": whole("repeats", repeats, 1),
        "seed": whole("seed", seed),
    }
    return [
        {"graph": name, "basis": kind, "clusterer": names[place], "score": scored}
        | dict(zip(NUMBER_COLUMNS, numbers))
        for kind, place, scored, numbers in _native.compare(graph._core, clusterings, options)
    ]
