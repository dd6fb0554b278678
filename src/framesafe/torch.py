"""Values that hold PyTorch's tensors, with their device, dtype and gradient."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from framesafe._engine.tensors import LIBRARIES, Kept, Library
from framesafe._external.extras import needs
from framesafe._external.tensors import on_numpy, rebuilt
from framesafe._values.shared.inputs import as_floats
from framesafe._values.shared.unwrapping import unwrapped
from framesafe._values.shared.value import V

with needs("torch", "torch", "framesafe.torch"):
    import torch

__all__ = ["keep", "tensor", "to", "to_numpy"]

_LIBRARY = Library(
    name=__name__,
    xp=torch,
    tensor_class=torch.Tensor,
    move_axis=torch.movedim,  # `torch.vmap` has no rule for `moveaxis`
    is_real=lambda dtype: not (dtype.is_complex or dtype == torch.bool),
    convert=lambda numbers, dtype, like: torch.as_tensor(numbers, dtype=dtype, device=like.device),
    take=lambda row, key: row[key],
    store=lambda rows: rows,
    compile=lambda function: function,
)
LIBRARIES.append(_LIBRARY)


def keep(numbers: torch.Tensor | ArrayLike) -> ArrayLike:
    """Marks a tensor that is to stay a tensor. Pass the result wherever numbers go.

    The value, and all that is computed from it, keeps the device, the dtype and the gradient.
    Half precision and integers become float32. An item that NumPy's path would refuse is NaN.
    """
    if not isinstance(numbers, torch.Tensor):
        numbers = tensor(as_floats(numbers, "what is kept"))
    return Kept(_LIBRARY, numbers)


def tensor(numbers: torch.Tensor | ArrayLike) -> torch.Tensor:
    """Numbers such as `.xyz` or `.norm`, with the type of a tensor. NumPy's are converted."""
    if isinstance(numbers, torch.Tensor):
        return numbers
    return torch.as_tensor(np.array(unwrapped(numbers, "numbers")))


def to(
    value: V, *, dtype: torch.dtype | None = None, device: torch.device | str | None = None
) -> V:
    """The same value in tensors. Without `dtype`, NumPy's numbers stay float64."""
    return rebuilt(value, lambda numbers: keep(tensor(numbers).to(device, dtype)))


def to_numpy(value: V) -> V:
    """The same value in NumPy's float64, without its gradient. An item that is NaN is an error."""
    return on_numpy(value, _LIBRARY, lambda numbers: numbers.detach().cpu().numpy())
