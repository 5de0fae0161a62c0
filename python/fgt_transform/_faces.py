"""The polygons of a mesh."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._arrays import Array, packed, whole_numbers


class Faces(NamedTuple):
    """The corners of all faces in turn, and each face's number of them."""

    corners: NDArray[np.int64]
    sizes: NDArray[np.int64]

    @classmethod
    def of(cls, faces: Any) -> "Faces":
        """Read an array with a row for each face, or a list of faces of any sizes."""
        if isinstance(faces, (list, tuple)) and faces and all(np.ndim(face) == 1 for face in faces):
            corners = whole_numbers("faces", np.concatenate(faces))
            return cls(corners, np.array([len(face) for face in faces], np.int64))
        array = whole_numbers("faces", faces)
        # PyTorch Geometric has a column for each triangle, which would make three huge polygons.
        if array.ndim != 2 or (len(array) == 3 and array.shape[1] > 4):
            raise ValueError(
                f"faces need a row of corners for each polygon, not the shape {array.shape}"
            )
        return cls(array.flatten(), np.full(len(array), array.shape[1], np.int64))

    def listed(self) -> NDArray[np.int64] | list[NDArray[np.int64]]:
        """Invert `of`."""
        if (self.sizes == self.sizes[0]).all():
            return self.corners.reshape(len(self.sizes), -1).copy()
        return np.split(self.corners.copy(), np.cumsum(self.sizes)[:-1])

    def within(self, mask: NDArray[np.bool_]) -> "Faces | None":
        """Keep the faces whose corners are all in `mask`, and renumber those."""
        is_whole = np.logical_and.reduceat(mask[self.corners], np.cumsum(self.sizes) - self.sizes)
        numbers = np.cumsum(mask, dtype=np.int64) - 1
        corners = numbers[self.corners[np.repeat(is_whole, self.sizes)]]
        return Faces(corners, self.sizes[is_whole]) if len(corners) else None

    def mesh(self, points: Array | None) -> _native.Mesh:
        """Make the native mesh. Points in a plane get 0 as their third coordinate."""
        if points is not None:
            points = packed(np.pad(points, [(0, 0), (0, 3 - points.shape[1])])).ravel()
        return _native.Mesh(self.corners, self.sizes, points)
