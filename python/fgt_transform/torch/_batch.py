"""From a batch in PyTorch Geometric's form to a plan for each of its graphs."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NoReturn

import numpy as np
import torch
from torch import Tensor

from .. import _native
from .._arrays import Array, reals, whole_numbers
from ._functional import Group, check_tensor

# Pickled layers look for `Design` in this module, so it must stay importable from here.
from ._plans import PLANS, Design, Plan


@dataclass(frozen=True, eq=False)
class Batch:
    """The planned graphs of a batch."""

    numbers: list[int]
    """Each graph's number in the batch."""
    sizes: list[int]
    plans: list[Plan]

    @cached_property
    def group(self) -> Group:
        return Group([plan.transform for plan in self.plans])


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


def plan_batch(
    design: Design, x: Tensor, edge_index: Tensor, batch: Tensor | None, edge_weight: Tensor | None
) -> Batch:
    check_tensor("x", x)
    if x.ndim != 2:
        raise ValueError(f"x must have the shape (N, channels), not {tuple(x.shape)}")
    numbers = np.zeros(len(x), np.int64) if batch is None else array_of("batch", batch)
    if numbers.dtype.kind not in "iu":
        raise TypeError("batch must hold whole numbers; give weights as edge_weight=")
    if numbers.shape != (len(x),):
        raise ValueError(f"batch must hold the graph of each of the {len(x)} rows, ascending")
    ends = whole_numbers("edge_index", array_of("edge_index", edge_index))
    if ends.ndim != 2 or len(ends) != 2:
        raise ValueError(f"edge_index must have the shape (2, E), not {ends.shape}")
    weights = None
    if edge_weight is not None:
        weights = reals("edge_weight", array_of("edge_weight", edge_weight)).ravel()

    numbers = whole_numbers("batch", numbers)
    present, contents = _native.split_batch(numbers, ends[0], ends[1], weights)
    plans = []
    for content in contents:
        # Graphs come back each epoch, in other batches, so they are known by their content.
        key = design.key, content
        plan = PLANS.known.get(key)
        if plan is None:
            plan = design.plan(content)
            PLANS.keep(key, plan)
        plans.append(plan)
    return Batch(present, [size for size, _, _ in contents], plans)
