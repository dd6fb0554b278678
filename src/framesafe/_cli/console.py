"""The command's streams: the terminal, pipes, and the files that it writes."""

import os
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, redirect_stdout
from threading import Event, Thread

from framesafe._external.names import FilePath
from framesafe.io._files.atomic import replacing
from framesafe.io._files.text import Progress

_TICK = 0.5  # seconds between updates of the progress line


def printable(text: str) -> str:
    """`text` on one line, and without the control codes that a file may have put in it."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def say(message: str) -> None:
    erase = "\r\x1b[K" if sys.stderr.isatty() else ""
    print(f"{erase}framesafe: {message}", file=sys.stderr)


def emit(pieces: Iterable[bytes], path: str | None) -> None:
    if path in (None, "-"):
        for piece in pieces:
            sys.stdout.write(piece.decode())
        return
    with replacing(path) as file:
        file.writelines(pieces)


def emit_lines(lines: Iterable[str], path: str | None) -> None:
    emit((f"{line}\n".encode() for line in lines), path)


@contextmanager
def reading(path: str) -> Iterator[Progress]:
    """Shows on a terminal how far a long read is, or else how long it has taken."""
    fractions: list[float] = []
    done = Event()

    def show() -> None:
        ticks = 0
        while not done.wait(_TICK):
            ticks += 1
            state = f"{fractions[-1]:.0%}" if fractions else f"{ticks * _TICK:.0f} s"
            print(
                f"\rreading {printable(path)[-50:]}: {state}\x1b[K",
                end="",
                file=sys.stderr,
                flush=True,
            )
        print("\r\x1b[K" if ticks else "", end="", file=sys.stderr, flush=True)

    display = Thread(target=show if sys.stderr.isatty() else None, daemon=True)
    display.start()
    try:
        with redirect_stdout(sys.stderr):  # pyulog prints its warnings
            yield fractions.append
    finally:
        done.set()
        display.join()


def is_pipe(path: FilePath) -> bool:
    """Whether the path can be read only once."""
    return os.path.exists(path) and not (os.path.isfile(path) or os.path.isdir(path))
