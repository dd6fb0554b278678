"""What `framesafe.torch` and `framesafe.jax` share: whole values to tensors, and back."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from framesafe._engine.arrays import at_index, export, first_true
from framesafe._engine.tensors import LIBRARIES, Library, screen
from framesafe._pickling import RESTORERS
from framesafe._values.shared.composite import Composite
from framesafe._values.shared.stored import TENSOR_CLASSES, Stored
from framesafe._values.shared.value import V, Value, check_class, describe, tensors_of
from framesafe.errors import InvalidTypeError, InvalidValueError


def install(library: Library) -> None:
    """From now on, values may hold the tensors of `library`."""
    LIBRARIES.append(library)
    RESTORERS[library.name] = partial(_restore, library)
    for cls in list(TENSOR_CLASSES):
        library.register_pytree(cls)


def _restore(library: Library, empty: Value, items: object) -> Value:
    """See `Stored.__reduce_ex__`."""
    return empty._like(screen(library, library.move_axis(library.xp.asarray(items), -1, 0)))


def rebuilt(value: V, convert: Callable[[Any], ArrayLike]) -> V:
    """`value` through its constructors, which check the numbers that `convert` gives."""
    check_class(value, Value, "value")
    if not (isinstance(value, Stored) and value._takes_tensors):
        raise InvalidTypeError(
            f"{describe(value)} cannot hold tensors. Compute with its numbers in a plain tensor: "
            + value._array_hint
        )
    if isinstance(value, Composite):
        return value._from_parts(*[rebuilt(part, convert) for part in value._parts()])
    return value._from_array(convert(export(value._data, value._ARRAY[1])), *value._tags())


def on_numpy(value: V, library: Library, convert: Callable[[Any], ArrayLike]) -> V:
    """Likewise for a value that holds the tensors of `library`. Others are left as they are."""
    check_class(value, Value, "value")
    data = tensors_of(value)
    if data is None:
        return value
    if data.library is not library:
        raise InvalidTypeError(f"for this {describe(value)}, use {data.library.name}.to_numpy")
    try:
        return rebuilt(value, convert)
    except InvalidValueError as error:
        refused = np.isnan(convert(data.export((len(data),)))).any(axis=-1)
        if not refused.any():
            raise
        raise type(error)(
            f"the item{at_index(first_true(refused))} of this {describe(value)} was refused when "
            "it was computed, so it is NaN. The usual causes are a quaternion or a matrix that an "
            "optimiser has moved, which needs normalize=True; a zero vector, or parallel axes; "
            "and a number that was not finite"
        ) from None
