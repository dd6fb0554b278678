"""An open log, which formats look into and then read."""

import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, ExitStack
from functools import cached_property
from typing import Any, BinaryIO, TypeAlias, TypeVar

from framesafe._external.names import FilePath
from framesafe._remedies import Message, Option
from framesafe.errors import FileFormatError, InvalidTypeError, InvalidValueError
from framesafe.io._files.streams import as_paths
from framesafe.io._files.text import Block, Progress, first_lines, read_blocks
from framesafe.io._log.options import Options

Paths: TypeAlias = FilePath | Sequence[FilePath]
T = TypeVar("T")

HEAD_LINES = 1000
_START_BYTES = 4096


class NotInFile(FileFormatError):
    """The file does not have what was asked for, though it may have something else."""


class Source:
    """A file, a folder or several of them, with what the caller says of it.

    `path` is the first of `paths`. What is opened is closed with `stack`.
    """

    def __init__(
        self, paths: Paths, options: Options, progress: Progress | None, stack: ExitStack
    ) -> None:
        self.paths: list[FilePath] = (
            list(paths) if isinstance(paths, list | tuple) else [paths]  # type: ignore[list-item]  # only lists and tuples hold several
        )
        if not self.paths:
            raise InvalidValueError("the list of paths is empty")
        for path in self.paths:
            if not isinstance(path, str | bytes | int | os.PathLike):
                raise InvalidTypeError(
                    f"expected the path of a file, an open file or a data frame, not {path!r:.60}"
                )
        self.path = self.paths[0]
        self.options, self.progress = options, progress
        self.is_folder = os.path.isdir(self.path)
        self._stack = stack
        self._results: dict[object, Any] = {}

    @cached_property
    def _file(self) -> BinaryIO:
        file = self.enter(open(self.path, "rb"))  # noqa: SIM115
        if file.seekable():
            return file
        # A pipe gives its bytes once, and a log may be asked for several things.
        copy = self.enter(as_paths(file))
        return self.enter(open(copy, "rb"))

    def file(self) -> BinaryIO:
        """The file, at its start."""
        self._file.seek(0)
        return self._file

    @cached_property
    def start(self) -> bytes:
        """The first bytes of the file, or none for a folder."""
        return b"" if self.is_folder else self.file().read(_START_BYTES)

    @cached_property
    def head(self) -> list[str]:
        """The first lines of the file. A binary file is an error."""
        return first_lines(self.path, self.file(), HEAD_LINES + 1)

    def blocks(self, cut: bool = False) -> Iterator[Block]:
        """All the lines. A line that is too long is an error, unless it may be `cut`."""
        return read_blocks(self.path, self.file(), self.progress, cut)

    def fault(self, *cause: str | Option, line: int | None = None) -> FileFormatError:
        return FileFormatError(self.path, Message(*cause), line)

    def enter(self, context: AbstractContextManager[T]) -> T:
        """Opens something that is closed with the log."""
        return self._stack.enter_context(context)

    def once(self, work: Callable[["Source"], T]) -> T:
        """`work(self)`, cached for later reads of this log."""
        if work not in self._results:
            self._results[work] = work(self)
        result: T = self._results[work]
        return result
