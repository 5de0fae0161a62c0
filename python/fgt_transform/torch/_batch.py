"""From a batch in PyTorch Geometric's form to a plan for each of its graphs."""

from collections import deque
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NoReturn

import numpy as np
import torch
from torch import Tensor

from .._arrays import Array, reals, whole_numbers
from ._functional import Group, check_tensor

# Pickled layers look for `Design` in this module, so it must stay importable from here.
from ._plans import PLANS, Design, Plan


@dataclass(frozen=True, eq=False)
class Batch:
    """The planned graphs of a batch."""

    numbers: Array
    """Each graph's number in the batch."""
    plans: list[Plan]

    @cached_property
    def group(self) -> Group:
        return Group([plan.transform for plan in self.plans])

    @cached_property
    def sizes(self) -> Array:
        return np.array([plan.transform.vertex_count for plan in self.plans])

    @cached_property
    def places(self) -> Array:
        """For each row of the batch's spectrum, its number within its own graph's."""
        places: Array = np.arange(self.sizes.sum()) - np.repeat(starts_of(self.sizes), self.sizes)
        return places

    @cached_property
    def squared_filters(self) -> Array:
        """The graphs' squared filters side by side. A small graph's missing bands are zeros."""
        squares = [plan.squared_filters for plan in self.plans]
        joined = np.zeros((max(map(len, squares)), len(self.places)))
        for start, own in zip(starts_of(self.sizes).tolist(), squares):
            joined[: len(own), start : start + own.shape[1]] = own
        return joined


def starts_of(sizes: Array) -> Array:
    starts: Array = sizes.cumsum() - sizes
    return starts


class Unwrap(torch.autograd.Function):
    """Under `torch.func`, only a function's forward pass sees a tensor's values."""

    @staticmethod
    def forward(tensor: Tensor) -> Array:
        return (tensor.double() if tensor.is_floating_point() else tensor).numpy(force=True)

    @staticmethod
    def setup_context(ctx: Any, inputs: tuple[Any, ...], output: Any) -> None:
        pass

    @staticmethod
    def vmap(info: Any, in_dims: Any, *arguments: Any) -> NoReturn:
        raise ValueError("only features can be mapped over; give several graphs as a batch")


def array_of(name: str, tensor: Tensor) -> Array:
    check_tensor(name, tensor)
    try:
        return Unwrap.forward(tensor)
    except RuntimeError:
        # That slower way is needed only under `torch.func`.
        array: Array = Unwrap.apply(tensor.detach())
        return array


# The design and the arrays of the latest batches, each with its plans. Stacked layers, and all
# steps on one large graph, get the same batch again.
RECENT: deque[tuple[Design, list[Array | None], Batch]] = deque(maxlen=4)


def plan_batch(
    design: Design, x: Tensor, edge_index: Tensor, batch: Tensor | None, edge_weight: Tensor | None
) -> Batch:
    check_tensor("x", x)
    if x.ndim != 2:
        raise ValueError(f"x must have the shape (N, channels), not {tuple(x.shape)}")
    numbers = np.zeros(len(x), np.int64) if batch is None else array_of("batch", batch)
    if numbers.dtype.kind not in "iu":
        raise TypeError("batch must hold whole numbers; give weights as edge_weight=")
    if numbers.shape != (len(x),) or (numbers[1:] < numbers[:-1]).any():
        raise ValueError(f"batch must hold the graph of each of the {len(x)} rows, ascending")
    ends = whole_numbers("edge_index", array_of("edge_index", edge_index))
    weights = None
    if edge_weight is not None:
        weights = reals("edge_weight", array_of("edge_weight", edge_weight)).ravel()

    arrays = [numbers, ends, weights]
    for known_design, known_arrays, known in list(RECENT):
        if known_design.key == design.key and all(map(are_equal, arrays, known_arrays)):
            return known
    planned = split(design, numbers, ends, weights)
    RECENT.appendleft((design, [None if own is None else own.copy() for own in arrays], planned))
    return planned


def are_equal(one: Array | None, other: Array | None) -> bool:
    return one is other if one is None or other is None else np.array_equal(one, other)


def split(design: Design, numbers: Array, ends: Array, weights: Array | None) -> Batch:
    """Cuts a batch into its graphs, and finds or builds the plan of each."""
    vertices = len(numbers)
    has_shape = ends.ndim == 2 and len(ends) == 2
    if not has_shape or (ends.size and not 0 <= ends.min() <= ends.max() < vertices):
        raise ValueError(f"edge_index must be 2 × E numbers from 0 to {vertices - 1}")
    if weights is not None and len(weights) != ends.shape[1]:
        raise ValueError(f"there are {len(weights)} weights for {ends.shape[1]} edges")
    if vertices == 0:
        return Batch(numbers, [])
    starts = np.append(0, np.flatnonzero(numbers[1:] != numbers[:-1]) + 1)
    sizes = np.diff(starts, append=vertices)
    # An edge's graph is known by its first vertex.
    owners, other_owners = np.repeat(starts, sizes).take(ends)
    if not np.array_equal(owners, other_owners):
        raise ValueError("an edge joins two graphs of the batch")
    local_ends = (ends - owners).astype(np.uint32)
    if (owners[1:] < owners[:-1]).any():
        order = np.argsort(owners, kind="stable")
        owners, local_ends = owners[order], local_ends[:, order]
        weights = None if weights is None else weights[order]

    bounds = [*np.searchsorted(owners, starts).tolist(), len(owners)]
    plans = []
    for size, first, last in zip(sizes.tolist(), bounds, bounds[1:]):
        own_ends = local_ends[:, first:last]
        own_weights = None if weights is None else weights[first:last]
        # Graphs come back each epoch, in other batches, so they are known by their content.
        content = own_ends.tobytes(), None if own_weights is None else own_weights.tobytes()
        key = design.key, size, content
        plan = PLANS.known.get(key)
        if plan is None:
            plan = design.plan(size, own_ends, own_weights)
            PLANS.keep(key, plan)
        plans.append(plan)
    return Batch(numbers[starts], plans)
