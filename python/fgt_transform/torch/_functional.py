"""The decomposition and its adjoint, as one autograd function."""

from collections.abc import Mapping, Sequence
from typing import Any

import torch
from torch import Tensor

from .. import _native
from .._arguments import check_type
from .._arrays import as_rows, flat, shaped_like
from .._transform import Transform

PRECISIONS = (torch.float32, torch.float64, torch.complex64, torch.complex128)


def check_tensor(name: str, tensor: Tensor) -> None:
    check_type(name, tensor, Tensor)
    if tensor.device.type != "cpu":
        raise ValueError(
            f"{name} is on the device {tensor.device}, but fgt_transform runs on the CPU; "
            "move it there with .cpu()"
        )
    if tensor.layout != torch.strided:
        raise TypeError(f"{name} must be dense, not {tensor.layout}")


class Frame(torch.autograd.Function):
    """It is linear, so its derivative is itself, and its backward pass its adjoint."""

    @staticmethod
    def forward(tensor: Tensor, transforms: Sequence[Transform], adjoint: bool) -> Tensor:
        rows = sum(plan.coefficient_count if adjoint else plan.vertex_count for plan in transforms)
        array = as_rows("the tensor", tensor.numpy(force=True), rows)
        values = flat(array)
        cores = [plan._core for plan in transforms]
        result = _native.apply_each(cores, adjoint, values, len(values) // rows)
        return torch.from_numpy(shaped_like(array, result))

    @staticmethod
    def setup_context(ctx: Any, inputs: tuple[Any, ...], output: Tensor) -> None:
        _, ctx.transforms, ctx.adjoint = inputs

    @staticmethod
    def backward(ctx: Any, *gradients: Tensor) -> tuple[Tensor, None, None]:
        return apply_frame(gradients[0], ctx.transforms, not ctx.adjoint), None, None

    @staticmethod
    def jvp(ctx: Any, *tangents: Tensor) -> Tensor:
        return apply_frame(tangents[0], ctx.transforms, ctx.adjoint)

    @staticmethod
    def vmap(info: Any, in_dims: Any, *arguments: Any) -> tuple[Tensor, int]:
        """The mapped dimension is more channels."""
        tensor, transforms, adjoint = arguments
        tensor = tensor.movedim(in_dims[0], -1)
        result = apply_frame(tensor.flatten(1), transforms, adjoint)
        return torch.unflatten(result, 1, tensor.shape[1:]), tensor.ndim - 1


def apply_frame(tensor: Tensor, transforms: Sequence[Transform], adjoint: bool) -> Tensor:
    """Decomposes, or reconstructs, the rows of each transform's graph in turn."""
    if not (tensor.is_floating_point() or tensor.is_complex()):
        tensor = tensor.to(torch.get_default_dtype())
    if tensor.dtype not in PRECISIONS:
        return apply_frame(tensor.float(), transforms, adjoint).to(tensor.dtype)
    result: Tensor = Frame.apply(tensor, transforms, adjoint)
    return result


def decompose(transform: Transform, tensor: Tensor) -> dict[str, Tensor]:
    """The bands of a signal of the shape (N,) or (N, d).

    >>> from fgt_transform import Chain, Graph
    >>> transform = Transform(Chain(Graph.from_edges([range(9), range(1, 10)])), bank="sharp")
    >>> signal = torch.arange(10.0, requires_grad=True)
    >>> energy = sum(band.square().sum() for band in decompose(transform, signal).values())
    >>> energy.backward()
    >>> torch.allclose(signal.grad, 2 * signal, atol=1e-5)
    True
    """
    check_type("transform", transform, Transform)
    check_tensor("the signal", tensor)
    coefficients = apply_frame(tensor, [transform], adjoint=False)
    bands = torch.split(coefficients, [rows.stop - rows.start for rows in transform._rows.values()])
    # Each is a tensor of its own, so that editing one leaves the others' gradients valid.
    return {name: band.clone() for name, band in zip(transform._rows, bands)}


def reconstruct(transform: Transform, bands: Mapping[str, Tensor]) -> Tensor:
    """The inverse and the adjoint of `decompose`."""
    check_type("transform", transform, Transform)
    check_type("bands", bands, Mapping)
    for name, band in bands.items():
        check_tensor(f"the band {name}", band)
    return apply_frame(torch.cat(transform._in_order(bands)), [transform], adjoint=True)
