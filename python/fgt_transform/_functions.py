"""Calling the user's own filters and banks, and checking what they return."""

from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Array, numbers

Gain: TypeAlias = Callable[[Array], ArrayLike]
Design: TypeAlias = Callable[[int, int], ArrayLike]


def sampler(functions: Sequence[Gain], is_frame: bool) -> Callable[[Array], list[Array]]:
    """Return a function that gives the gains of all `functions` at an array of eigenvalues."""
    names = [f"filter {number}" if is_frame else "the filter" for number in range(len(functions))]
    for name, function in zip(names, functions):
        if not callable(function):
            raise TypeError(f"{name} must be a function of the eigenvalue, not {function!r}")
    return lambda eigenvalues: [gains(*named, eigenvalues) for named in zip(names, functions)]


def gains(name: str, function: Gain, eigenvalues: Array) -> Array:
    given = f"an array of {len(eigenvalues)} eigenvalues from 0 to {eigenvalues[-1]:.4g}"
    try:
        # A value that is not finite gets an error of its own, and np.where computes some in vain.
        with np.errstate(all="ignore"):
            result = function(eigenvalues.copy())
    except (TypeError, ValueError) as error:
        if not takes_one_number(function, eigenvalues):
            raise
        way_out = "use NumPy's functions, or wrap it in np.vectorize(function, otypes=[float])"
        raise TypeError(f"{name} must take {given}; {way_out}") from error
    values = numbers(f"the result of {name}", result)
    if values.shape != eigenvalues.shape:
        raise ValueError(
            f"{name} returned the shape {values.shape} for {given}; it must return one gain for "
            "each, so write a constant as np.full_like(x, constant)"
        )
    if values.imag.any():
        index = np.flatnonzero(values.imag)[0]
        raise ValueError(
            f"{name} is complex, {values[index]:.4g}, at the eigenvalue {eigenvalues[index]:.4g}; "
            "make one filter of its real part, and one of its imaginary part"
        )
    return np.ascontiguousarray(values.real, np.float64)


def takes_one_number(function: Callable[[Any], object], eigenvalues: Array) -> bool:
    try:
        function(float(eigenvalues[len(eigenvalues) // 2]))
    except (ArithmeticError, AttributeError, LookupError, TypeError, ValueError):
        return False
    return True


def masks_of(design: Design, sizes: Sequence[int]) -> list[tuple[int, Array]]:
    """Return each step's finer size with its masks, flattened, for `sizes` from finest on."""
    steps = []
    for fine, coarse in pairwise(sizes):
        call = f"bank({fine}, {coarse})"
        rule = f"a row of length {fine} for each mask, the low pass first"
        result = design(fine, coarse)
        if isinstance(result, (list, tuple)) and len({np.shape(row) for row in result}) > 1:
            raise ValueError(f"{call} returned masks of different lengths; it must return {rule}")
        masks = numbers(f"the result of {call}", result)
        if masks.ndim != 2 or masks.shape[1] != fine or len(masks) < 2:
            raise ValueError(
                f"{call} returned the shape {masks.shape}; it must return {rule}, and at least two"
            )
        if masks.imag.any():
            raise ValueError(f"{call} returned complex masks; they must be real")
        steps.append((fine, np.ascontiguousarray(masks.real, np.float64).ravel()))
    return steps
