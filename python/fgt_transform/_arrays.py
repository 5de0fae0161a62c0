"""Converting users' arrays to the flat ones that the native module takes, and back.

An array is *packed* if it is C-contiguous and aligned, so that Rust can read it as a slice.
"""

from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native

Array: TypeAlias = NDArray[Any]

# For each supported type, the type of its real part.
REAL_PARTS: dict[np.dtype[Any], np.dtype[Any]] = {
    np.dtype(kind): np.finfo(kind).dtype
    for kind in (np.float64, np.float32, np.complex128, np.complex64)
}


def numbers(name: str, values: ArrayLike) -> Array:
    """Return `values` as real or complex floats of single or double precision, NaN where masked."""
    if type(values) is np.ndarray and values.dtype in REAL_PARTS:
        return values
    try:
        return converted(name, values)
    except (OverflowError, RuntimeError) as error:
        raise TypeError(f"{name} cannot be read as numbers: {error}") from error


def with_masks(values: Any) -> Any:
    """Return `values` in a form that keeps their masks, which `np.asarray` would drop."""
    if hasattr(values, "set_auto_mask"):
        # A variable of a netCDF file gives its mask only when it is sliced.
        return values[...]
    if isinstance(values, (list, tuple)) and any(map(has_mask, values)):
        return np.ma.stack([np.ma.asarray(with_masks(row)) for row in values])
    return values


def has_mask(value: object) -> bool:
    return isinstance(value, np.ma.MaskedArray) or hasattr(value, "set_auto_mask")


def converted(name: str, values: Any) -> Array:
    """Do the work of `numbers` for anything but a plain array of a supported type."""
    if hasattr(values, "toarray"):
        raise TypeError(f"{name} must be dense; convert it with .toarray()")
    values = with_masks(values)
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
    """Return `array` if it is C-contiguous and aligned, and else a copy that is."""
    flags = array.flags
    return array if flags.c_contiguous and flags.aligned else array.copy(order="C")


def as_rows(name: str, values: ArrayLike, rows: int) -> Array:
    """Return `values` as a packed array of the shape (rows,) or (rows, d)."""
    array = numbers(name, values)
    if array.ndim not in (1, 2) or len(array) != rows or array.size == 0:
        hint = "; transpose it" if array.ndim == 2 and array.shape[1] == rows else ""
        raise ValueError(
            f"{name} must have the shape ({rows},) or ({rows}, d), not {array.shape}{hint}"
        )
    return packed(array)


def flat(array: Array) -> Array:
    """View a packed array in one dimension, with each complex value as two real ones."""
    values = array.ravel()
    return values.view(REAL_PARTS[array.dtype]) if array.dtype.kind == "c" else values


def native_signal(
    array: Array, names: Sequence[str] | None = None, given_steps: list[int] | None = None
) -> "_native._Signal":
    """Convert a packed array to the tuple that the native module takes, in double precision."""
    columns = array.shape[1] if array.ndim == 2 else None
    return (
        flat(array).astype(np.float64, copy=False),
        columns,
        array.dtype.kind == "c",
        names,
        given_steps,
    )


def to_array(table: "_native._FlatSignal") -> Array:
    """Convert a signal from the native module to an array. This inverts `native_signal`."""
    values, columns, is_complex, _, _ = table
    array = values.view(np.complex128) if is_complex else values
    return array if columns is None else array.reshape(-1, columns)


def shaped_like(like: Array, values: Array) -> Array:
    """Give flat `values` the type and the columns of `like`. This inverts `flat`."""
    if values.dtype != like.dtype:
        try:
            with np.errstate(over="raise"):
                values = values.astype(REAL_PARTS[like.dtype], copy=False).view(like.dtype)
        except FloatingPointError:
            raise ValueError("the result overflows; scale the values down") from None
    return values if like.ndim == 1 else values.reshape(-1, like.shape[1])


def reals(name: str, values: ArrayLike) -> Array:
    """Return `values` as a packed array of real numbers in double precision."""
    array = numbers(name, values)
    if array.dtype.kind == "c":
        raise TypeError(f"{name} must be real, not complex")
    return packed(array.astype(np.float64, copy=False))


def whole_numbers(name: str, values: ArrayLike) -> NDArray[np.int64]:
    """Return `values` as a packed array of 64-bit integers, if none of them changes by that."""
    array = np.asarray(values)
    if array.dtype.kind not in "iuf":
        raise TypeError(f"{name} must hold whole numbers, not {array.dtype}")
    with np.errstate(invalid="ignore"):
        integers = array.astype(np.int64, copy=False)
    if array.dtype.kind != "i" and (wrong := array[integers != array]).size:
        raise ValueError(f"{name} must hold whole numbers, not {wrong[0]}")
    return packed(integers)


def check_out(out: object, given: Array, rows: int) -> Array:
    """Return `out` if it can hold a result with `rows` rows and the columns and type of `given`."""
    if not isinstance(out, np.ndarray) or isinstance(out, np.ma.MaskedArray):
        raise TypeError(f"out must be a plain NumPy array, not {type(out).__name__}")
    shape = (rows, *given.shape[1:])
    if (out.shape, out.dtype) != (shape, given.dtype):
        raise ValueError(
            f"out must have the shape {shape} and the type {given.dtype}, "
            f"not {out.shape} and {out.dtype}"
        )
    if packed(out) is not out or not out.flags.writeable:
        raise ValueError("out must be writable and C-contiguous")
    if np.may_share_memory(out, given):
        raise ValueError("out must not overlap the input, since no transform works in place")
    return out
