"""The errors. Each derives from `FramesafeError` and from the built-in that fits."""

from os import PathLike, fspath

__all__ = [
    "ConverterError",
    "DataWarning",
    "FileFormatError",
    "FrameMismatchError",
    "FramesafeError",
    "GimbalLockError",
    "InvalidCovarianceError",
    "InvalidIndexError",
    "InvalidRotationError",
    "InvalidTypeError",
    "InvalidValueError",
    "LoopError",
    "MissingExtraError",
    "NoConversionError",
    "NotConnectedError",
    "NotUniqueError",
    "SingularMatrixError",
    "TimeGapError",
    "TimeRangeError",
    "UnavailableAttributeError",
    "UnknownFrameError",
]


class FramesafeError(Exception):
    """The base of every error that framesafe raises."""


class InvalidTypeError(FramesafeError, TypeError):
    """An argument is the wrong type, such as text in place of numbers or a frame."""


class InvalidValueError(FramesafeError, ValueError):
    """An argument has the wrong shape, or numbers that cannot be used."""


class InvalidIndexError(FramesafeError, IndexError):
    """An index does not fit the shape of a batch."""


class UnavailableAttributeError(FramesafeError, AttributeError):
    """An attribute does not apply to this value, or cannot be assigned."""


class FrameMismatchError(FramesafeError, TypeError):
    """The frames of the operands do not fit."""


class InvalidRotationError(InvalidValueError):
    """Numbers do not describe a rotation."""


class InvalidCovarianceError(InvalidValueError):
    """A covariance is not symmetric and positive semi-definite, beyond rounding."""


class SingularMatrixError(InvalidValueError):
    """A matrix is singular, or within rounding of a singular matrix."""


class NoConversionError(FramesafeError, TypeError, LookupError):
    """The registry has no path between two representations."""


class ConverterError(FramesafeError, TypeError):
    """A registered converter returned the wrong class or other frames."""


class GimbalLockError(InvalidValueError):
    """A representation's rates do not exist at this attitude."""


class NotUniqueError(InvalidValueError):
    """Several answers fit the input equally well."""


class TimeRangeError(FramesafeError, ValueError, LookupError):
    """A time lies before or after the samples."""


class TimeGapError(TimeRangeError):
    """A time lies between samples that are more than `max_gap` apart."""


class UnknownFrameError(FramesafeError, LookupError):
    """A frame is not in the graph."""


class NotConnectedError(FramesafeError, LookupError):
    """No path joins two frames of the graph."""


class LoopError(InvalidValueError):
    """An edge would give the graph a second path between two frames."""


class FileFormatError(FramesafeError, ValueError):
    """A file cannot be read. `line` counts from 1, and is None where no line is at fault."""

    def __init__(self, path: str | PathLike[str], cause: str, line: int | None = None) -> None:
        super().__init__(path, cause, line)
        self.path: str = fspath(path)
        self.cause: str = cause
        self.line: int | None = line

    def __str__(self) -> str:
        return f"{self.path}{f', line {self.line}' if self.line else ''}: {self.cause}"


class MissingExtraError(FramesafeError, ImportError):
    """An optional dependency is not installed."""


class DataWarning(UserWarning):
    """Data looks wrong, or a reader or a graph sorted or dropped a part of it."""
