"""A filter that is any function of the Laplacian's eigenvalue."""

from typing import Literal

from numpy.typing import ArrayLike

from . import _native
from ._arguments import Nodes
from ._arrays import Array
from ._chain import Chain, graph_of
from ._functions import Gain, sampler
from ._graph import Graph
from ._tables import as_signal
from ._transform import Transform, undecimated_options


class Filter:
    """A function g of the graph's Laplacian L: plan it once, and apply it often. It is immutable.

    It is approximated by a Chebyshev polynomial, so it needs no eigenvectors, and a signal costs
    one sparse product for each degree. It pickles even if the function does not.

    Parameters
    ----------
    graph : Graph or Chain
        The graph that signals are on. Of a chain, only the graph is used.
    function : callable
        Takes an array of eigenvalues, and returns the real gain at each. It must be finite from 0
        to `Graph.eigenvalue_bound`.
    laplacian : {"combinatorial", "normalised"}, default "combinatorial"
        D − W, or I − D^(−½) W D^(−½), whose eigenvalues are at most 2.
    tolerance : float, optional
        The polynomial's greatest error, from 1e-14 to 1. The default is 1e-12. It is relative to
        the greatest gain if that is below 1, and is never less than 1e-14 of the greatest gain.
    degree : int, optional
        The polynomial's degree, at most 4096, instead of `tolerance`. Its error is not checked.
    exact : bool, default False
        Whether to use the Laplacian's eigenvectors instead of a polynomial. They take cubic time to
        compute, but the function may then have jumps.

    Raises
    ------
    ValueError
        If a gain is complex or not finite, or the gains have the wrong shape; if no polynomial
        meets the tolerance; or if more than one of `tolerance`, `degree` and `exact` is given.

    See Also
    --------
    Transform.undecimated : A tight frame from several such functions.

    Examples
    --------
    >>> import numpy as np
    >>> pair = Graph.from_edges([[0], [1]])
    >>> heat = Filter(pair, lambda x: np.exp(-np.log(2) / 2 * x))
    >>> heat.apply([4, 0]).round(9).tolist()
    [3.0, 1.0]
    """

    # Its only band is the filtered signal. It is not tight, so it is not shown to users.
    _transform: Transform

    def __init__(
        self,
        graph: Graph | Chain,
        function: Gain,
        *,
        laplacian: Literal["combinatorial", "normalised", "normalized"] = "combinatorial",
        tolerance: float | None = None,
        degree: int | None = None,
        exact: bool = False,
    ) -> None:
        graph = graph_of(graph)
        options = undecimated_options(laplacian, tolerance, degree, exact)
        core = _native.of_functions(graph._core, sampler([function], False), False, options)
        self._transform = Transform._wrap(core, graph._nodes)

    @property
    def degree(self) -> int | None:
        """The polynomial's degree, or None for an exact filter."""
        return self._transform._core.degree()

    def apply(self, signal: ArrayLike, *, out: Array | None = None) -> Array:
        """Filter a signal.

        Parameters
        ----------
        signal : array_like or table
            The values, as for `Transform.decompose`.
        out : numpy.ndarray, optional
            An array of N rows to write into; see the notes on `Transform`. By default there is a
            new one.

        Returns
        -------
        numpy.ndarray
            g(L) times the signal, in the order of the graph's nodes and the signal's precision.

        Raises
        ------
        ValueError
            If the signal does not fit the graph or is not finite, if the result overflows, or if
            `out` does not fit.

        Examples
        --------
        >>> path = Graph.from_edges([[0, 1], [1, 2]])
        >>> Filter(path, lambda x: x).apply([1, 3, 4]).round(9).tolist()
        [-2.0, 1.0, 1.0]
        """
        return self._transform._apply("decompose", as_signal(signal, self._transform._nodes), out)

    def __getstate__(self) -> tuple[bytes, Nodes]:
        return self._transform.__getstate__()

    def __setstate__(self, state: tuple[bytes, Nodes]) -> None:
        stored, nodes = state
        self._transform = Transform._wrap(_native.Transform.filter_from_bytes(stored), nodes)

    def __deepcopy__(self, memo: object) -> "Filter":
        return self

    def __repr__(self) -> str:
        accuracy = "exact" if self.degree is None else f"degree {self.degree}"
        return f"<Filter: {self._transform.vertex_count} vertices, {accuracy}>"
