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
    """The result of `denoise`.

    Attributes
    ----------
    signal : numpy.ndarray
        The estimate of the clean signal, without gaps, and with a row for each of the graph's
        nodes.
    sigma : float or numpy.ndarray
        The noise's standard deviation σ, as given or as estimated. It is one number for a single
        channel or for time steps, and otherwise one for each channel. A complex channel counts as
        two.
    sigma_reliable : bool
        False if the estimate of σ is in doubt: either the signal's own fine detail may have been
        taken for noise, or the values are whole numbers and σ came out as about 0.
    variance_removed : float
        The sum of the squares of what was removed, as a share of the input's sum of squares about
        its channels' means.
    filled : int
        The number of gaps that were filled.
    smooth_share : float
        The smooth basis's share in the estimate, from 0 to 1, as a mean over the channels. The Haar
        basis has the rest.

    Examples
    --------
    >>> points = np.random.default_rng(0).random((200, 2))
    >>> denoised = denoise(Graph.from_points(points), points, sigma=0.1)
    >>> denoised.signal.shape, denoised.sigma.tolist(), denoised.filled
    ((200, 2), [0.1, 0.1], 0)
    """

    signal: Array
    sigma: float | Array
    sigma_reliable: bool
    variance_removed: float
    filled: int
    smooth_share: float = 0.0


@dataclass(frozen=True, eq=False)
class Filled(Labelled):
    """The result of `fill`.

    Attributes
    ----------
    signal : numpy.ndarray
        The signal without gaps, with a row for each of the graph's nodes.
    filled : int
        The number of gaps that were filled.
    method : str
        The name of the one method that was used, such as ``"harmonic"``. It is ``"blend"`` for
        several methods, and ``"none"`` if there was no gap.
    shares : dict of float
        For each method's name, its mean share in the filled values.
    validation_rmse : float or None
        The root mean square error on given values that were held out. It is None if there were no
        gaps, or too few values.

    Examples
    --------
    >>> filled = fill(Graph.from_edges([[0, 1], [1, 2]]), [0, np.nan, 4])
    >>> filled.filled, filled.method, filled.shares
    (1, 'harmonic', {'harmonic': 1.0})
    """

    signal: Array
    filled: int
    method: str
    shares: dict[str, float]
    validation_rmse: float | None


@dataclass(frozen=True, eq=False)
class Compressed(Labelled):
    """The result of `compress`.

    Attributes
    ----------
    signal : numpy.ndarray
        The approximation, with a row for each of the graph's nodes.
    spectrum : numpy.ndarray
        Its coefficients in the basis, of the same shape. All but those that were kept are zero.
    kept : int
        The number of coefficients that were kept, in all channels together.
    relative_error : float
        The norm of the approximation's error over that of the signal, in all channels together.

    Examples
    --------
    >>> path = Graph.from_edges([[0, 1, 2], [1, 2, 3]])
    >>> compressed = compress(path, [1, 1, 7, 7], keep=0.25)
    >>> compressed.signal.round(9).tolist(), round(compressed.relative_error, 9)
    ([4.0, 4.0, 4.0, 4.0], 0.6)
    """

    signal: Array
    spectrum: Array
    kept: int
    relative_error: float


def with_gaps(
    signal: ArrayLike, graph: Graph, missing: float | Iterable[float] | None, time: bool
) -> Joined:
    """Return the signal with NaN in each gap, and in both parts of a complex one."""
    joined = values_on(signal, graph._nodes, Reading(time=bool(time), allows_gaps=True))
    array = joined.array
    is_complex = array.dtype.kind == "c"
    if missing is not None or is_complex:
        gaps = np.isnan(array) | np.isin(array, np.array(listed(missing), array.dtype))
        array = array.copy()
        array[gaps] = complex(np.nan, np.nan) if is_complex else np.nan
    return replace(joined, array=array)


def in_given_steps(given: Joined, all_steps: Array) -> Array:
    """Select the time steps that the user's table had, in that table's order."""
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
    guided: bool = False,
    seed: int = 0,
    clusterer: Clusterer | None = None,
    sizes: Iterable[int] | None = None,
    ratio: float | None = None,
    levels: int | None = None,
    basis: Basis | None = None,
    complete: bool = False,
    plain_weights: bool = False,
) -> Denoised:
    """Remove white noise from a signal by shrinking its detail coefficients.

    The signal is decomposed on several chains, in the Haar and the smooth basis, and the estimates
    are averaged. Each band's threshold minimises Stein's unbiased estimate of the risk. An
    empirical Wiener filter then refines the result.

    Parameters
    ----------
    graph : Graph or Chain
        The graph that the signal is on. A chain is used as the only one, with the Haar basis unless
        `basis` names another.
    signal : array_like or table
        The noisy values, of the shape (N,) or (N, d). NaN or a mask marks a gap, which comes back
        filled.
    sigma : float, optional
        The noise's standard deviation. By default it is estimated from the finest details, or is 1
        for Poisson noise.
    noise : {"gaussian", "poisson"}, default "gaussian"
        The kind of noise. With ``"poisson"`` the values are counts, and the result is their rates.
        `sigma` then refers to the counts after Anscombe's transform.
    time : bool, default False
        Whether the channels are time steps, as for `fill`. They are then denoised together, with
        one `sigma`; otherwise each is denoised alone.
    missing : float or iterable of float, optional
        Further values that mark a gap, such as -9999.
    chains : int, default 16
        The number of chains to average over. The time taken is proportional to it.
    rule : {"james-stein", "soft", "hard"}, default "james-stein"
        How a coefficient c is shrunk at the threshold t: to c·max(0, 1 − t²/c²), towards 0 by t, or
        to 0 unless it exceeds t in size.
    no_wiener : bool, default False
        Whether to leave out the Wiener filter.
    guided : bool, default False
        Whether to denoise a second time, on chains that follow the first estimate's jumps. It takes
        twice as long, and gains several dB on a signal with jumps, but can lose 1 dB on others.
    seed : int, default 0
        The seed of all random choices, such as the chains.
    clusterer : str or callable, optional
        The clusterer, as for `Chain`. Giving this or any later argument replaces the denoiser's own
        chains with ones that are built as `Chain` builds them, by default with ``"matching"``.
    sizes : iterable of int, optional
        The sizes of the chains' coarse levels, as for `Chain`.
    ratio : float, optional
        The share of the nodes that each level keeps, as for `Chain`.
    levels : int, optional
        The greatest number of levels, the graph included. By default the chains go down to one
        node.
    basis : str, optional
        The only basis to use, named as for `Transform`. By default Haar and smooth are mixed.
    complete : bool, default False
        Whether to add the levels that the chains lack, as for `Chain`.
    plain_weights : bool, default False
        Whether a function gets the coarse weights as plain sums, as for `Chain`.

    Returns
    -------
    Denoised
        The estimate as ``signal``, with the noise level and other findings.

    Raises
    ------
    ValueError
        If the signal does not fit the graph, holds an infinity, or has no value at all in a channel
        that is not a time step; if counts are negative or time steps are complex; if there are gaps
        and a Laplacian basis, without `time`; or if an option is out of range or conflicts with
        another, as `clusterer` does with a given chain.

    Warns
    -----
    UserWarning
        If the estimate of `sigma` is in doubt, if counts are not whole, if a value looks like a
        marker of gaps, or if gaps lie in a component of the graph that has no values.

    See Also
    --------
    fill : Fill the gaps, and leave the given values as they are.

    Examples
    --------
    >>> random = np.random.default_rng(0)
    >>> points = random.random((2000, 2))
    >>> noisy = points[:, 0] + random.normal(0, 0.5, 2000)
    >>> denoised = denoise(Graph.from_points(points), noisy)
    >>> round(denoised.sigma, 1), bool(np.std(denoised.signal - points[:, 0]) < 0.1)
    (0.5, True)
    """
    clustering = Clustering.of(
        graph, basis, clusterer, sizes, ratio, levels, complete, plain_weights
    )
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
        "guided": bool(guided),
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
    """Fill the gaps in a signal, and leave its given values as they are.

    A gap gets the weighted mean of its neighbours' values, which is harmonic interpolation. For
    time steps, several methods are blended by how well they predict given values that are held out.

    Parameters
    ----------
    graph : Graph
        The graph that the signal is on.
    signal : array_like or table
        The values, of the shape (N,) or (N, d). NaN or a mask marks a gap. So does a vertex that a
        table lacks.
    time : bool, default False
        Whether the channels are time steps. A table's steps are placed by their times, and an
        array's are equally spaced. Otherwise each channel is filled alone.
    missing : float or iterable of float, optional
        Further values that mark a gap, such as -9999.
    seed : int, default 0
        The seed that draws the values that are held out.

    Returns
    -------
    Filled
        The whole signal as ``signal``, with the methods that were used and an estimate of their
        error.

    Raises
    ------
    ValueError
        If the signal does not fit the graph, holds an infinity, or has no value at all in a channel
        that is not a time step; or if time steps are complex.

    Warns
    -----
    UserWarning
        If a value looks like a marker of gaps; if gaps lie in a component of the graph that has no
        values, and so get their channel's mean; or if the estimate of the error is uncertain, or
        does not cover values that were extrapolated or clipped.

    See Also
    --------
    denoise : Fill the gaps, and remove noise from the given values too.

    Examples
    --------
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
    """Approximate each channel of a signal by its largest coefficients in a chain's basis.

    Parameters
    ----------
    chain : Chain or Graph
        The chain that the basis is built on. A graph is clustered by ``"matching"`` down to one
        node, since that depth compresses best.
    signal : array_like or table
        The values, of the shape (N,) or (N, d), without gaps.
    keep : float, default 0.05
        The share of each channel's coefficients to keep, from 0 to 1. Any share above 0 keeps at
        least one.
    error : float, optional
        A relative error, from 0 to 1, to use instead of `keep`. Each channel keeps the fewest
        coefficients that reach it.
    basis : str, default "haar"
        The orthonormal basis, named as for `Transform`.
    seed : int, default 0
        The seed of the chain that is built for a graph.

    Returns
    -------
    Compressed
        The approximation as ``signal``, with its spectrum and its error.

    Raises
    ------
    ValueError
        If the signal does not fit the graph or is not finite, if the basis is unknown, if `keep` or
        `error` is out of range, or if `error` is given and `keep` is not its default.

    Examples
    --------
    >>> path = Graph.from_edges([[0, 1, 2], [1, 2, 3]])
    >>> compress(Chain.from_labels(path, [[0, 0, 1, 1]]), [1, 1, 6, 6], error=1e-9).kept
    2
    """
    clustering = Clustering.of(chain, basis)
    graph = graph_of(chain)
    given = values_on(signal, graph._nodes)
    array = given.array
    # The native module refuses `keep` beside `error`, so the default must count as not given.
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
