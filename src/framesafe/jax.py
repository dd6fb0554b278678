"""Values that hold JAX's arrays. Importing this module makes them pytrees, with static frames."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from framesafe._engine.arrays import freeze
from framesafe._engine.tensors import Kept, Library, Tensors, refusal
from framesafe._external.extras import needs
from framesafe._external.tensors import install, on_numpy, rebuilt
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


def _at(row: jax.Array, key: tuple[Any, ...]) -> Any:
    if not any(isinstance(part, jax.Array) for part in key):
        np.empty(row.shape, dtype=[])[key]  # JAX would not refuse an index that is out of range
    return row.at[tuple(np.asarray(part) if isinstance(part, list) else part for part in key)]


def _flatten(value: Stored) -> tuple[Iterable[object], tuple[type, ...]]:
    """Each component is a leaf with the shape of the batch, so `vmap` and `scan` see its axes."""
    data = tensors_of(value)
    if data is None:
        return list(np.asarray(value._data)), value._tags()
    if data.library is not _LIBRARY:
        raise refusal(data.library, describe(value))
    return data.marked, value._tags()


def _unflatten(cls: type[Stored], tags: tuple[type, ...], leaves: Iterable[Any]) -> Stored:
    """Leaves of NumPy's float64 give NumPy's value again, if they are a valid one.

    Others may be anything, such as gradients or placeholders. They are held as they are.
    """
    rows = tuple(leaves)
    if all(isinstance(row, np.ndarray | np.float64) and row.dtype == np.float64 for row in rows):
        with suppress(ValueError):
            value = cls._trusted(freeze(np.array(rows)), *tags)
            if np.allclose(rebuilt(value, np.asarray)._data, rows, rtol=0, atol=1e-14):
                return value
    return cls._trusted(Tensors(_LIBRARY, rows), *tags)


def _register_pytree(cls: type[Stored]) -> None:
    jax.tree_util.register_pytree_node(cls, _flatten, partial(_unflatten, cls))


_LIBRARY: Library = Library(
    name=__name__,
    xp=jnp,
    tensor_class=jax.Array,
    move_axis=jnp.moveaxis,
    is_real=lambda dtype: jnp.isdtype(dtype, ("integral", "real floating")),
    common_dtype=lambda rows: jnp.result_type(*rows),  # a weak type widens nothing
    convert=lambda numbers, dtype, like: jnp.asarray(numbers, dtype),
    scalar=lambda number, like: jax.lax.full_like(like, number, shape=()),
    take=lambda row, key: _at(row, key).get(mode="fill", fill_value=0),
    put=lambda row, key, new: _at(row, key).set(new, mode="drop"),
    store=_store,
    jit=jax.jit,
    saved=np.asarray,
    register_pytree=_register_pytree,
)
install(_LIBRARY)


def keep(numbers: jax.Array | ArrayLike) -> ArrayLike:
    """Marks an array that is to stay in JAX. Pass the result wherever numbers go.

    The value, and all that is computed from it, keeps the dtype, and can be traced.
    Half precision and integers become float32. An item that NumPy's path would refuse is NaN.

    Examples:
        >>> import jax, framesafe.jax
        >>> slope = jax.grad(lambda raw: Vector(framesafe.jax.keep(raw), Body).norm)
        >>> print(slope(np.array([0.0, 3, 4])))
        [0.  0.6 0.8]
    """
    if type(numbers) is float:
        numbers = jnp.asarray(numbers)  # weakly typed, as it would be under `jit`
    elif not isinstance(numbers, jax.Array):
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
