"""Copies an open file, or other data without a path, to a temporary file.

Readers go through a file more than once, and rosbags needs a file on the disk.
"""

import os
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from io import UnsupportedOperation
from tempfile import TemporaryDirectory
from typing import Any, Protocol, TypeAlias

from framesafe._external.names import FilePath
from framesafe.errors import FileFormatError, InvalidValueError
from framesafe.io._files.text import check_size

_CHUNK = 2**20
# The copy of a text is UTF-8, whatever its XML declaration said.
_DECLARED = re.compile(r"""\A(\ufeff?<\?xml[^>]{0,50}?) encoding=["'][\w.-]+["']""")


class OpenFile(Protocol):
    def read(self, size: int, /) -> str | bytes: ...


File: TypeAlias = FilePath | OpenFile
Files: TypeAlias = File | Sequence[File]


class _Copy:
    """The path of a temporary copy, which messages show by the name of the original."""

    def __init__(self, path: str, name: str) -> None:
        self._path, self._name = path, name

    def __fspath__(self) -> str:
        return self._path

    def __str__(self) -> str:
        return self._name


@contextmanager
def copied(name: str, chunks: Iterable[bytes]) -> Iterator[FilePath]:
    """A file with that content, which messages call `name`."""
    with TemporaryDirectory(prefix="framesafe-") as folder:
        # Some formats go by the name of the file.
        stem = re.sub(r"[^\w.-]", "_", os.path.basename(name), flags=re.ASCII)[-100:]
        path = os.path.join(folder, stem if stem.strip(".") else "file")
        with open(path, "wb") as file:
            for chunk in chunks:
                check_size(name, file.tell() + len(chunk))
                file.write(chunk)
        try:
            yield _Copy(path, name)
        except FileFormatError as error:
            if error.path != path:
                raise
            raise type(error)(name, error.cause, error.line) from error.__cause__


def _chunks(file: Any, name: str) -> Iterator[bytes]:
    if getattr(file, "closed", False):
        raise InvalidValueError(f"{name} is closed: read it inside its `with` block")
    is_empty = True
    try:
        while chunk := file.read(_CHUNK):
            if isinstance(chunk, str):
                chunk = _DECLARED.sub(r"\1", chunk, 1).encode(errors="replace")
            is_empty = False
            yield chunk
    except UnsupportedOperation:
        raise InvalidValueError(f"{name} is not open for reading") from None
    except UnicodeDecodeError as error:
        cause = f"the file is not {error.encoding} text: open it with the mode 'rb'"
        raise FileFormatError(name, cause) from None
    with suppress(AttributeError, OSError):  # a pipe has no position
        if is_empty and file.tell():
            raise FileFormatError(name, "the file is at its end: call seek(0) first")


def _path_of(given: Any, stack: ExitStack) -> Any:
    if isinstance(given, os.PathLike) or not callable(getattr(given, "read", None)):
        return given
    own = getattr(given, "name", None)
    name = os.fsdecode(own) if isinstance(own, str | bytes | os.PathLike) else ""
    name = name or f"<{type(given).__name__}>"
    return stack.enter_context(copied(name, _chunks(given, name)))


@contextmanager
def as_paths(given: object) -> Iterator[Any]:
    """Replaces an open file, or each open file in a list, by the path of a copy.

    A file is read from its current position, and is left open. Anything else is passed on.
    """
    with ExitStack() as stack:
        if isinstance(given, list | tuple):
            yield [_path_of(one, stack) for one in given]
        else:
            yield _path_of(given, stack)
