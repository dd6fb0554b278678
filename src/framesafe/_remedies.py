"""Messages that hold their remedy as data, so that the command can give it as flags.

    raise FileFormatError(path, Message("the file has no times: pass ", Option("rate"), " in Hz"))

Python shows "pass rate= in Hz", and `_cli/hints.py` shows "pass --rate in Hz". Only the options
differ between the two: text, which may come from a user or a file, is never changed.
"""

from __future__ import annotations

from typing import NamedTuple


class Option:
    """A keyword argument, with the value to pass, or with several to choose from."""

    def __init__(self, name: str, *values: object) -> None:
        self.name, self.values = name, values

    def __str__(self) -> str:
        return " or ".join(f"{self.name}={value!r}" for value in self.values) or f"{self.name}="


class GraphReader(NamedTuple):
    """A function that reads a graph of frames, such as `read_urdf`."""

    name: str

    def __str__(self) -> str:
        return self.name


class Message(str):
    """The text for Python, which also keeps the parts that it was made of.

    To add to a message, make it a part of a new `Message`. An f-string or `+` keeps only the text.
    """

    parts: tuple[str | Option | GraphReader, ...]

    def __new__(cls, *parts: str | Option | GraphReader) -> Message:
        message = super().__new__(cls, "".join(map(str, parts)))
        message.parts = parts
        return message

    def __reduce__(self) -> tuple[type[str], tuple[str]]:
        """A pickle holds only the text, so that it does not name this private module."""
        return str, (str(self),)


class Advice(Message):
    """A part of a constructor's message that helps only those who call the constructor."""


def message_of(error: BaseException) -> str:
    """`str(error)`, but as a `Message` if the error or warning was given one."""
    return error.args[0] if error.args and isinstance(error.args[0], Message) else str(error)


def cause_of(error: BaseException) -> str:
    """A constructor's message without its `Advice`, for a reader to quote."""
    message = message_of(error)
    if not isinstance(message, Message):
        return message
    return Message(*(part for part in message.parts if not isinstance(part, Advice)))


NORMALIZE = Option("normalize", True)
SKIP_INVALID = Option("skip_invalid", True)
