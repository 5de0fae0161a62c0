"""A decomposed signal."""

from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arguments import Path, to_ids
from ._arrays import Array, native_signal, packed

if TYPE_CHECKING:
    from ._transform import Transform


class Bands(Mapping[str, Array]):
    """A decomposed signal: a mapping from the bands' names to their coefficients.

    The approximation ``v0`` comes first, and then the details ``w{level}_{pass}`` from coarse to
    fine. Levels count from 0, and each level's high-pass filters from 1. Every band is a view of
    one array, so it can be edited in place or assigned to.

    Bands usually come from `Transform.decompose` or `load`.

    Parameters
    ----------
    transform : Transform
        The transform that the coefficients belong to.
    array : numpy.ndarray
        All coefficients, band after band, of the shape (K,) or (K, d). It is not copied.
    channel_names : sequence of str, optional
        A name for each column, which `save` stores.

    Examples
    --------
    >>> from fgt_transform import Chain, Graph, Transform
    >>> path = Graph.from_edges([[0, 1, 2], [1, 2, 3]])
    >>> transform = Transform(Chain.from_labels(path, [[0, 0, 1, 1]]), bank="sharp")
    >>> bands = transform.decompose([1, 3, 6, 8])
    >>> bands["w0_1"][:] = 0
    >>> transform.reconstruct(bands).round(12).tolist()
    [2.0, 2.0, 7.0, 7.0]
    """

    def __init__(
        self, transform: "Transform", array: Array, channel_names: Sequence[str] | None = None
    ) -> None:
        self._transform = transform
        self._array = array
        self._channel_names = channel_names

    @property
    def transform(self) -> "Transform":
        """The transform that these bands belong to."""
        return self._transform

    @property
    def array(self) -> Array:
        """All coefficients, band after band, of the shape (K,) or (K, d)."""
        return self._array

    @array.setter
    def array(self, values: ArrayLike) -> None:
        np.copyto(self._array, values)

    @property
    def channel_names(self) -> Sequence[str] | None:
        """The columns' names, if these bands came from a file or were given names; else None."""
        return self._channel_names

    def copy(self) -> "Bands":
        """Copy the coefficients, so that they can be edited without changing these.

        Returns
        -------
        Bands
            Bands of the same transform, with an array of their own.

        Examples
        --------
        >>> from fgt_transform import Chain, Graph, Transform
        >>> path = Graph.from_edges([[0, 1, 2], [1, 2, 3]])
        >>> bands = Transform(Chain(path), bank="sharp").decompose([1, 3, 6, 8])
        >>> edited = bands.copy()
        >>> edited["v0"] = 0
        >>> edited == bands
        False
        """
        return Bands(self._transform, self._array.copy(), self._channel_names)

    def save(self, path: Path) -> None:
        """Write the coefficients, in double precision, and their transform to one file.

        `load`, ``fgt reconstruct`` and ``fgt plot`` read it, and `numpy.load` opens it too.

        Parameters
        ----------
        path : str or os.PathLike
            The ``.npz`` file to write. An existing file is replaced.

        Raises
        ------
        OSError
            If the file cannot be written.
        ValueError
            If the extension is that of another format.

        Examples
        --------
        >>> import tempfile
        >>> from fgt_transform import Chain, Graph, Transform, load
        >>> path = Graph.from_edges([[0, 1, 2], [1, 2, 3]])
        >>> bands = Transform(Chain(path), bank="sharp").decompose([1, 3, 6, 8])
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     bands.save(f"{folder}/bands.npz")
        ...     _, loaded = load(f"{folder}/bands.npz")
        >>> loaded == bands
        True
        """
        table = native_signal(packed(self._array), self._channel_names)
        _native.save_bands(path, self._transform._core, table, to_ids(self._transform._nodes))

    def __getitem__(self, name: str) -> Array:
        return self._array[self._transform._rows[name]]

    def __setitem__(self, name: str, values: ArrayLike) -> None:
        np.copyto(self[name], values)

    def __iter__(self) -> Iterator[str]:
        return iter(self._transform._rows)

    def __len__(self) -> int:
        return len(self._transform._rows)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Mapping):
            return NotImplemented
        return set(self) == set(other) and all(np.array_equal(self[k], other[k]) for k in self)

    def __repr__(self) -> str:
        shapes = ", ".join(f"{name} {band.shape}" for name, band in self.items())
        return f"<Bands of {self._array.dtype}: {shapes}>"
