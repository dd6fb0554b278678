"""What a calibration says of two sensors."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from framesafe._engine.arrays import FloatArray
from framesafe._external.names import FilePath
from framesafe.errors import FileFormatError


class Entry(NamedTuple):
    """A key of a file, and the words that follow it."""

    path: FilePath
    line: int
    key: str
    words: Sequence[str] = ()

    def fault(self, cause: str) -> FileFormatError:
        return FileFormatError(self.path, f"{self.key} {cause}", self.line)

    def numbers(self, rows: int, columns: int) -> FloatArray:
        if len(self.words) != rows * columns:
            raise self.fault(f"must have {rows} by {columns} numbers, but has {len(self.words)}")
        try:
            numbers = np.array([float(word.replace("_", "?")) for word in self.words])
        except ValueError as error:
            raise self.fault(f"must have only numbers: {error!s:.80}") from None
        if not np.isfinite(numbers).all():
            raise self.fault("must have only finite numbers")
        return numbers.reshape(rows, columns)


class Extrinsic(NamedTuple):
    """A 4 by 4 matrix that carries coordinates from `source` to `target`."""

    entry: Entry
    source: str
    target: str
    matrix: FloatArray
    # Whether the tree reads better with the target above the source.
    is_upward: bool = False
