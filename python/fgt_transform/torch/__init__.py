"""Differentiable transforms and layers for PyTorch, on CPU tensors.

Each backward pass is the library's adjoint, and is differentiable itself.
"""

from ._functional import decompose, reconstruct
from ._layers import FGConv, FrameletPool, Pooled

__all__ = ["FGConv", "FrameletPool", "Pooled", "decompose", "reconstruct"]
