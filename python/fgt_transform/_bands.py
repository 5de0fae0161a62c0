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
    """A decomposed signal: a mapping from the bands' names to views of one array, to edit in place.

    The approximation `v0` comes first, then the details `w{level}_{pass}` from coarse to fine.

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
        """The transform that these belong to."""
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
        """The columns' names, if these came from a file."""
        return self._channel_names

    def copy(self) -> "Bands":
        """Bands of the same transform, with coefficients of their own."""
        return Bands(self._transform, self._array.copy(), self._channel_names)

    def save(self, path: Path) -> None:
        """Writes the `.npz` that `load`, `fgt reconstruct` and `fgt plot` read, in double precision."""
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
