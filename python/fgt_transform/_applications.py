"""Denoising, filling and compression. They compute in double precision."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arguments import listed, real, warn, whole
from ._arrays import Array, as_signal, flat_doubles, shaped_like
from ._chain import Chain, Clusterer, Clustering
from ._graph import Graph, as_graph
from ._transform import Basis

DEFAULT_SHARE = 0.05
TO_THE_ROOT = 2**31


@dataclass(frozen=True, eq=False)
class Denoised:
    """The result of `denoise`."""

    signal: Array
    sigma: float | Array
    """The noise's deviation: one number, or one for each channel; a complex channel is two."""
    sigma_reliable: bool
    """False if roughness may have been taken for noise, so that σ is only an upper bound."""
    variance_removed: float
    filled: int
    """The number of gaps."""


@dataclass(frozen=True, eq=False)
class Filled:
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
class Compressed:
    """The result of `compress`."""

    signal: Array
    spectrum: Array
    """Zero but for the coefficients kept."""
    kept: int
    """Their number, over all channels."""
    relative_error: float


def with_gaps(
    signal: ArrayLike, graph: Graph, missing: float | Iterable[float] | None, time: bool
) -> tuple[Array, int]:
    """The signal with NaN in each part of each gap, and the number of gaps."""
    array = as_signal(signal, graph._nodes)
    is_complex = array.dtype.kind == "c"
    if time and is_complex:
        raise ValueError("time takes real signals; give the real and imaginary part in turn")
    gaps = np.isnan(array)
    if missing is not None or is_complex:
        gaps |= np.isin(array, np.array(listed(missing), array.dtype))
        array = array.copy()
        array[gaps] = complex(np.nan, np.nan) if is_complex else np.nan
    return array, int(np.count_nonzero(gaps))


def warn_of_unreached(gaps: int) -> None:
    if gaps:
        warn(f"gaps in components without any reading got their channel's mean ({gaps})")


def denoise(
    graph: Graph | Chain,
    signal: ArrayLike,
    *,
    sigma: float | None = None,
    time: bool = False,
    missing: float | Iterable[float] | None = None,
    chains: int = 16,
    rule: Literal["james-stein", "soft", "hard"] = "james-stein",
    no_wiener: bool = False,
    seed: int = 0,
    clusterer: Clusterer | None = None,
    sizes: Iterable[int] | None = None,
    ratio: float | None = None,
    levels: int | None = None,
    basis: Basis | None = None,
) -> Denoised:
    """Removes white noise by shrinking detail coefficients, averaged over `chains` chains.

    `sigma` is the noise's deviation, estimated by default. With `time`, the channels are equally
    spaced time steps. Gaps, which NaN, a mask or the value `missing` marks, come back filled. The
    last five arguments replace the denoiser's own chains, as does a chain in place of the graph.

    >>> random = np.random.default_rng(0)
    >>> points = random.random((2000, 2))
    >>> noisy = points[:, 0] + random.normal(0, 0.5, 2000)
    >>> denoised = denoise(Graph.from_points(points), noisy)
    >>> round(denoised.sigma, 1), bool(np.std(denoised.signal - points[:, 0]) < 0.1)
    (0.5, True)
    """
    chain = graph._core if isinstance(graph, Chain) else None
    graph = graph._graph if isinstance(graph, Chain) else as_graph(graph)
    array, gaps = with_gaps(signal, graph, missing, time)
    if chain and any(option is not None for option in (clusterer, sizes, ratio, levels)):
        raise ValueError("a chain fixes its own clusterer and levels")
    clustering = None
    if any(option is not None for option in (clusterer, sizes, ratio, levels, basis)):
        depth = TO_THE_ROOT if sizes is None and levels is None else levels
        backend = "matching" if clusterer is None else clusterer
        clustering = Clustering.of(backend, sizes, ratio, depth)
    options = {
        "sigma": None if sigma is None else real("sigma", sigma),
        "chains": 1 if chain else whole("chains", chains),
        "rule": rule,
        "wiener": not no_wiener,
        "time": bool(time),
        "seed": whole("seed", seed),
        "chain": chain,
        "clustering": clustering,
        "basis": basis or "haar",
    }
    values = flat_doubles(array)
    result = _native.denoise(graph._core, values, len(values) // len(array), options)
    warn_of_unreached(result["unreached"])
    if not result["sigma_reliable"]:
        warn(
            "roughness cannot be told from noise, so σ is only an upper bound and signal may be "
            f"lost: {result['variance_removed']:.1%} of the variance was removed; give the "
            "noise's deviation as sigma"
        )
    sigmas = result["sigmas"]
    return Denoised(
        shaped_like(array, result["signal"]),
        float(sigmas[0]) if time or len(sigmas) == 1 else sigmas,
        result["sigma_reliable"],
        result["variance_removed"],
        gaps,
    )


def fill(
    graph: Graph,
    signal: ArrayLike,
    *,
    time: bool = False,
    missing: float | Iterable[float] | None = None,
    seed: int = 0,
) -> Filled:
    """Fills the gaps, which NaN, a mask or the value `missing` marks. Given values stay as they are.

    A gap gets the weighted mean of its neighbours. With `time`, the channels are equally spaced
    time steps, and several methods are blended by how well they predict values that are held out.

    >>> path = Graph.from_edges([[0, 1], [1, 2]], weights=[1, 3])
    >>> fill(path, [0, np.nan, 4]).signal.round(9).tolist()
    [0.0, 3.0, 4.0]
    """
    graph = as_graph(graph)
    array, gaps = with_gaps(signal, graph, missing, time)
    values = flat_doubles(array)
    channels = len(values) // len(array)
    result = _native.fill(graph._core, values, channels, bool(time), whole("seed", seed))
    warn_of_unreached(result["unreached"])
    return Filled(
        shaped_like(array, result["signal"]),
        gaps,
        result["method"],
        dict(result["shares"]),
        result["validation_rmse"],
    )


def compress(
    chain: Chain | Graph,
    signal: ArrayLike,
    keep: float = DEFAULT_SHARE,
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
    if error is not None and keep != DEFAULT_SHARE:
        raise ValueError("give keep or error, but not both")
    if not isinstance(chain, Chain):
        chain = Chain(chain, seed=seed, levels=TO_THE_ROOT)
    array = as_signal(signal, chain._graph._nodes)
    values = flat_doubles(array)
    result = _native.compress(chain._core, values, len(values) // len(array), keep, error, basis)
    return Compressed(
        shaped_like(array, result["signal"]),
        shaped_like(array, result["spectrum"]),
        result["kept"],
        result["relative_error"],
    )
