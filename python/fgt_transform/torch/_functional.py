"""The transforms and their adjoints, as one autograd function."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeVar

import torch
from torch import Tensor

from .. import _native
from .._arguments import check_type
from .._arrays import as_rows, flat, shaped_like
from .._transform import Transform

PRECISIONS = (torch.float32, torch.float64, torch.complex64, torch.complex128)
ADJOINTS: "dict[str, _native._Operation]" = {
    "decompose": "reconstruct",
    "reconstruct": "decompose",
    "dft": "adft",
    "adft": "dft",
}

Function = TypeVar("Function", bound=Callable[..., Any])


class Group:
    """The transforms of graphs whose rows follow each other in one tensor."""

    def __init__(self, transforms: Sequence[Transform]) -> None:
        self.cores = [transform._core for transform in transforms]
        self.vertex_count = sum(transform.vertex_count for transform in transforms)
        self.coefficient_count = sum(transform.coefficient_count for transform in transforms)


def check_tensor(name: str, tensor: Tensor) -> None:
    check_type(name, tensor, Tensor)
    if tensor.device.type != "cpu":
        raise ValueError(
            f"{name} is on the device {tensor.device}, but fgt_transform runs on the CPU; "
            "move it there with .cpu()"
        )
    if tensor.layout != torch.strided:
        raise TypeError(f"{name} must be dense, not {tensor.layout}")
    # A trace would record the library's result as a constant.
    if torch._C._get_dispatch_mode(torch._C._TorchDispatchModeKey.PROXY) is not None:
        raise RuntimeError("fgt_transform cannot be traced, as by linearize; use torch.func.jvp")


def uncompiled(function: Function) -> Function:
    """Keep `torch.compile` out of `function`, whose work is the library's and cannot be traced."""
    disable: Callable[[Function], Function] = torch.compiler.disable
    return disable(function)


class Linear(torch.autograd.Function):
    """One of the library's transforms. It is linear, so its backward pass is its adjoint."""

    @staticmethod
    def forward(tensor: Tensor, group: Group, operation: "_native._Operation") -> Tensor:
        rows = group.coefficient_count if operation == "reconstruct" else group.vertex_count
        array = as_rows("the tensor", tensor.numpy(force=True), rows)
        values = flat(array)
        result = _native.apply_each(group.cores, operation, values, len(values) // rows)
        return torch.from_numpy(shaped_like(array, result))

    @staticmethod
    def setup_context(ctx: Any, inputs: tuple[Any, ...], output: Tensor) -> None:
        _, ctx.group, ctx.operation = inputs

    @staticmethod
    def backward(ctx: Any, *gradients: Tensor) -> tuple[Tensor, None, None]:
        return apply(gradients[0], ctx.group, ADJOINTS[ctx.operation]), None, None

    @staticmethod
    def jvp(ctx: Any, *tangents: Tensor) -> Tensor:
        return apply(tangents[0], ctx.group, ctx.operation)

    @staticmethod
    def vmap(info: Any, in_dims: Any, *arguments: Any) -> tuple[Tensor, int]:
        """Treat the mapped dimension as further channels."""
        tensor, group, operation = arguments
        tensor = tensor.movedim(in_dims[0], -1)
        result = apply(tensor.flatten(1), group, operation)
        return torch.unflatten(result, 1, tensor.shape[1:]), tensor.ndim - 1


def apply(tensor: Tensor, group: Group, operation: "_native._Operation") -> Tensor:
    """Transform the rows of each of the group's graphs, in one call."""
    if not (tensor.is_floating_point() or tensor.is_complex()):
        tensor = tensor.to(torch.get_default_dtype())
    if tensor.dtype not in PRECISIONS:
        return apply(tensor.float(), group, operation).to(tensor.dtype)
    result: Tensor = Linear.apply(tensor, group, operation)
    return result


@uncompiled
def decompose(transform: Transform, tensor: Tensor) -> dict[str, Tensor]:
    """Split a signal into its bands, differentiably.

    Parameters
    ----------
    transform : Transform
        The planned transform.
    tensor : Tensor
        The signal, on the CPU, of the shape (N,) or (N, d).

    Returns
    -------
    dict of Tensor
        Each band's coefficients by its name, from coarse to fine, in the signal's type.

    Raises
    ------
    ValueError
        If the signal does not have a row for each vertex, or is not on the CPU.
    TypeError
        If the signal is not a dense tensor.

    Examples
    --------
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
    coefficients = apply(tensor, Group([transform]), "decompose")
    bands = torch.split(coefficients, [rows.stop - rows.start for rows in transform._rows.values()])
    # Each is a tensor of its own, so that editing one leaves the others' gradients valid.
    return {name: band.clone() for name, band in zip(transform._rows, bands)}


@uncompiled
def reconstruct(transform: Transform, bands: Mapping[str, Tensor]) -> Tensor:
    """Rebuild a signal from its bands. This is the inverse and the adjoint of `decompose`.

    Parameters
    ----------
    transform : Transform
        The transform that made the bands.
    bands : mapping of str to Tensor
        All of the transform's bands, by name.

    Returns
    -------
    Tensor
        The signal, of the shape (N,) or (N, d).

    Raises
    ------
    ValueError
        If a band is missing, has the wrong shape, or is not on the CPU.
    TypeError
        If a band is not a dense tensor.

    Examples
    --------
    >>> from fgt_transform import Chain, Graph
    >>> transform = Transform(Chain(Graph.from_edges([range(9), range(1, 10)])), bank="sharp")
    >>> signal = torch.arange(10.0)
    >>> torch.allclose(reconstruct(transform, decompose(transform, signal)), signal, atol=1e-5)
    True
    """
    check_type("transform", transform, Transform)
    check_type("bands", bands, Mapping)
    for name, band in bands.items():
        check_tensor(f"the band {name}", band)
    return apply(torch.cat(transform._in_order(bands)), Group([transform]), "reconstruct")
