"""Writes a file as a draft beside it, and then renames the draft. A failure keeps the old file."""

import os
import re
import shutil
import stat
import sys
from collections.abc import Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager, suppress
from typing import BinaryIO

from framesafe._external.names import FilePath

_MAX_LINKS = 40  # Linux follows no more symbolic links than this


@contextmanager
def replacing(path: FilePath) -> Iterator[BinaryIO]:
    """A file that replaces `path` if the block ends without an error."""
    with replacing_all([path]) as (file,):
        yield file


@contextmanager
def replacing_all(paths: list[FilePath]) -> Iterator[list[BinaryIO]]:
    """The same for several files. No file is replaced until all drafts are on the disk."""
    with ExitStack() as stack:
        files = [stack.enter_context(_open(path)) for path in paths]
        yield files
        for path, file in zip(paths, files, strict=True):
            with _errors_naming(path):
                file.flush()
                if stat.S_ISREG(os.fstat(file.fileno()).st_mode):
                    os.fsync(file.fileno())


def _open(path: FilePath) -> AbstractContextManager[BinaryIO]:
    with _errors_naming(path):
        if (descriptor := _descriptor(path)) is not None:
            # To open or replace /dev/stdout would empty the file behind `>> log`.
            return open(os.dup(descriptor), "wb")
        if os.path.exists(path) and not os.path.isfile(path):  # a pipe or a device
            return open(path, "wb")
    return _draft(path)


def _descriptor(path: FilePath) -> int | None:
    """The open file descriptor that `path` leads to, such as 1 for /dev/stdout."""
    link = os.path.abspath(path)
    for _ in range(_MAX_LINKS):
        folder, name = os.path.split(link)
        link = os.path.join(os.path.realpath(folder), name)
        if re.fullmatch(rf"(/dev|/proc/{os.getpid()}(/task/\d+)?)/fd/\d{{1,9}}", link):
            return int(name)
        if not os.path.islink(link):
            break
        link = os.path.join(os.path.dirname(link), os.readlink(link))
    return None


@contextmanager
def _draft(path: FilePath) -> Iterator[BinaryIO]:
    target = os.path.realpath(path)
    draft = os.path.join(os.path.dirname(target), f".framesafe-{os.urandom(8).hex()}.tmp")
    with _errors_naming(path):
        with suppress(FileNotFoundError):
            os.close(os.open(path, os.O_WRONLY))  # a rename alone would replace a read-only file
        # Not `tempfile`: on Windows, it retries for ever in a folder that may not be written.
        file = open(draft, "xb")  # noqa: SIM115
    try:
        with file:
            _copy_permissions(target, draft)
            yield file
        with _errors_naming(path):
            os.replace(draft, target)
    finally:
        with suppress(FileNotFoundError):
            os.unlink(draft)


def _copy_permissions(old: str, new: str) -> None:
    """Copies the mode, group and owner, as far as `old` exists and the system allows."""
    with suppress(OSError):
        shutil.copymode(old, new)
        if sys.platform != "win32":
            os.chown(new, -1, os.stat(old).st_gid)
            os.chown(new, os.stat(old).st_uid, -1)  # last, because only root may do this


@contextmanager
def _errors_naming(path: FilePath) -> Iterator[None]:
    """Makes an error name the file that was asked for, and not its draft."""
    try:
        yield
    except OSError as error:
        if error.errno is None:
            raise
        raise OSError(error.errno, error.strerror, os.fspath(path)) from None
