"""How the numbers of PyTorch or JAX are stored. Neither library is imported here."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from math import inf, nan
from typing import TYPE_CHECKING, Any, NamedTuple, NoReturn, TypeAlias, final

import numpy as np
from numpy.typing import NDArray

from framesafe.errors import InvalidTypeError

# The libraries share no base class, and checkers run without them.
Tensor: TypeAlias = Any


class Library(NamedTuple):
    """What differs between PyTorch and JAX."""

    name: str  # of the module, such as "framesafe.torch"
    xp: Any  # the module with `where`, `stack` and the other functions that both have
    tensor_class: type
    move_axis: Callable[[Tensor, int, int], Tensor]
    is_real: Callable[[Any], bool]  # of a dtype
    # Numbers as a tensor with the given dtype, on the device of another tensor.
    convert: Callable[[object, Any, Tensor], Tensor]
    # The items at an index. If the index is out of range and cannot raise, they are zero.
    take: Callable[[Tensor, tuple[object, ...]], Tensor]
    # The same tensors, which a compiler must now compute once and keep in memory.
    store: Callable[[list[Tensor]], list[Tensor]]
    compile: Callable[[Callable[..., Any]], Callable[..., Any]]


# Those that the program has imported. While there are none, NumPy's paths skip their checks.
LIBRARIES: list[Library] = []


if TYPE_CHECKING:
    _Data = Any  # so that checkers accept `Tensors` wherever numbers are stored
else:
    _Data = object


class Tensors(_Data):  # type: ignore[misc]
    """The numbers of a value, as one tensor of the batch's shape for each component.

    A refused item is NaN to the user. In here it has finite numbers, and is false in `valid`:
    a NaN would spread to the gradient of all that it is multiplied with. If `valid` is None,
    the numbers come from outside and are not screened yet, so they may be NaN.
    """

    __slots__ = ("library", "rows", "valid")

    def __init__(self, library: Library, rows: Sequence[Tensor], valid: Tensor = None) -> None:
        self.library, self.rows, self.valid = library, rows, valid

    @property
    def shape(self) -> tuple[int, ...]:
        """As for a NumPy batch, the number of components comes first."""
        return len(self.rows), *self.rows[0].shape

    def __len__(self) -> int:
        return len(self.rows)

    def __getitem__(self, index: int | slice) -> Any:
        """One component as a tensor, or several as `Tensors`."""
        if isinstance(index, slice):
            return Tensors(self.library, self.rows[index], self.valid)
        if not isinstance(index, int):
            self.refuse()
        row = self.rows[index]
        return row if self.valid is None else self.library.xp.where(self.valid, row, nan)

    def marked(self) -> list[Tensor]:
        """The components, with NaN for each refused item."""
        return [self[index] for index in range(len(self))]

    def export(self, item_shape: tuple[int, ...]) -> Tensor:
        """A new tensor with the components last."""
        xp = self.library.xp
        rows = xp.stack(self.rows)
        marked = rows if self.valid is None else xp.where(self.valid, rows, nan)
        return self.library.move_axis(marked, 0, -1).reshape((*self.shape[1:], *item_shape))

    def show(self, item_shape: tuple[int, ...]) -> str:
        """As the library prints it. JAX may put other objects in the place of the tensors."""
        is_tensor = isinstance(self.rows[0], self.library.tensor_class)
        return " ".join(repr(self.export(item_shape) if is_tensor else self.rows).split())

    def screened(self) -> Tensors:
        if self.valid is not None:
            return self
        return screen(self.library, self.library.xp.stack(self.rows))

    def rearranged(self, move: Callable[[Tensor], Tensor]) -> Tensors:
        """After `move`, which picks or reorders the items of a batch."""
        data = self.screened()
        valid = self.library.xp.broadcast_to(data.valid, self.shape[1:])
        return Tensors(self.library, [move(row) for row in data.rows], move(valid))

    def refuse(self, *arguments: object, **options: object) -> NoReturn:
        raise refusal(self.library, "a value")

    # Code that was written for NumPy's numbers ends in one of these.
    __array__ = __iter__ = refuse
    T = flags = ndim = size = reshape = property(refuse)


@final
class Kept:
    """A tensor that stays a tensor. Pass it to framesafe wherever numbers go."""

    __slots__ = ("library", "tensor")

    def __init__(self, library: Library, tensor: Tensor) -> None:
        self.library, self.tensor = library, tensor

    # With this method, checkers take it for an `ArrayLike`.
    def __array__(self, *arguments: object, **options: object) -> NDArray[np.float64]:
        raise InvalidTypeError(
            "keep(...) was passed where only NumPy's numbers go, or inside a list. Stack a list "
            f"into one tensor first. To leave tensors, use {self.library.name}.to_numpy(value)"
        )

    def __repr__(self) -> str:
        return f"keep({self.tensor!r})"


def refusal(library: Library, what: str) -> InvalidTypeError:
    return InvalidTypeError(
        f"{what} holds tensors, but this works on NumPy's numbers only. Convert it with "
        f"{library.name}.to_numpy(value), which drops the gradient"
    )


def screen(library: Library, rows: Tensor) -> Tensors:
    """A copy of a tensor with the components first. It refuses each item that is not finite."""
    xp = library.xp
    rows = rows.reshape(-1).reshape(rows.shape)  # makes each component contiguous
    valid = xp.amax(abs(rows), 0) < inf
    return Tensors(library, tuple(xp.where(valid, rows, 0.0)), valid)
