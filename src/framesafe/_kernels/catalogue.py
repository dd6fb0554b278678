"""The kernels that are turned into C when the package is built."""

from collections.abc import Callable, Iterable, Iterator
from functools import cache, wraps
from typing import NamedTuple, TypeVar

_AnyKernel = Callable[..., object]
_Kernel = TypeVar("_Kernel", bound=_AnyKernel)


class Form(NamedTuple):
    """One way in which a kernel is called."""

    widths: tuple[int, ...]  # the number of components in each operand
    fixed: tuple[int, ...] = ()  # the operands that are one item, while others are batches


_FORMS: dict[_AnyKernel, list[Form]] = {}
_FAMILIES: list[tuple[Callable[..., _AnyKernel], Iterable[tuple[object, ...]]]] = []


def compiled(*widths: int, fixed: tuple[int, ...] = ()) -> Callable[[_Kernel], _Kernel]:
    """Lists a kernel for operands of `widths`. With others, it runs on Python and NumPy.

    `fixed` adds a second loop, which does the work on those operands only once.
    """

    def decorate(kernel: _Kernel) -> _Kernel:
        forms = [Form(widths, fixed), Form(widths)] if fixed else [Form(widths)]
        _FORMS.setdefault(kernel, []).extend(forms)
        return kernel

    return decorate


def family(
    members: Iterable[tuple[object, ...]], *widths: int
) -> Callable[[Callable[..., _Kernel]], Callable[..., _Kernel]]:
    """For a function that makes kernels: lists what it makes from each of `members`."""

    def decorate(factory: Callable[..., _Kernel]) -> Callable[..., _Kernel]:
        @cache
        @wraps(factory)
        def make(*arguments: object) -> _Kernel:
            kernel = factory(*arguments)
            kernel.__qualname__ = f"{factory.__name__}{arguments}"
            return compiled(*widths)(kernel)

        _FAMILIES.append((make, members))
        return make

    return decorate


def name_of(kernel: _AnyKernel) -> str:
    """What the extension calls a kernel, or "" for one that it does not have."""
    # Closures of one function share a name, unless `family` has given each its own.
    listed = kernel in _FORMS and "<" not in kernel.__qualname__
    return f"{kernel.__module__}.{kernel.__qualname__}" if listed else ""


def listed() -> Iterator[tuple[_AnyKernel, Form]]:
    """Every form of the kernels in the modules that are loaded."""
    for make, members in _FAMILIES:
        for arguments in members:
            make(*arguments)
    for kernel, forms in list(_FORMS.items()):
        yield from ((kernel, form) for form in forms if name_of(kernel))
