"""How the numbers of PyTorch or JAX are stored. Neither library is imported here."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache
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
    move_axis: Callable[[Tensor, Any, Any], Tensor]  # one axis, or a tuple of them
    is_real: Callable[[Any], bool]  # of a dtype
    common_dtype: Callable[[list[Tensor]], Any]
    # Numbers as a tensor with the given dtype, on the device of another tensor.
    convert: Callable[[object, Any, Tensor], Tensor]
    # One number with the dtype and the device of a tensor. It is not copied from the host.
    scalar: Callable[[float, Tensor], Tensor]
    # The items at an index. If the index is out of range and cannot raise, they are zero.
    take: Callable[[Tensor, tuple[object, ...]], Tensor]
    # A copy with other items at an index. If it is out of range and cannot raise, they are dropped.
    put: Callable[[Tensor, tuple[object, ...], Tensor], Tensor]
    # The same tensors, which a compiler must now compute once and keep in memory.
    store: Callable[[list[Tensor]], list[Tensor]]
    # None if the library runs each step at once. If not, it traces steps, and then compiles them.
    jit: Callable[[Callable[..., Any]], Callable[..., Any]] | None
    # What a pickle holds for a tensor. It has no gradient.
    saved: Callable[[Tensor], object]
    register_pytree: Callable[[type[Any]], None]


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
    the numbers are leaves from JAX that are not screened yet, so they may be NaN.

    `was_bfloat16` tells that they derive from such numbers, so checks must allow for more rounding.
    """

    __slots__ = ("library", "marked", "rows", "valid", "was_bfloat16")

    def __init__(
        self,
        library: Library,
        rows: Sequence[Tensor],
        valid: Tensor = None,
        was_bfloat16: bool = False,
    ) -> None:
        self.library, self.rows, self.valid, self.was_bfloat16 = library, rows, valid, was_bfloat16
        if library.jit:
            # JAX's leaves, with NaN for each refused item. JAX may ask for them after the trace
            # has ended, when nothing can be computed any more.
            self.marked = rows if valid is None else _marker(library)(rows, valid)

    @property
    def shape(self) -> tuple[int, ...]:
        """As for a NumPy batch, the number of components comes first."""
        return len(self.rows), *self.rows[0].shape

    def __len__(self) -> int:
        return len(self.rows)

    def __getitem__(self, index: int | slice) -> Any:
        """One component as a tensor, or several as `Tensors`."""
        if isinstance(index, slice):
            return Tensors(self.library, self.rows[index], self.valid, self.was_bfloat16)
        if not isinstance(index, int):
            self.refuse()
        row = self.rows[index]
        return row if self.valid is None else self.library.xp.where(self.valid, row, nan)

    def export(self, item_shape: tuple[int, ...]) -> Tensor:
        """A new tensor with the components last."""
        xp = self.library.xp
        rows = xp.stack(self.rows)
        marked = rows if self.valid is None else xp.where(self.valid, rows, nan)
        # The axes move last, so that each component of a gradient comes back contiguous.
        marked, count = marked.reshape((*item_shape, *self.shape[1:])), len(item_shape)
        return self.library.move_axis(marked, tuple(range(count)), tuple(range(-count, 0)))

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
        rows = [move(row) for row in data.rows]
        return Tensors(self.library, rows, move(data.valid), self.was_bfloat16)

    def refuse(self, *arguments: object, **options: object) -> NoReturn:
        raise refusal(self.library, "a value")

    # Code that was written for NumPy's numbers ends in one of these.
    __array__ = __iter__ = refuse
    T = flags = ndim = size = reshape = property(refuse)


@cache
def _marker(library: Library) -> Callable[[Sequence[Tensor], Tensor], list[Tensor]]:
    def mark(rows: Sequence[Tensor], valid: Tensor) -> list[Tensor]:
        return [library.xp.where(valid, row, nan) for row in rows]

    return library.jit(mark) if library.jit else mark


@final
class Kept:
    """A tensor that stays a tensor. Pass it to framesafe wherever numbers go."""

    __slots__ = ("library", "tensor")

    def __init__(self, library: Library, tensor: Tensor) -> None:
        self.library, self.tensor = library, tensor

    # With this method, checkers take it for an `ArrayLike`.
    def __array__(self, *arguments: object, **options: object) -> NDArray[np.float64]:
        raise InvalidTypeError(
            "keep(tensor) was passed where only NumPy's numbers go, as in a Matrix or a state. "
            "Pass tensor.tolist(), which drops the gradient, or compute with plain tensors. If it "
            "is inside a list: stack the tensors into one, and keep that"
        )

    def __repr__(self) -> str:
        return f"keep({self.tensor!r})"


def refusal(library: Library, what: str) -> InvalidTypeError:
    return InvalidTypeError(
        f"{what} holds tensors, but this works on NumPy's numbers only. Convert it with "
        f"{library.name}.to_numpy(value), which drops the gradient"
    )


def screen(library: Library, rows: Tensor, was_bfloat16: bool = False) -> Tensors:
    """A copy of a tensor with the components first. It refuses each item that is not finite."""
    xp = library.xp
    rows = rows.reshape(-1).reshape(rows.shape)  # makes each component contiguous
    valid = xp.amax(abs(rows), 0) < inf
    return Tensors(library, tuple(xp.where(valid, rows, 0.0)), valid, was_bfloat16)
