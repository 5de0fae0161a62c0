"""Plans, and the transforms that they run."""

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
from ._graph import Graph
from ._tables import as_signal

if TYPE_CHECKING:
    from scipy.sparse.linalg import LinearOperator

Basis: TypeAlias = Literal[
    "haar", "haar-printed", "haar-authors", "laplacian", "laplacian-printed", "smooth"
]
Domain: TypeAlias = Literal["vertex", "spectral"]


class Transform:
    """A tight framelet system: plan it once, and apply it often. It is immutable.

    `bank` is "sharp", which gives one band for each scale and suits the Haar and smooth bases;
    "paper", "authors" or "general"; or a file of masks. `high_passes` is the number of a level's detail
    bands, 2 by default, or one number for each step of the chain. `zeta` and `smoothness` shape
    the crossovers. Coefficients are indexed by node or by basis vector, as `domain` says, down to
    `stop_level`. The `basis` "smooth" suits smooth signals; a Laplacian one takes cubic time to plan.

    Signals have the shape (N,) or (N, d), and may be complex. Single precision is kept, and a
    contiguous array is not copied. Each transform takes `out`, an earlier result to write into
    instead of a new array; after an error its content is undefined.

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
        bank: Path,
        *,
        basis: Basis = "haar",
        high_passes: int | Iterable[int] | None = None,
        domain: Domain = "vertex",
        zeta: float | Iterable[float] | None = None,
        smoothness: int | None = None,
        stop_level: int = 0,
    ) -> None:
        check_type("chain", chain, Chain)
        if not isinstance(bank, (str, os.PathLike)):
            raise TypeError(f"bank must be a name, such as 'sharp', or a file, not {bank!r}")
        options = {
            "bank": bank,
            "high_passes": [whole("high_passes", count) for count in listed(high_passes)],
            "domain": domain,
            "zeta": [real("zeta", share) for share in listed(zeta)],
            "smoothness": optional_whole("smoothness", smoothness),
            "stop_level": whole("stop_level", stop_level),
        }
        core = _native.decimated(chain._graph._core, Clustering.of(chain, basis), options)
        self._adopt(core, chain._graph._nodes)

    def _adopt(self, core: _native.Transform, nodes: Nodes) -> None:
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
    ) -> "Transform":
        """Framelets whose every band has a value at every vertex.

        They are B-splines of the graph's Laplacian, by Chebyshev polynomials of a `tolerance`
        (1e-12) or a `degree`. `exact`, `band_limited` and the spectral domain use its
        eigenvectors, in cubic time. Given a chain or a `basis`, `band_limited` filters without
        `exact` use that basis; any others warn that they do not.

        >>> ring = Graph.from_edges([range(100), np.roll(range(100), 1)])
        >>> Transform.undecimated(ring, scales=2).coefficient_count
        500
        """
        clustering = Clustering.of(graph, basis)
        graph = graph_of(graph)
        options = {
            "scales": whole("scales", scales),
            "high_passes": [whole("high_passes", high_passes)],
            "tolerance": optional_real("tolerance", tolerance),
            "degree": optional_whole("degree", degree),
            "exact": bool(exact),
            "band_limited": bool(band_limited),
            "domain": domain,
        }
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
        """Each band's number of rows."""
        return dict(self._core.bands())

    @property
    def domain(self) -> Domain:
        """What indexes a band's rows: nodes or basis vectors."""
        return "spectral" if self._core.is_spectral() else "vertex"

    @property
    def frame_bounds(self) -> tuple[float, float]:
        """Their distance from 1 bounds a round trip's relative error."""
        return self._core.frame_bounds()

    def _apply(self, operation: "_native._Operation", array: Array, out: Array | None) -> Array:
        values = flat(array)
        channels = len(values) // len(array)
        if out is None:
            return shaped_like(array, self._core.apply(operation, values, channels, None))
        rows = self._coefficient_count if operation == "decompose" else len(self._nodes)
        self._core.apply(operation, values, channels, flat(np.asarray(check_out(out, array, rows))))
        return out

    def decompose(self, signal: ArrayLike, *, out: Bands | Array | None = None) -> Bands:
        """The framelet coefficients of `signal`. `out` is this transform's `Bands`, or an array."""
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
        """The inverse and the adjoint of `decompose`.

        It takes `Bands`, any mapping with all of their names, or one array of K rows.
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
        """The coefficients in any form that `reconstruct` takes, as one checked array."""
        if isinstance(bands, Bands):
            if bands.transform is not self:
                self._core.check_inverts(bands.transform._core)
            bands = bands.array
        elif isinstance(bands, Mapping):
            arrays = {name: numbers(name, band) for name, band in bands.items()}
            bands = np.concatenate(self._in_order(arrays))
        return as_rows("the coefficients", bands, self.coefficient_count)

    def _in_order(self, bands: Mapping[str, Any]) -> list[Any]:
        """The arrays or tensors of all bands, checked."""
        if set(bands) != set(self._rows):
            raise ValueError(f"the bands must be {list(self._rows)}, not {list(bands)}")
        channels = tuple(bands[next(iter(self._rows))].shape[1:])
        for name, rows in self._rows.items():
            shape, needed = tuple(bands[name].shape), (rows.stop - rows.start, *channels)
            if shape != needed:
                raise ValueError(f"the band {name} has the shape {shape}, but needs {needed}")
        return [bands[name] for name in self._rows]

    def dft(self, signal: ArrayLike, *, out: Array | None = None) -> Array:
        """The coefficients of `signal` in the orthonormal basis, smoothest vector first."""
        return self._apply("dft", as_signal(signal, self._nodes), out)

    def adft(self, spectrum: ArrayLike, *, out: Array | None = None) -> Array:
        """The inverse and the adjoint of `dft`."""
        return self._apply("adft", as_rows("the spectrum", spectrum, len(self._nodes)), out)

    def operator(self) -> "LinearOperator[np.float64]":
        """The decomposition as a K × N operator for SciPy's solvers; its adjoint reconstructs.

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
