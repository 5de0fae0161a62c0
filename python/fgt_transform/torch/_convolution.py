"""FGConv's filter, which multiplies each basis vector by the sum of its bands' gain × filter².

An ordinary training step takes one native call forward, and one backward. Everything else, such as
second derivatives, `torch.func` and other types of tensor, goes through `in_steps`, which computes
the same from operations that torch can differentiate again.
"""

from functools import partial
from typing import Any

import numpy as np
import torch
from torch import Tensor

from .. import _native
from .._arrays import Array, packed
from ._batch import Batch, starts_of
from ._functional import apply


def convolve(signal: Tensor, gains: Tensor, graphs: Batch) -> Tensor:
    """Filter each graph's rows of `signal`. A row of `gains` is as long as the largest graph."""
    is_plain = signal.dtype == gains.dtype and signal.dtype in (torch.float32, torch.float64)
    # Under nested forward derivatives, torch does not differentiate a function's own `jvp`.
    if not is_plain or torch._C._are_functorch_transforms_active():
        return in_steps(signal, gains, graphs)
    output: Tensor = Convolution.apply(signal, gains, graphs)
    return output


def multipliers(gains: Tensor, graphs: Batch) -> Tensor:
    """Compute the multiplier of each basis vector in the batch, as a column."""
    sizes = np.array(graphs.sizes)
    starts = starts_of(sizes)
    squares = np.zeros((len(gains), sizes.sum()))
    for start, plan in zip(starts, graphs.plans):
        for band, own in enumerate(_native.generators(plan.transform._core)):
            squares[band, start : start + len(own)] = own**2
    # Every graph uses the first gains of each band.
    places = torch.from_numpy(np.arange(sizes.sum()) - np.repeat(starts, sizes))
    return (torch.from_numpy(squares).to(gains.dtype) * gains[:, places]).sum(0)[:, None]


def in_steps(signal: Tensor, gains: Tensor, graphs: Batch) -> Tensor:
    spectrum = apply(signal, graphs.group, "dft")
    return apply(spectrum * multipliers(gains, graphs), graphs.group, "adft")


def native(signal: Tensor, gains: Tensor, graphs: Batch) -> _native.Convolution:
    transforms = [plan.transform._core for plan in graphs.plans]
    return _native.Convolution(transforms, signal.shape[1], gains.shape)


def values_of(tensor: Tensor) -> Array:
    return packed(tensor.numpy(force=True)).ravel()


class Convolution(torch.autograd.Function):
    """The filter, which is linear in the signal and in the gains."""

    @staticmethod
    def forward(signal: Tensor, gains: Tensor, graphs: Batch) -> Tensor:
        output = native(signal, gains, graphs).forward(values_of(signal), values_of(gains))
        return torch.from_numpy(output.reshape(signal.shape))

    @staticmethod
    def setup_context(ctx: Any, inputs: tuple[Any, ...], output: Tensor) -> None:
        signal, gains, ctx.graphs = inputs
        ctx.save_for_backward(signal, gains)
        ctx.save_for_forward(signal, gains)

    @staticmethod
    def backward(ctx: Any, *gradients: Tensor) -> tuple[Tensor, Tensor, None]:
        signal, gains = ctx.saved_tensors
        try:
            arrays = [values_of(tensor) for tensor in (signal, gains, gradients[0])]
        except RuntimeError:
            # Under `torch.func`, tensors do not show their values.
            arrays = []
        if torch.is_grad_enabled() or not arrays:
            pull_back = torch.func.vjp(partial(in_steps, graphs=ctx.graphs), signal, gains)[1]
            of_signal, of_gains = pull_back(gradients[0])
            return of_signal, of_gains, None
        results = native(signal, gains, ctx.graphs).backward(*arrays)
        of_signal, of_gains = map(torch.from_numpy, results)
        return of_signal.view(signal.shape), of_gains.view(gains.shape), None

    @staticmethod
    def jvp(ctx: Any, *tangents: Tensor) -> Tensor:
        signal, gains = ctx.saved_tensors
        return in_steps(tangents[0], gains, ctx.graphs) + in_steps(signal, tangents[1], ctx.graphs)
