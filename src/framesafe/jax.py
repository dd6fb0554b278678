"""Values that hold JAX's arrays. Importing this module makes them pytrees, with static frames."""

from __future__ import annotations

from collections.abc import Iterable
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from framesafe._engine.tensors import LIBRARIES, Kept, Library, Tensors, refusal
from framesafe._external.extras import needs
from framesafe._external.tensors import CLASSES, on_numpy, rebuilt
from framesafe._values.shared.inputs import as_floats
from framesafe._values.shared.stored import Stored
from framesafe._values.shared.unwrapping import unwrapped
from framesafe._values.shared.value import V, describe, tensors_of

with needs("jax", "jax", "framesafe.jax"):
    import jax
    import jax.numpy as jnp

__all__ = ["array", "keep", "to", "to_numpy"]


def _store(rows: list[jax.Array]) -> list[jax.Array]:
    stacked = jnp.stack(jnp.broadcast_arrays(*rows))
    return list(jax.lax.optimization_barrier(stacked))  # type: ignore[no-untyped-call]


def _take(row: jax.Array, key: tuple[object, ...]) -> jax.Array:
    parts = tuple(np.asarray(part) if isinstance(part, list) else part for part in key)
    return row.at[parts].get(mode="fill", fill_value=0)


_LIBRARY = Library(
    name=__name__,
    xp=jnp,
    tensor_class=jax.Array,
    move_axis=jnp.moveaxis,
    is_real=lambda dtype: jnp.isdtype(dtype, ("integral", "real floating")),
    convert=lambda numbers, dtype, like: jnp.asarray(numbers, dtype),
    take=_take,
    store=_store,
    compile=jax.jit,
)
LIBRARIES.append(_LIBRARY)


def keep(numbers: jax.Array | ArrayLike) -> ArrayLike:
    """Marks an array that is to stay in JAX. Pass the result wherever numbers go.

    The value, and all that is computed from it, keeps the dtype, and can be traced.
    Half precision and integers become float32. An item that NumPy's path would refuse is NaN.
    """
    if not isinstance(numbers, jax.Array):
        numbers = array(as_floats(numbers, "what is kept"))
    return Kept(_LIBRARY, numbers)


def array(numbers: jax.Array | ArrayLike) -> jax.Array:
    """Numbers such as `.xyz` or `.norm`, with the type of JAX's arrays. NumPy's are converted."""
    if isinstance(numbers, jax.Array):
        return numbers
    return jnp.asarray(np.asarray(unwrapped(numbers, "numbers")))


def to(value: V, *, dtype: jax.typing.DTypeLike | None = None, device: Any = None) -> V:
    """The same value in JAX's arrays. Without `dtype`, NumPy's numbers get JAX's default."""
    return rebuilt(value, lambda numbers: keep(jnp.asarray(array(numbers), dtype, device=device)))


def to_numpy(value: V) -> V:
    """The same value in NumPy's float64. An item that is NaN is an error, and so is a tracer."""
    return on_numpy(value, _LIBRARY, np.asarray)


def _flatten(value: Stored) -> tuple[Iterable[object], tuple[type, ...]]:
    """Each component is a leaf with the shape of the batch, so `vmap` and `scan` see its axes."""
    data = tensors_of(value)
    if data is None:
        return list(np.asarray(value._data)), value._tags()
    if data.library is not _LIBRARY:
        raise refusal(data.library, describe(value))
    return data.marked(), value._tags()


def _unflatten(cls: type[Stored], tags: tuple[type, ...], leaves: Iterable[object]) -> Stored:
    return cls._trusted(Tensors(_LIBRARY, tuple(leaves)), *tags)


for _cls in CLASSES:
    jax.tree_util.register_pytree_node(_cls, _flatten, partial(_unflatten, _cls))
