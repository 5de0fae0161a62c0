"""Denoising, filling and compression. They compute in double precision."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arguments import Reading, listed, optional_real, whole
from ._arrays import Array, native_signal, shaped_like
from ._chain import Chain, Clusterer, Clustering, graph_of
from ._graph import Graph, as_graph
from ._labelled import Labelled
from ._tables import Joined, values_on
from ._transform import Basis


@dataclass(frozen=True, eq=False)
class Denoised(Labelled):
    """The result of `denoise`."""

    signal: Array
    sigma: float | Array
    """The noise's deviation: one number, or one for each channel; a complex channel is two."""
    sigma_reliable: bool
    """False if roughness may have been taken for noise, or if whole numbers gave σ = 0."""
    variance_removed: float
    filled: int
    """The number of gaps."""
    smooth_share: float = 0.0
    """The smooth basis's mean share in the estimate. The Haar basis has the rest."""


@dataclass(frozen=True, eq=False)
class Filled(Labelled):
    """The result of `fill`."""

    signal: Array
    filled: int
    """The number of gaps."""
    method: str
    shares: dict[str, float]
    """Each method's mean share in the filled values."""
    validation_rmse: float | None
    """The error on given values that were held out, if there were gaps and enough values."""


@dataclass(frozen=True, eq=False)
class Compressed(Labelled):
    """The result of `compress`."""

    signal: Array
    spectrum: Array
    """Zero but for the coefficients kept."""
    kept: int
    """Their number, over all channels."""
    relative_error: float


def with_gaps(
    signal: ArrayLike, graph: Graph, missing: float | Iterable[float] | None, time: bool
) -> Joined:
    """The signal with NaN in each part of each gap."""
    joined = values_on(signal, graph._nodes, Reading(time=bool(time), allows_gaps=True))
    array = joined.array
    is_complex = array.dtype.kind == "c"
    if missing is not None or is_complex:
        gaps = np.isnan(array) | np.isin(array, np.array(listed(missing), array.dtype))
        array = array.copy()
        array[gaps] = complex(np.nan, np.nan) if is_complex else np.nan
    return replace(joined, array=array)


def in_given_steps(given: Joined, all_steps: Array) -> Array:
    """The time steps that the table had, in its order."""
    return all_steps if given.given_steps is None else all_steps.take(given.given_steps, axis=1)


def denoise(
    graph: Graph | Chain,
    signal: ArrayLike,
    *,
    sigma: float | None = None,
    noise: Literal["gaussian", "poisson"] = "gaussian",
    time: bool = False,
    missing: float | Iterable[float] | None = None,
    chains: int = _native.DEFAULT_CHAINS,
    rule: Literal["james-stein", "soft", "hard"] = "james-stein",
    no_wiener: bool = False,
    seed: int = 0,
    clusterer: Clusterer | None = None,
    sizes: Iterable[int] | None = None,
    ratio: float | None = None,
    levels: int | None = None,
    basis: Basis | None = None,
) -> Denoised:
    """Removes noise by shrinking details in the Haar and the smooth basis, on `chains` chains.

    `sigma` is the noise's deviation, estimated by default. With `noise="poisson"` the values are
    counts, and the result is their rates. With `time`, the channels are time steps, as for `fill`.
    Gaps, which NaN, a mask or the value `missing` marks, come back filled. The last five arguments
    replace the denoiser's own chains. A named `basis` is the only one used, as is Haar on a chain
    that is given in place of the graph.

    >>> random = np.random.default_rng(0)
    >>> points = random.random((2000, 2))
    >>> noisy = points[:, 0] + random.normal(0, 0.5, 2000)
    >>> denoised = denoise(Graph.from_points(points), noisy)
    >>> round(denoised.sigma, 1), bool(np.std(denoised.signal - points[:, 0]) < 0.1)
    (0.5, True)
    """
    clustering = Clustering.of(graph, basis, clusterer, sizes, ratio, levels)
    graph = graph_of(graph)
    given = with_gaps(signal, graph, missing, time)
    native = native_signal(given.array, None, given.given_steps)
    options = {
        "sigma": optional_real("sigma", sigma),
        "chains": whole("chains", chains),
        "rule": rule,
        "noise": noise,
        "wiener": not no_wiener,
        "time": bool(time),
        "seed": whole("seed", seed),
    }
    result = _native.denoise(graph._core, native, clustering, options)
    sigmas = result["sigmas"]
    all_steps = shaped_like(given.array, result["signal"])
    return Denoised(
        in_given_steps(given, all_steps),
        float(sigmas[0]) if time or len(sigmas) == 1 else sigmas,
        result["sigma_reliable"],
        result["variance_removed"],
        result["filled"],
        result["smooth_share"],
    )._from_table(given.source, all_steps)


def fill(
    graph: Graph,
    signal: ArrayLike,
    *,
    time: bool = False,
    missing: float | Iterable[float] | None = None,
    seed: int = 0,
) -> Filled:
    """Fills the gaps, which NaN, a mask or the value `missing` marks. Given values stay as they are.

    A gap gets the weighted mean of its neighbours. With `time`, the channels are time steps, and
    several methods are blended by how well they predict values that are held out. A table's times
    place its steps; an array's are equally spaced. The result has a row for each of `graph.nodes`.

    >>> path = Graph.from_edges([[0, 1], [1, 2]], weights=[1, 3])
    >>> fill(path, [0, np.nan, 4]).signal.round(9).tolist()
    [0.0, 3.0, 4.0]
    """
    graph = as_graph(graph)
    given = with_gaps(signal, graph, missing, time)
    native = native_signal(given.array, None, given.given_steps)
    result = _native.fill(graph._core, native, bool(time), whole("seed", seed))
    all_steps = shaped_like(given.array, result["signal"])
    return Filled(
        in_given_steps(given, all_steps),
        result["filled"],
        result["method"],
        dict(result["shares"]),
        result["validation_rmse"],
    )._from_table(given.source, all_steps)


def compress(
    chain: Chain | Graph,
    signal: ArrayLike,
    keep: float = _native.DEFAULT_KEEP,
    *,
    error: float | None = None,
    basis: Basis = "haar",
    seed: int = 0,
) -> Compressed:
    """Approximates each channel by its largest coefficients in the chain's basis.

    It keeps the share `keep` of them or, if `error` is given, the fewest that reach that relative
    error. A graph gets the command's chain, from `seed`: down to one node, which does best.

    >>> path = Graph.from_edges([[0, 1, 2], [1, 2, 3]])
    >>> compress(Chain.from_labels(path, [[0, 0, 1, 1]]), [1, 1, 6, 6], error=1e-9).kept
    2
    """
    clustering = Clustering.of(chain, basis)
    graph = graph_of(chain)
    given = values_on(signal, graph._nodes)
    array = given.array
    budget = [None if keep == _native.DEFAULT_KEEP else keep, error]
    result = _native.compress(
        graph._core, native_signal(array), clustering, budget, whole("seed", seed)
    )
    approximation = shaped_like(array, result["signal"])
    return Compressed(
        approximation,
        shaped_like(array, result["spectrum"]),
        result["kept"],
        result["relative_error"],
    )._from_table(given.source, approximation)
