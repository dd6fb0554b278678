"""One ROS topic as CSV, from `rostopic echo -p`, bagpy or rosbag_to_csv.

The first column is the time of receipt: nanoseconds from rostopic, seconds from bagpy, or a date.
The header's stamp is the time of measurement, so it is preferred.
"""

import re
from collections.abc import Iterator

from framesafe._external.column_names import key
from framesafe._remedies import Option
from framesafe.io._files.text import Block
from framesafe.io._files.warnings import warn
from framesafe.io._log.source import Source
from framesafe.io._table.bodies import rows_of_body
from framesafe.io._table.dialect import Dialect, is_skipped, split
from framesafe.io._table.head import dialect_of, first_row, header_names, mentions
from framesafe.io._table.numbers import float_or_nan
from framesafe.io._table.read import table_format
from framesafe.io._table.schema import RowFilter, TableSchema, by_header, quaternion

_FIELDS = [
    (re.compile(rf"(?:.*\.)?{pattern}"), meaning)
    for pattern, meaning in (
        (r"angular(?:_velocity)?\.([xyz])", r"w\1 (rad/s)"),
        (r"linear_acceleration\.([xyz])", r"a\1 (m/s^2)"),
        (r"pose\.([xyz])", r"\1"),
    )
]
_STAMP = re.compile(r"(field\.(transforms0\.)?|\.)?header\.stamp(\.secs?)?")
_TF = re.compile(r"([,;\t|])[ \"]*field\.transforms0\.child_frame_id")
# A TFMessage repeats these fields of a transform as often as it needs.
_TF_FIELDS = 11
_NO_ATTITUDE = (
    "field.orientation_covariance0",
    "orientation_covariance_0",
    ".orientation_covariance",
)
_PREFIXES = ("field.", "header.seq", ".header.")


def _paths(source: Source) -> set[str]:
    """The names in rostopic's header, which may all be unknown to the table parser."""
    header = next((line for line in source.head if line.lstrip('"').startswith("%time")), "")
    return {"time", *re.findall(r"field[\w.]*", header.lower())} if header else set()


def _recognises(source: Source) -> bool:
    if mentions(source, "field.transforms0.child_frame_id"):
        return _tf_dialect(source) is not None
    names = header_names(source, _paths(source)) if mentions(source, *_PREFIXES) else []
    return "time" in names and any(name.startswith(_PREFIXES) for name in names)


def _tf_dialect(source: Source) -> Dialect | None:
    for index, line in enumerate(source.head):
        if match := _TF.search(line):
            names = split(line.lstrip("%"), match[1])[: 1 + _TF_FIELDS]
            return Dialect(match[1], names, line, index + 1, len(names))
    return None


def _tf_rows(
    source: Source, dialect: Dialect, child: int, blocks: Iterator[Block]
) -> Iterator[Block]:
    """Cuts each message down to one transform: that of the body, where it has one."""
    separator = dialect.separator or ","
    for first, lines in blocks:
        wanted, others = [], {}
        for line in lines:
            receipt, *fields = [""] if is_skipped(line) else split(line, separator)
            row = line
            for start in range(0, len(fields) - _TF_FIELDS + 1, _TF_FIELDS):
                own = [receipt, *fields[start : start + _TF_FIELDS]]
                others[own[child]] = separator.join(own)
                if not start or own[child] == source.options.body:
                    row = others[own[child]]
            wanted.append(row)
        yield first, wanted
        # The other children follow, to be listed if the body is not chosen or not found.
        others.pop(source.options.body or "", None)
        if source.options.body or len(others) > 1:
            yield first, list(others.values())


def _times(source: Source, names: list[str]) -> tuple[dict[str, str], tuple[str, ...]]:
    """The meanings of the columns of time, and a note on which time is used."""
    unit = "ns" if any(name.startswith("field.") for name in names) else "s"
    stamp = next(filter(_STAMP.fullmatch, names), None)
    receipt = {"time": f"time ({unit})"}
    if stamp is None or "time" in map(str.lower, source.options.roles):
        details = () if stamp else ("times of receipt",)
        return receipt | {stamp or "time": f"time ({unit})"}, details
    if _is_unstamped(source):
        warn(source.path, "the header's stamps are zero, so the times are those of receipt")
        return receipt | {name: "" for name in names if "header.stamp" in name}, (
            "times of receipt",
        )
    return {"time": f"({unit})", stamp: f"time ({unit})"}, ("header stamps",)


def _is_unstamped(source: Source) -> bool:
    """Whether the publisher left the stamps unset. In a simulation, the first may well be zero."""
    dialect = _dialect(source)
    columns = [n for n, name in enumerate(dialect.names or ()) if "header.stamp" in name.lower()]
    rows = (split(line, dialect.separator) for line in source.head[dialect.start :])
    stamps = [[float_or_nan(row[n]) for n in columns] for row in rows if len(row) >= dialect.width]
    return len(stamps) > 1 and not any(part > 0 for stamp in stamps for part in stamp)


def _dialect(source: Source) -> Dialect:
    return _tf_dialect(source) or dialect_of(source, _paths(source))


def _schema(source: Source) -> TableSchema:
    dialect = _dialect(source)
    row = first_row(source, dialect)
    names = list(map(key, dialect.names or ()))
    meanings, details = _times(source, names)
    for pattern, meaning in _FIELDS:
        meanings |= {m[0]: m.expand(meaning) for m in map(pattern.fullmatch, names) if m}
    if "field.w" in names:
        meanings |= quaternion(*(f"field.{letter}" for letter in "wxyz"))
    missing = {}
    # rosbag_to_csv writes a whole array in one field, as "(-1.0, 0.0, ...)".
    firsts = (row.get(name, "").lstrip("([").partition(", ")[0] for name in _NO_ATTITUDE)
    if -1 in map(float_or_nan, firsts):
        meanings |= {name: "" for name in names if "orientation." in name}
        missing["attitudes"] = (
            "the IMU gives no attitude: its orientation's covariance starts with -1"
        )
    rows = _rows(source, dialect, names)
    return by_header(dialect, meanings)._replace(details=details, missing=missing, rows=rows)


def _rows(source: Source, dialect: Dialect, names: list[str]) -> RowFilter:
    child, parent = (
        next((n for n, name in enumerate(names) if name.endswith(field)), None)
        for field in ("child_frame_id", "header.frame_id")
    )
    if child is None and source.options.body is not None:
        raise source.fault("the topic has no child_frame_id: leave out ", Option("body"))
    of_body = rows_of_body(source, dialect, child, parent)
    if child is None or "transforms0" not in names[child]:
        return of_body
    return lambda blocks: of_body(_tf_rows(source, dialect, child, blocks))


FORMAT = table_format("rostopic", "a ROS topic as CSV", _recognises, _schema, has_bodies=True)
