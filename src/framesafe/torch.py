"""Values that hold PyTorch's tensors, with their device, dtype and gradient.

Importing this module lets values pass through `default_collate` and `torch.vmap`.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import partial, reduce
from math import inf
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from framesafe._engine.tensors import Kept, Library, Tensors
from framesafe._external.extras import needs
from framesafe._external.tensors import install, on_numpy, rebuilt
from framesafe._values.shared.inputs import as_floats
from framesafe._values.shared.joining import stack
from framesafe._values.shared.stored import Stored
from framesafe._values.shared.unwrapping import unwrapped
from framesafe._values.shared.value import V, Value, tensors_of

with needs("torch", "torch", "framesafe.torch"):
    import torch

    # Despite their underscores, PyTorch's docstrings and errors tell users to extend these two.
    from torch.utils._pytree import register_pytree_node
    from torch.utils.data._utils.collate import default_collate_fn_map

__all__ = ["keep", "tensor", "to", "to_numpy"]

_LARGEST_FLOAT32 = torch.finfo(torch.float32).max


def _scalar(number: float, like: torch.Tensor) -> torch.Tensor:
    if abs(number) > _LARGEST_FLOAT32 and like.dtype == torch.float32:
        number *= inf  # `full` would raise
    return torch.full((), number, dtype=like.dtype, device=like.device)


def _put(row: torch.Tensor, key: Any, new: torch.Tensor) -> torch.Tensor:
    copy = row.clone()
    copy[key] = new
    return copy


def _saved(numbers: torch.Tensor) -> object:
    """A new worker would get a tensor as shared memory, which is freed before the worker starts."""
    return numbers.detach().numpy() if numbers.is_cpu else numbers.detach()


def _flatten(value: Stored) -> tuple[list[object], tuple[object, ...]]:
    """It computes nothing, since `torch.func` fails on a leaf that was made inside a transform."""
    data = tensors_of(value)
    if data is None or data.library is not _LIBRARY:
        return [value._data], (None, *value._tags())
    return [*data.rows, data.valid], (data.was_bfloat16, *value._tags())


def _unflatten(cls: type[Stored], leaves: Iterable[Any], context: tuple[Any, ...]) -> Stored:
    (*rows, last), (was_bfloat16, *tags) = leaves, context
    return cls._trusted(Tensors(_LIBRARY, rows, last, was_bfloat16) if rows else last, *tags)


def _register_pytree(cls: type[Stored]) -> None:
    register_pytree_node(cls, _flatten, partial(_unflatten, cls))


def _collate(batch: Sequence[Value], *, collate_fn_map: object = None) -> Value:
    return stack(batch)


_LIBRARY: Library = Library(
    name=__name__,
    xp=torch,
    tensor_class=torch.Tensor,
    move_axis=torch.movedim,  # `torch.vmap` has no rule for `moveaxis`
    is_real=lambda dtype: not (dtype.is_complex or dtype == torch.bool),
    common_dtype=lambda rows: reduce(torch.promote_types, {row.dtype for row in rows}),
    convert=lambda numbers, dtype, like: torch.as_tensor(numbers, dtype=dtype, device=like.device),
    scalar=_scalar,
    take=lambda row, key: row[key],
    put=_put,
    store=lambda rows: rows,
    jit=None,
    saved=_saved,
    register_pytree=_register_pytree,
)
install(_LIBRARY)
default_collate_fn_map[Value] = _collate


def keep(numbers: torch.Tensor | ArrayLike) -> ArrayLike:
    """Marks a tensor that is to stay a tensor. Pass the result wherever numbers go.

    The value, and all that is computed from it, keeps the device, the dtype and the gradient.
    Half precision and integers become float32. An item that NumPy's path would refuse is NaN.

    Examples:
        >>> import torch, framesafe.torch
        >>> raw = torch.tensor([0.0, 3, 4], requires_grad=True)
        >>> torch.autograd.grad(Vector(framesafe.torch.keep(raw), Body).norm, raw)
        (tensor([0.0000, 0.6000, 0.8000]),)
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
