"""COLMAP's images.txt: for each image, the map from the world to the camera, and a line of points.

There are no times, so an image's number counts in their place.
"""

import re
from collections import Counter
from collections.abc import Iterator
from functools import partial
from itertools import pairwise

from framesafe._external.column_names import Column
from framesafe._external.names import listing
from framesafe._remedies import Option
from framesafe.io._files.text import Block
from framesafe.io._files.warnings import warn
from framesafe.io._log.format import choose
from framesafe.io._log.source import Source
from framesafe.io._table.dialect import Dialect, is_skipped
from framesafe.io._table.numbers import float_or_nan
from framesafe.io._table.read import table_format
from framesafe.io._table.schema import TableSchema

_NAMES = ["IMAGE_ID", "QW", "QX", "QY", "QZ", "TX", "TY", "TZ", "CAMERA_ID", "NAME"]
_ROLES = ("count", "qw", "qx", "qy", "qz", "x", "y", "z", "camera", "name")
_BETWEEN = re.compile(r"[\s,;]+")
_ONLY_NUMBERS = re.compile(r"[-+\d.eE\s,;]*")
_HEADER = re.compile(r"#.*image_id\W+qw\W+qx\W+qy\W+qz\W+tx\W+ty\W+tz\W+camera_id", re.IGNORECASE)
_IMAGE = re.compile(
    r"\d+(,? [-+\d.eE]+){7},? \d+,? .*\.(jpe?g|png|tiff?|bmp|p[gp]m)\s*", re.IGNORECASE
)
_TOP_LINES = 20
_LINE_START = 1000  # characters that are looked at, because a line of points is very long
_MAX_DIGITS = 20  # of a number in the name of an image, such as a time in nanoseconds


def _recognises(source: Source) -> bool:
    top = [line[:_LINE_START] for line in source.head[:_TOP_LINES]]
    if any(map(_HEADER.match, top)):
        return True
    # Without the comments, a file is known by an image with a line of points or none below it.
    return (
        len(top) > 1
        and bool(_IMAGE.fullmatch(top[0]) and _ONLY_NUMBERS.fullmatch(top[1]))
        and source.options.columns is None
    )


def _sort_key(name: str) -> str:
    """Puts 9.jpg before 10.jpg."""
    return re.sub(r"\d+", lambda number: number[0].zfill(_MAX_DIGITS), name)


def _warn_of_order(source: Source, images: list[tuple[float, str]]) -> None:
    """COLMAP numbers the images as it loads them, which need not be the order of their names."""
    by_folder = sorted((name.rpartition("/")[0], number, name) for number, name in images)
    for (folder, _, name), (next_folder, _, next_name) in pairwise(by_folder):
        if folder == next_folder and _sort_key(next_name) < _sort_key(name):
            warn(
                source.path,
                "the numbers of the images stand for their times, but do not follow their names: "
                f"{name!r:.60} comes before {next_name!r:.60}. For the order of the names, use "
                "read_views",
            )
            return


def _images(source: Source, blocks: Iterator[Block]) -> Iterator[Block]:
    """The lines of the images of the camera that was asked for, or of all."""
    given = source.options.body
    cameras: Counter[str] = Counter()
    images: list[tuple[float, str]] = []
    expects_points = False
    for first, lines in blocks:
        rows = [""] * len(lines)
        for index, line in enumerate(lines):
            fields = _BETWEEN.split(line.strip(), len(_NAMES) - 1)
            # Points come in threes, so ten numbers are an image whose name is a number.
            is_ten = len(fields) == len(_NAMES) and not _BETWEEN.search(fields[-1])
            if is_skipped(line):
                continue
            if expects_points and not is_ten and _ONLY_NUMBERS.fullmatch(line):
                expects_points = False
                continue
            expects_points = True
            if len(fields) == len(_NAMES):
                *fields, camera, name = fields
                cameras[camera] += 1
                fields = [*fields, camera, "-"] if given in (None, camera) else []
                if fields:
                    images.append((float_or_nan(fields[0]), name[:_LINE_START]))
            rows[index] = " ".join(fields)
        yield first, rows
    if given is not None:
        choose(source.path, "body", given, cameras)
    elif 1 < len(cameras) < cameras.total():
        cause = "the images are of several cameras. To read one camera, pass "
        warn(source.path, cause, Option("body"), f" with one of {listing(cameras)}")
    if source.options.times is None:
        _warn_of_order(source, images)


def _schema(source: Source) -> TableSchema:
    options = source.options
    # A program that names the columns or times itself may also invert the poses itself.
    as_written = options.format is None and (
        options.columns is not None or options.times is not None
    )
    if as_written:
        warn(
            source.path,
            "COLMAP gives the world relative to the camera, and the numbers were not inverted. "
            "For the camera relative to the world, pass ",
            Option("format", "colmap"),
        )
    return TableSchema(
        Dialect(None, _NAMES, None, 0, len(_NAMES)),
        [Column(name, role, None) for name, role in zip(_NAMES, _ROLES, strict=True)],
        ("as written" if as_written else "inverted to give the camera in the world",),
        rows=partial(_images, source),
        inverse=not as_written,
        in_order=False,
        has_long_lines=True,
    )


FORMAT = table_format("colmap", "COLMAP's images.txt", _recognises, _schema, has_bodies=True)
