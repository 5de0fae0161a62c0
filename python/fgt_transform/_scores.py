"""The clustering study's scores of one chain, and its comparison of clusterers."""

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
    if signal is None:
        return []
    array = reals("the signal", as_signal(signal, graph._nodes))
    return [packed(column) for column in array.reshape(len(array), -1).T]


def score(chain: Chain, signal: ArrayLike | None = None, *, seed: int = 0) -> dict[str, float]:
    """The clustering study's scores, by the names of its table's columns.

    They are those of the first coarse level, but for `largest_share` (the coarsest) and the errors
    of signals from their largest 5% of coefficients: `smooth_error`, `piecewise_error` and, for
    your own `signal`, `signal_error`. The `seed` draws the test signals.

    >>> path = Graph.from_edges([[0, 1, 2], [1, 2, 3]], weights=[2, 1, 1])
    >>> score(Chain.from_labels(path, [[0, 0, 1, 1]]))["kept_weight"]
    0.75
    """
    check_type("chain", chain, Chain)
    channels = channels_of(signal, chain._graph)
    return noticed(chain._core.score(channels, whole("seed", seed)))


def by_name(clusterers: Mapping[str, Clusterer] | Iterable[Clusterer]) -> dict[str, Clusterer]:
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
    """Compare clusterers on a graph over several seeds, as `fgt clustering` does.

    Each repeat has a new seed and new test signals, which all clusterers share. Differences are
    taken within a repeat, and are from the first clusterer.

    Parameters
    ----------
    graph : Graph
        The graph to cluster.
    clusterers : dict or list
        The clusterers by name, each as for `Chain`. In a list, they go by their own names.
    signal : array_like or table, optional
        Your own signal, whose error becomes the score ``signal_error``.
    repeats : int
        The number of chains that each clusterer builds. A single one gives no intervals.
    basis : str or list of str
        The basis, or the bases, in which signals are approximated.
    seed : int
        The seed of the first repeat, from which the others are derived.
    sizes, ratio, levels : optional
        The chains' levels, as for `Chain`.
    name : str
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
        If a spec or a basis is unknown, or the signal does not fit the graph. An exception in your
        own clusterer passes through unchanged.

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
