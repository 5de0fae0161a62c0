"""Users' arrays as the flat ones of the native module, and back."""

import sys
from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._arguments import Nodes

Array: TypeAlias = NDArray[Any]

REAL_PARTS: dict[np.dtype[Any], np.dtype[Any]] = {
    np.dtype(kind): np.finfo(kind).dtype
    for kind in (np.float64, np.float32, np.complex128, np.complex64)
}


def numbers(name: str, values: ArrayLike) -> Array:
    """`values` in single or double precision, real or complex. Masked values become NaN."""
    if type(values) is np.ndarray and values.dtype in REAL_PARTS:
        return values
    try:
        return converted(name, values)
    except (OverflowError, RuntimeError) as error:
        raise TypeError(f"{name} cannot be read as numbers: {error}") from error


def converted(name: str, values: ArrayLike) -> Array:
    array = np.asarray(values)
    kind, size = array.dtype.kind, array.dtype.itemsize
    if kind not in "biufcO" or (kind == "O" and array.ndim == 0):
        found = type(values).__name__ if kind == "O" else array.dtype
        raise TypeError(f"{name} must be an array of numbers, not {found}")
    if kind == "O" and hasattr(values, "isna"):
        array = np.where(np.asarray(values.isna()), np.nan, array)
    if kind == "c":
        array = array.astype(np.complex64 if size <= 8 else np.complex128, copy=False)
    else:
        array = array.astype(np.float32 if kind == "f" and size <= 4 else np.float64, copy=False)
    return np.where(values.mask, np.nan, array) if isinstance(values, np.ma.MaskedArray) else array


def packed(array: Array) -> Array:
    """Row-major and aligned; the same array if it is so already."""
    flags = array.flags
    return array if flags.c_contiguous and flags.aligned else array.copy(order="C")


def as_rows(name: str, values: ArrayLike, rows: int) -> Array:
    """`values` as a packed array of the shape (rows,) or (rows, d)."""
    array = numbers(name, values)
    if array.ndim not in (1, 2) or len(array) != rows or array.size == 0:
        hint = "; transpose it" if array.ndim == 2 and array.shape[1] == rows else ""
        raise ValueError(
            f"{name} must have the shape ({rows},) or ({rows}, d), not {array.shape}{hint}"
        )
    return packed(array)


def as_signal(values: ArrayLike, nodes: Nodes) -> Array:
    return as_rows("the signal", check_order(values, nodes), len(nodes))


def check_order(values: Any, nodes: Nodes) -> Any:
    """Refuses a pandas table whose index puts a node in another row than the graph does."""
    if type(values) is np.ndarray or not is_table(values):
        return values
    labels = [plain(label) for label in values.index]
    rows = {plain(node): row for row, node in enumerate(nodes)}
    only_counts = labels == [str(row) for row in range(len(labels))] and set(labels) != set(rows)
    if labels == [plain(node) for node in nodes] or only_counts:
        return values
    if any(rows.get(label, row) != row for row, label in enumerate(labels)):
        raise ValueError(
            "the table's index lists the graph's nodes in another order; give "
            "table.loc[graph.nodes], or table.to_numpy() to take its rows as they are"
        )
    return values


def plain(name: object) -> str:
    return str(name).strip().casefold().removesuffix(".0")


def is_table(values: object) -> bool:
    pandas = sys.modules.get("pandas")
    return pandas is not None and isinstance(values, (pandas.Series, pandas.DataFrame))


def flat(array: Array) -> Array:
    """A view of a packed array in one dimension, in which a complex value is two real ones."""
    values = array.ravel()
    return values.view(REAL_PARTS[array.dtype]) if array.dtype.kind == "c" else values


def native_signal(array: Array, names: Sequence[str] | None = None) -> "_native._Signal":
    """A packed array as the native module takes a signal, in double precision."""
    columns = array.shape[1] if array.ndim == 2 else None
    return flat(array).astype(np.float64, copy=False), columns, array.dtype.kind == "c", names


def shaped_like(like: Array, values: Array) -> Array:
    """The inverse of `flat`, for any number of rows."""
    if values.dtype != like.dtype:
        values = values.astype(REAL_PARTS[like.dtype], copy=False).view(like.dtype)
    return values if like.ndim == 1 else values.reshape(-1, like.shape[1])


def reals(name: str, values: ArrayLike) -> Array:
    array = numbers(name, values)
    if array.dtype.kind == "c":
        raise TypeError(f"{name} must be real, not complex")
    return packed(array.astype(np.float64, copy=False))


def whole_numbers(name: str, values: ArrayLike) -> NDArray[np.int64]:
    array = np.asarray(values)
    if array.dtype.kind not in "iuf":
        raise TypeError(f"{name} must hold whole numbers, not {array.dtype}")
    with np.errstate(invalid="ignore"):
        integers = array.astype(np.int64, copy=False)
    if array.dtype.kind != "i" and (wrong := array[integers != array]).size:
        raise ValueError(f"{name} must hold whole numbers, not {wrong[0]}")
    return packed(integers)
