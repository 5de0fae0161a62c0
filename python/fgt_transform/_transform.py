"""Framelet transforms, and the Fourier transforms of their bases."""

import os
from collections.abc import Hashable, Iterable, Mapping
from itertools import accumulate
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arguments import (
    Nodes,
    Path,
    check_type,
    list_choices,
    listed,
    optional_real,
    optional_whole,
    real,
    to_ids,
    whole,
)
from ._arrays import Array, as_rows, check_out, flat, numbers, shaped_like
from ._bands import Bands
from ._chain import Chain, Clustering, graph_of
from ._functions import Design, Gain, masks_of, sampler
from ._graph import Graph
from ._tables import as_signal

if TYPE_CHECKING:
    from scipy.sparse.linalg import LinearOperator

Basis: TypeAlias = str
Domain: TypeAlias = Literal["vertex", "spectral"]


def undecimated_options(
    laplacian: str, tolerance: float | None, degree: int | None, exact: bool
) -> dict[str, Any]:
    """Return the native options of the default undecimated framelets, at this accuracy."""
    check_type("laplacian", laplacian, str)
    return {
        "scales": _native.DEFAULT_SCALES,
        "high_passes": [],
        "band_limited": False,
        "domain": "vertex",
        "laplacian": laplacian,
        "tolerance": optional_real("tolerance", tolerance),
        "degree": optional_whole("degree", degree),
        "exact": bool(exact),
    }


class Transform:
    """A tight framelet transform on a chain: build it once, and apply it often. It is immutable.

    The transform is decimated, so coarser bands have fewer coefficients. *Tight* means that the
    coefficients have the signal's energy, and that the adjoint is the inverse.

    Parameters
    ----------
    chain : Chain
        The graph and its coarser levels.
    bank : str, os.PathLike or callable
        The filter bank, by name, as a file of masks, or as a function ``bank(fine, coarse)`` of two
        neighbouring levels' sizes. That returns a row of length `fine` for each mask, the low pass
        first. The squares must add up to 1, and the low pass must be 0 from index `coarse` on.

        {BANKS}
    basis : str, default "haar"
        The orthonormal basis in which the filters act.

        {BASES}
    high_passes : int or iterable of int, optional
        The number of detail bands on each level: one number for all, or one for each step of the
        chain, finest first. The default is 2. ``"sharp"`` has only 1, and ``"authors"`` at most 3.
    domain : {"vertex", "spectral"}, default "vertex"
        Whether a band has a row for each node of its level, or for each basis vector.
    zeta : float or iterable of float, optional
        Where each crossover from one filter to the next starts, as a share of its interval, at
        least 0 and less than 1. The last value serves all later crossovers. The default is 0.25.
        ``"general"`` takes the first value as its ε, whose default is 0.5.
    smoothness : int, optional
        The order of the smooth step in each crossover, from 1 to 64. The default is 4.
    stop_level : int, default 0
        The level whose approximation is kept whole. Level 0 is the coarsest.

    Raises
    ------
    ValueError
        If a name is unknown or a number is out of range; or if your own masks are malformed, are
        not tight, or come with `high_passes`, `zeta` or `smoothness`.
    OSError
        If a file of masks cannot be read.

    Warns
    -----
    UserWarning
        If a Laplacian basis will take minutes to build.

    See Also
    --------
    Transform.undecimated : Framelets with N coefficients in every band.

    Notes
    -----
    Signals have the shape (N,) or (N, d), and may be complex. Single precision is kept, integers
    become ``float64``, and a C-contiguous array of floats is not copied.

    `decompose`, `reconstruct`, `dft` and `adft` take ``out``, an earlier result to write into
    instead of a new array. It must be writable and C-contiguous, have the result's shape and type,
    and not overlap the input. After an error its content is undefined.

    Examples
    --------
    >>> ring = Graph.from_edges([range(100), np.roll(range(100), 1)])
    >>> transform = Transform(Chain(ring, levels=3), bank="paper")
    >>> transform.bands
    {'v0': 16, 'w0_1': 40, 'w0_2': 40, 'w1_1': 100, 'w1_2': 100}
    >>> transform.decompose(np.ones((100, 3), np.float32))["v0"].dtype
    dtype('float32')
    """

    _core: _native.Transform
    _nodes: Nodes
    _rows: dict[str, slice]
    _coefficient_count: int

    def __init__(
        self,
        chain: Chain,
        bank: Path | Design,
        *,
        basis: Basis = "haar",
        high_passes: int | Iterable[int] | None = None,
        domain: Domain = "vertex",
        zeta: float | Iterable[float] | None = None,
        smoothness: int | None = None,
        stop_level: int = 0,
    ) -> None:
        check_type("chain", chain, Chain)
        if not isinstance(bank, (str, os.PathLike)) and not callable(bank):
            kinds = "a name, such as 'sharp', or a file, or a function of two sizes"
            raise TypeError(f"bank must be {kinds}, not {bank!r}")
        options = {
            "bank": None if callable(bank) else bank,
            "masks": masks_of(bank, chain.sizes) if callable(bank) else [],
            "high_passes": [whole("high_passes", count) for count in listed(high_passes)],
            "domain": domain,
            "zeta": [real("zeta", share) for share in listed(zeta)],
            "smoothness": optional_whole("smoothness", smoothness),
            "stop_level": whole("stop_level", stop_level),
        }
        core = _native.decimated(chain._graph._core, Clustering.of(chain, basis), options)
        self._adopt(core, chain._graph._nodes)

    def _adopt(self, core: _native.Transform, nodes: Nodes) -> None:
        """Hold the native transform, and note which rows of the coefficients each band has."""
        self._core = core
        self._nodes = nodes
        bands = core.bands()
        ends = list(accumulate(rows for _, rows in bands))
        self._rows = {name: slice(end - rows, end) for (name, rows), end in zip(bands, ends)}
        self._coefficient_count = ends[-1]

    @classmethod
    def _wrap(cls, core: _native.Transform, nodes: Nodes) -> "Transform":
        transform = cls.__new__(cls)
        transform._adopt(core, nodes)
        return transform

    @classmethod
    def undecimated(
        cls,
        graph: Graph | Chain,
        *,
        scales: int = _native.DEFAULT_SCALES,
        high_passes: int = _native.DEFAULT_HIGH_PASSES,
        tolerance: float | None = None,
        degree: int | None = None,
        exact: bool = False,
        band_limited: bool = False,
        basis: Basis | None = None,
        domain: Domain = "vertex",
        filters: Iterable[Gain] | None = None,
        laplacian: Literal["combinatorial", "normalised", "normalized"] = "combinatorial",
    ) -> "Transform":
        """Make a transform whose every band has a coefficient at every vertex.

        By default its filters are B-spline framelets of the graph's Laplacian. They are
        approximated by Chebyshev polynomials, so neither a chain nor eigenvectors are needed.

        Parameters
        ----------
        graph : Graph or Chain
            The graph that signals are on. With `band_limited` and without `exact`, the filters act
            in a given chain's basis. Otherwise only the chain's graph is used.
        scales : int, default 4
            The number of scales, from 1 to 32. Each halves the frequencies.
        high_passes : int, default 2
            The number of detail bands on each scale, from 1 to 32.
        tolerance : float, optional
            The polynomials' greatest error in each band, from 1e-14 to 1. The default is 1e-12.
        degree : int, optional
            The polynomials' degree, at most 4096, instead of `tolerance`.
        exact : bool, default False
            Whether to use the Laplacian's eigenvectors instead of polynomials. They take cubic time
            to compute.
        band_limited : bool, default False
            Whether to use band-limited filters instead of B-splines. Without a chain or a `basis`,
            they act on the Laplacian's eigenvectors.
        basis : str, optional
            The basis for band-limited filters, named as for `Transform`. The default on a chain is
            Haar. Naming a basis for a graph builds ``Chain(graph)``.
        domain : {"vertex", "spectral"}, default "vertex"
            Whether a band has a row for each vertex, or for each basis vector. Polynomials have no
            basis, so ``"spectral"`` makes B-splines use the eigenvectors.
        filters : iterable of callable, optional
            Your own functions of the eigenvalue, as for `Filter`, instead of `scales`,
            `high_passes` and `band_limited`. Each is divided by the root of their sum of squares,
            which makes the frame tight. The bands are ``v0``, ``w0_1``, ``w1_1`` and so on.
        laplacian : {"combinatorial", "normalised"}, default "combinatorial"
            D − W, or I − D^(−½) W D^(−½), whose eigenvalues are at most 2.

        Returns
        -------
        Transform
            A transform with ``1 + scales * high_passes`` bands of N rows each, or one for each of
            `filters`.

        Raises
        ------
        ValueError
            If a name is unknown or a number is out of range; or if `tolerance` or `degree` is given
            with the other, with `exact`, with `band_limited` or in the spectral domain. Also if
            all `filters` are 0 at some eigenvalue, or one fails as it would for `Filter`.
        TypeError
            If `filters` is a single function, or holds something else than functions.

        Warns
        -----
        UserWarning
            If a chain or a basis is given but not used, if the polynomials may leave an error above
            1e-9 in a reconstruction, or if the eigenvectors will take minutes.

        Examples
        --------
        >>> ring = Graph.from_edges([range(100), np.roll(range(100), 1)])
        >>> Transform.undecimated(ring, scales=2).coefficient_count
        500
        """
        clustering = Clustering.of(graph, basis)
        graph = graph_of(graph)
        options = undecimated_options(laplacian, tolerance, degree, exact)
        options["domain"] = domain
        if filters is not None:
            defaults = (_native.DEFAULT_SCALES, _native.DEFAULT_HIGH_PASSES, False, None)
            if (scales, high_passes, band_limited, basis) != defaults:
                raise ValueError(
                    "with filters, leave out scales, high_passes, band_limited and basis"
                )
            if not isinstance(filters, Iterable):
                raise TypeError("filters must be a list of functions; for a single one, use Filter")
            core = _native.of_functions(graph._core, sampler(list(filters), True), True, options)
            return cls._wrap(core, graph._nodes)
        options["scales"] = whole("scales", scales)
        options["high_passes"] = [whole("high_passes", high_passes)]
        options["band_limited"] = bool(band_limited)
        return cls._wrap(_native.undecimated(graph._core, clustering, options), graph._nodes)

    @property
    def vertex_count(self) -> int:
        """The number of rows in a signal, N."""
        return len(self._nodes)

    @property
    def coefficient_count(self) -> int:
        """The number of rows in all bands together, K."""
        return self._coefficient_count

    @property
    def nodes(self) -> Nodes:
        """The vertices' names, in the order of a signal's rows."""
        return self._nodes[:]

    @property
    def bands(self) -> dict[str, int]:
        """For each band's name, its number of rows. The order is that of `Bands`."""
        return dict(self._core.bands())

    @property
    def domain(self) -> Domain:
        """What a band's rows stand for: nodes (``"vertex"``) or basis vectors (``"spectral"``)."""
        return "spectral" if self._core.is_spectral() else "vertex"

    @property
    def frame_bounds(self) -> tuple[float, float]:
        """The bounds (A, B) on the coefficients' energy, as multiples of the signal's.

        Their distance from 1 bounds the relative error of a reconstruction. It is only rounding
        error, except for Chebyshev polynomials.
        """
        return self._core.frame_bounds()

    def _apply(self, operation: "_native._Operation", array: Array, out: Array | None) -> Array:
        """Run a native operation on a packed array, into `out` or else a new array."""
        values = flat(array)
        channels = len(values) // len(array)
        if out is None:
            return shaped_like(array, self._core.apply(operation, values, channels, None))
        rows = self._coefficient_count if operation == "decompose" else len(self._nodes)
        self._core.apply(operation, values, channels, flat(np.asarray(check_out(out, array, rows))))
        return out

    def decompose(self, signal: ArrayLike, *, out: Bands | Array | None = None) -> Bands:
        """Split a signal into its framelet coefficients.

        Parameters
        ----------
        signal : array_like or table
            Finite values, real or complex, of the shape (N,) or (N, d). An array's rows are in the
            order of `nodes`, and a table's are matched by their labels.
        out : Bands or numpy.ndarray, optional
            Bands of this transform, or an array of K rows, to write into; see the notes on
            `Transform`. By default there is a new array.

        Returns
        -------
        Bands
            The coefficients, in the signal's precision. This is `out` itself if that is a `Bands`.

        Raises
        ------
        ValueError
            If the signal does not fit the graph or is not finite, if the result overflows, or if
            `out` does not fit.

        Examples
        --------
        >>> path = Graph.from_edges([[0, 1, 2], [1, 2, 3]])
        >>> transform = Transform(Chain.from_labels(path, [[0, 0, 1, 1]]), bank="sharp")
        >>> bands = transform.decompose([1, 3, 6, 8])
        >>> bands
        <Bands of float64: v0 (2,), w0_1 (4,)>
        >>> bands["w0_1"].round(9).tolist()
        [-1.0, 1.0, -1.0, 1.0]
        """
        values = as_signal(signal, self._nodes)
        if not isinstance(out, Bands):
            return Bands(self, self._apply("decompose", values, out))
        if out.transform is not self:
            self._core.check_inverts(out.transform._core)
        self._apply("decompose", values, out.array)
        return out

    def reconstruct(
        self, bands: Mapping[str, ArrayLike] | ArrayLike, *, out: Array | None = None
    ) -> Array:
        """Rebuild a signal from its coefficients: the inverse, and the adjoint, of `decompose`.

        Parameters
        ----------
        bands : Bands, mapping or array_like
            The coefficients: `Bands` of this transform, any mapping from all the bands' names to
            arrays, or one array of the shape (K,) or (K, d).
        out : numpy.ndarray, optional
            An array of N rows to write into; see the notes on `Transform`. By default there is a
            new one.

        Returns
        -------
        numpy.ndarray
            The signal, of the shape (N,) or (N, d), in the coefficients' precision.

        Raises
        ------
        ValueError
            If the coefficients are another transform's, have the wrong names or shapes, or are not
            finite; if the result overflows; or if `out` does not fit.

        Examples
        --------
        >>> path = Graph.from_edges([[0, 1, 2], [1, 2, 3]])
        >>> transform = Transform(Chain.from_labels(path, [[0, 0, 1, 1]]), bank="sharp")
        >>> bands = transform.decompose([1, 3, 6, 8])
        >>> transform.reconstruct(bands).round(9).tolist()
        [1.0, 3.0, 6.0, 8.0]
        >>> transform.reconstruct({"v0": bands["v0"], "w0_1": np.zeros(4)}).round(9).tolist()
        [2.0, 2.0, 7.0, 7.0]
        """
        return self._apply("reconstruct", self._as_array(bands), out)

    def parts(self, bands: Mapping[str, ArrayLike] | ArrayLike) -> dict[str, Array]:
        """Give each band's part of the signal, on the vertices.

        A part is the reconstruction of that band alone, so the parts add up to the signal.

        Parameters
        ----------
        bands : Bands, mapping or array_like
            The coefficients, as for `reconstruct`.

        Returns
        -------
        dict of numpy.ndarray
            For each band's name, an array of the signal's shape and type.

        Raises
        ------
        ValueError
            If the coefficients are not this transform's, or are not finite.

        Examples
        --------
        >>> path = Graph.from_edges([[0, 1, 2], [1, 2, 3]])
        >>> transform = Transform(Chain.from_labels(path, [[0, 0, 1, 1]]), bank="sharp")
        >>> parts = transform.parts(transform.decompose([1, 3, 6, 8]))
        >>> {name: part.round(9).tolist() for name, part in parts.items()}
        {'v0': [2.0, 2.0, 7.0, 7.0], 'w0_1': [-1.0, 1.0, -1.0, 1.0]}
        """
        array = self._as_array(bands)
        values = flat(array).astype(np.float64, copy=False)
        if not np.isfinite(values).all():
            raise ValueError("the coefficients must be finite")
        parts = _native.parts(self._core, values, len(values) // len(array))
        return {name: shaped_like(array, part) for name, part in zip(self._rows, parts)}

    def framelet(self, band: str, node: Hashable) -> Array:
        """Give one framelet: the vector whose product with a signal is one coefficient.

        Parameters
        ----------
        band : str
            The band's name, such as ``"w1_1"``.
        node : int or node
            The coefficient's row in the band, which is a cluster's number as in `Chain.labels`.
            Where the band has a row for each vertex, it is one of `nodes`, or else a number from 0.
            In the spectral domain it is always a number.

        Returns
        -------
        numpy.ndarray
            The framelet's value at each vertex.

        Raises
        ------
        ValueError
            If there is no such band or node.

        Examples
        --------
        >>> path = Graph.from_edges([[0, 1, 2], [1, 2, 3]])
        >>> transform = Transform(Chain.from_labels(path, [[0, 0, 1, 1]]), bank="sharp")
        >>> transform.framelet("w0_1", 0)[:2].round(9).tolist()
        [0.5, -0.5]
        """
        return _native.framelet(self._core, str(band), str(node), to_ids(self._nodes))

    def _as_array(self, bands: Mapping[str, ArrayLike] | ArrayLike) -> Array:
        """Convert coefficients, in any form that `reconstruct` takes, to one checked array."""
        if isinstance(bands, Bands):
            if bands.transform is not self:
                self._core.check_inverts(bands.transform._core)
            bands = bands.array
        elif isinstance(bands, Mapping):
            arrays = {name: numbers(name, band) for name, band in bands.items()}
            bands = np.concatenate(self._in_order(arrays))
        return as_rows("the coefficients", bands, self.coefficient_count)

    def _in_order(self, bands: Mapping[str, Any]) -> list[Any]:
        """Check the bands' names and shapes, and list their arrays or tensors in order."""
        if set(bands) != set(self._rows):
            raise ValueError(f"the bands must be {list(self._rows)}, not {list(bands)}")
        channels = tuple(bands[next(iter(self._rows))].shape[1:])
        for name, rows in self._rows.items():
            shape, needed = tuple(bands[name].shape), (rows.stop - rows.start, *channels)
            if shape != needed:
                raise ValueError(f"the band {name} has the shape {shape}, but needs {needed}")
        return [bands[name] for name in self._rows]

    def dft(self, signal: ArrayLike, *, out: Array | None = None) -> Array:
        """Give a signal's spectrum: its coefficients in the transform's orthonormal basis.

        This is the graph's discrete Fourier transform. It does not depend on the filter bank.

        On a chain the rows go from the coarsest level to the finest, but within a level they go by
        region, and not by frequency. So a row's index is no frequency: to filter a signal by a
        function of the Laplacian's eigenvalue, use `Filter`.

        Parameters
        ----------
        signal : array_like or table
            The values, as for `decompose`.
        out : numpy.ndarray, optional
            An array of N rows to write into; see the notes on `Transform`. By default there is a
            new one.

        Returns
        -------
        numpy.ndarray
            A row for each basis vector, in the signal's shape and precision.

        Raises
        ------
        ValueError
            If the transform uses Chebyshev polynomials, which have no basis; and as for
            `decompose`.

        Examples
        --------
        >>> path = Graph.from_edges([[0, 1, 2], [1, 2, 3]])
        >>> transform = Transform(Chain(path), bank="sharp")
        >>> abs(transform.dft([3, 3, 3, 3])).round(9).tolist()
        [6.0, 0.0, 0.0, 0.0]
        """
        return self._apply("dft", as_signal(signal, self._nodes), out)

    def adft(self, spectrum: ArrayLike, *, out: Array | None = None) -> Array:
        """Rebuild a signal from its spectrum: the inverse, and the adjoint, of `dft`.

        Parameters
        ----------
        spectrum : array_like
            A row for each basis vector, of the shape (N,) or (N, d).
        out : numpy.ndarray, optional
            An array of N rows to write into; see the notes on `Transform`. By default there is a
            new one.

        Returns
        -------
        numpy.ndarray
            The signal, in the spectrum's shape and precision.

        Raises
        ------
        ValueError
            If the transform uses Chebyshev polynomials, which have no basis; if the spectrum has
            the wrong shape or is not finite; if the result overflows; or if `out` does not fit.

        Examples
        --------
        >>> path = Graph.from_edges([[0, 1, 2], [1, 2, 3]])
        >>> transform = Transform(Chain(path), bank="sharp")
        >>> transform.adft(transform.dft([1, 3, 6, 8])).round(9).tolist()
        [1.0, 3.0, 6.0, 8.0]
        """
        return self._apply("adft", as_rows("the spectrum", spectrum, len(self._nodes)), out)

    def operator(self) -> "LinearOperator[np.float64]":
        """Give the decomposition as a linear operator, for SciPy's iterative solvers.

        Returns
        -------
        scipy.sparse.linalg.LinearOperator
            A K × N operator that gives all coefficients as one array. Its adjoint is `reconstruct`.

        Examples
        --------
        >>> from scipy.sparse.linalg import lsqr
        >>> ring = Graph.from_edges([range(100), np.roll(range(100), 1)])
        >>> frame = Transform(Chain(ring), bank="sharp").operator()
        >>> np.allclose(lsqr(frame, frame @ np.arange(100))[0], np.arange(100))
        True
        """
        from scipy.sparse.linalg import LinearOperator

        return LinearOperator(
            (self.coefficient_count, self.vertex_count),
            matvec=self._coefficients,
            matmat=self._coefficients,
            rmatvec=self.reconstruct,
            rmatmat=self.reconstruct,
            dtype=np.float64,
        )

    def _coefficients(self, signal: ArrayLike) -> Array:
        return self.decompose(signal).array

    def __getstate__(self) -> tuple[bytes, Nodes]:
        return self._core.to_bytes(), self._nodes

    def __setstate__(self, state: tuple[bytes, Nodes]) -> None:
        stored, nodes = state
        self._adopt(_native.Transform.from_bytes(stored), nodes)

    def __deepcopy__(self, memo: object) -> "Transform":
        return self

    def __repr__(self) -> str:
        return (
            f"<Transform: {self.vertex_count} vertices, {self.coefficient_count} "
            f"{self.domain} coefficients in {len(self._rows)} bands>"
        )


list_choices(Transform, BANKS=_native.BANKS, BASES=_native.BASES)
