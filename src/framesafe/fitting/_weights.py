"""What the fits share: weights, and when two answers tie."""

import numpy as np
from numpy.typing import ArrayLike

from framesafe._engine.arrays import FloatArray, at_index, first_true
from framesafe._values.shared.inputs import as_floats
from framesafe._values.shared.units import RELATIVE, Unit
from framesafe.errors import InvalidValueError, NotUniqueError
from framesafe.fitting._groups import Groups

# If the best fit beats the next by less than this fraction, rounding would choose between them.
TIE = 1e-13


def read_sizes(given: ArrayLike, groups: Groups, what: str, unit: Unit) -> FloatArray:
    """A row for each group, with a number from zero to infinity for each item."""
    sizes, shape = as_floats(given, what, unit=unit), groups.batch
    try:
        spread = sizes if sizes.shape == shape else np.broadcast_to(sizes, shape)
    except ValueError:
        remedy = "The last axes must match"
        if sizes.ndim == 1 and len(sizes) in shape[:-1]:
            remedy = "Indexing with [:, None] adds an axis"
        raise InvalidValueError(
            f"{what} have shape {sizes.shape}, but the items {shape}: they do not broadcast to it. "
            f"{remedy}{groups.hint}"
        ) from None
    if not (sizes >= 0).all():
        index = first_true(~(sizes >= 0))
        raise InvalidValueError(f"{what} must be zero or more, not {sizes[index]}{at_index(index)}")
    return groups.of(spread)


def read_weights(given: ArrayLike | None, groups: Groups, most_infinite: int) -> FloatArray:
    """A row of weights for each group, with the largest finite one scaled to 1."""
    if given is None and groups.members:
        return np.ones((*groups.shape, groups.members))
    weights = read_sizes(1.0 if given is None else given, groups, "weights", RELATIVE)
    if weights.ndim == 1 and 0.0 < (most := weights.max(initial=0.0)) < np.inf:
        return weights / float(most)
    infinite = np.isinf(weights)
    if (infinite.sum(-1) > most_infinite).any():
        raise InvalidValueError(
            f"only one weight may be infinite in a set{groups.hint}"
            if most_infinite
            else "no weight may be infinite"
        )
    if (empty := ~weights.any(-1)).any():
        cause = "no item has a weight above zero" if groups.members else "there are no items"
        raise NotUniqueError(f"there is nothing to fit{at_index(first_true(empty))}: {cause}")
    largest = weights.max(-1, keepdims=True, initial=0.0, where=~infinite)
    scaled: FloatArray = weights / np.where(largest > 0, largest, 1.0)
    return scaled


def centroid(xyz: FloatArray, weights: FloatArray) -> FloatArray:
    """The weighted average of the rows, for each group."""
    if not xyz.size:
        return np.empty((*xyz.shape[:-2], 3))
    # Offsets from one of the points keep their digits far from the origin.
    first, share = xyz[..., :1, :], weights / weights.sum(-1, keepdims=True)
    centre: FloatArray = first + share[..., np.newaxis, :] @ (xyz - first)
    return centre[..., 0, :]
