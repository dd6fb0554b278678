"""Optional dependencies."""

from collections.abc import Iterator
from contextlib import contextmanager

from framesafe.errors import MissingExtraError


@contextmanager
def needs(extra: str, package: str, purpose: str) -> Iterator[None]:
    """Around the import of `package`: says what to install if it fails."""
    try:
        yield
    except ImportError as error:
        raise MissingExtraError(
            f"{purpose} needs {package} ({error}): install framesafe[{extra}], "
            f"or run `pip install '{package}'`"
        ) from error
