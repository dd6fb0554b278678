"""COLMAP's images.txt and images.bin. A pose is the world relative to the camera: wxyz and xyz."""

import os
import re
import struct
from collections.abc import Iterator

from framesafe._engine.arrays import FloatArray
from framesafe._frame import A, B
from framesafe._values.geometry.point import Point
from framesafe._values.geometry.transform import Transform
from framesafe._values.rotations.quaternion import Quaternion
from framesafe.io._files.text import check_size
from framesafe.io._log.source import Source

AXES = "RDF"

# The binary file has a count of images. Each has this record, a name that ends in a zero byte,
# and a count of points with the points.
_COUNT = struct.Struct("<Q")
_RECORD = struct.Struct("<I7dI")  # the image's id, the pose, the camera's id
_POINT_BYTES = 24
_MAX_NAME_BYTES = 4096  # the longest path on Linux

# kapture writes this file with commas.
_IMAGE_LINE = re.compile(r"\d+,?\s+((?:[-+\d.eE]+,?\s+){7})\d+,?\s+(.+)", re.ASCII)
_POINTS_LINE = re.compile(r"[-+\d.eE\s,]*")
_IMAGE_FIELDS = 10
_COUNT_LINE = re.compile(r"#\s*(?:Number of images|NB IMAGES)\s*:\s*(\d{1,20})")
# A line of another file of the model may have the form of an image's line.
_OTHER_FILE = re.compile(r"# Number of (cameras|points|rigs|frames):")


def starts_with_count(source: Source) -> bool:
    """The binary file has no magic bytes, but it usually starts with a count below 65,536."""
    return any(source.start[:2]) and source.start[2 : _COUNT.size] == bytes(6)


def is_binary(source: Source) -> bool:
    is_empty = source.start == _COUNT.pack(0)
    return os.fspath(source.path).endswith(".bin") or starts_with_count(source) or is_empty


def read_images(source: Source) -> Iterator[tuple[str, list[float]]]:
    return _read_binary(source) if is_binary(source) else _read_text(source)


def make_poses(
    rows: FloatArray, *, of: type[B], relative_to: type[A], normalize: bool
) -> Transform[A, B]:
    attitude = Quaternion(wxyz=rows[..., :4], of=relative_to, relative_to=of, normalize=normalize)
    return Transform(attitude, Point(rows[..., 4:], of)).inverse()


def _read_binary(source: Source) -> Iterator[tuple[str, list[float]]]:
    """Counts are only compared with the size of the file. The points are not loaded."""
    size = source.file().seek(0, os.SEEK_END)
    check_size(source.path, size)
    damaged = "It is cut short or damaged, or it is not COLMAP's images.bin"
    if size < _COUNT.size:
        raise source.fault(f"the file has no count of images. {damaged}")
    (count,) = _COUNT.unpack_from(source.start)
    file, position = source.file(), _COUNT.size
    for number in range(1, count + 1):
        file.seek(position)
        record = file.read(_RECORD.size)
        name, _, rest = file.read(_MAX_NAME_BYTES + 1 + _COUNT.size).partition(b"\0")
        points = int.from_bytes(rest[: _COUNT.size], "little")
        position += _RECORD.size + len(name) + 1 + _COUNT.size + points * _POINT_BYTES
        if len(rest) < _COUNT.size or position > size:
            raise source.fault(f"image {number} of {count} is not complete. {damaged}")
        yield name.decode(errors="surrogateescape"), list(_RECORD.unpack(record)[1:-1])
    if position < size:
        raise source.fault(f"{size - position} bytes follow the file's {count} images. {damaged}")


def _read_text(source: Source) -> Iterator[tuple[str, list[float]]]:
    stated, found, expects_points = None, 0, False
    for first, lines in source.blocks(cut=True):
        for number, line in enumerate(map(str.strip, lines), first):
            # Points come in threes, so ten numbers are an image whose name is a number.
            if expects_points and _POINTS_LINE.fullmatch(line) and not _has_ten_fields(line):
                expects_points = False
            elif count := _COUNT_LINE.match(line):
                stated = int(count[1])
            elif other := _OTHER_FILE.match(line):
                raise source.fault(f"the file lists COLMAP's {other[1]}: pass images.txt")
            elif line and not line.startswith("#"):
                yield _parse_image(source, line, number)
                found, expects_points = found + 1, True
    if stated is not None and found < stated:
        raise source.fault(
            f"the file is cut short: it has {found} images, but its comment says {stated}. If you "
            "removed images, correct the comment"
        )
    is_complete = found == stated and not expects_points
    if found and not is_complete and not _ends_with_line_break(source):
        raise source.fault(
            "the file seems to be cut short in its last line. If it is complete, add a line break"
        )


def _has_ten_fields(line: str) -> bool:
    return len(line.split(maxsplit=_IMAGE_FIELDS)) == _IMAGE_FIELDS


def _parse_image(source: Source, line: str, number: int) -> tuple[str, list[float]]:
    try:
        if image := _IMAGE_LINE.fullmatch(line):
            return image[2], [float(word.rstrip(",")) for word in image[1].split()]
    except ValueError:
        pass
    raise source.fault(
        "expected IMAGE_ID QW QX QY QZ TX TY TZ CAMERA_ID NAME, as in COLMAP's images.txt, but "
        f"found {line[:80]!r}",
        line=number,
    )


def _ends_with_line_break(source: Source) -> bool:
    file = source.file()
    file.seek(-4, os.SEEK_END)  # the longest character, in UTF-32
    return file.read().rstrip(b"\0\x1a").endswith((b"\n", b"\r"))
