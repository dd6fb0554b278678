"""One topic of a PX4 log as `ulog2csv` writes it: microseconds, and `q[0]` is w."""

from collections.abc import Iterator
from functools import partial
from os.path import basename

from framesafe.io._files.text import Block
from framesafe.io._files.warnings import warn
from framesafe.io._formats import mavlink
from framesafe.io._log.source import Source
from framesafe.io._table.dialect import Dialect, split
from framesafe.io._table.head import dialect_of, find_dialect, first_row, mentions
from framesafe.io._table.read import table_format
from framesafe.io._table.schema import TableSchema, accelerations, by_header, quaternion, rates

# Counters that step when the estimator's attitude jumps.
ATTITUDE_RESETS = ("quat_reset_counter", "reset_counter")


def elements(name: str, count: int = 3) -> list[str]:
    """The names that PX4's tools give to the parts of an array."""
    return [f"{name}[{index}]" for index in range(count)]


def _meanings(source: Source) -> dict[str, str]:
    meanings = quaternion(*elements("q", 4))
    meanings |= rates(*elements("gyro_rad")) | accelerations(*elements("accelerometer_m_s2"))
    # Several topics have `xyz`, and only the name of the file says which this is.
    name = basename(str(source.path))
    if "angular_velocity" in name:
        meanings |= rates(*elements("xyz"))
    elif "vehicle_acceleration" in name:
        meanings |= accelerations(*elements("xyz"))
    return meanings


def _recognises(source: Source) -> bool:
    meanings = _meanings(source)
    dialect = find_dialect(source, meanings) if mentions(source, *meanings) else None
    row = first_row(source, dialect) if dialect else {}
    return row.get("timestamp", "").isdecimal() and len(meanings.keys() & row) >= 3


def _watching_resets(source: Source, dialect: Dialect, blocks: Iterator[Block]) -> Iterator[Block]:
    """The blocks as they are. The counter only rises, so the ends of each show a step."""
    counter = next((name for name in dialect.names or () if name in ATTITUDE_RESETS), "")
    counts = set()
    for first, lines in blocks:
        yield first, lines
        for line in (*lines[:2], *lines[-2:]):
            row = dict(zip(dialect.names or (), split(line, dialect.separator), strict=False))
            if counter and (count := row.get(counter, "")).isdecimal():
                counts.add(count)
    if len(counts) > 1:
        warn(source.path, f"the attitude jumps where the estimator was reset: {counter} steps")


def _schema(source: Source) -> TableSchema:
    meanings = (
        _meanings(source)
        | mavlink.MEANINGS
        | {"timestamp": "time (us)", "timestamp_sample": "(us)"}
    )
    dialect = dialect_of(source, meanings)
    return by_header(dialect, meanings)._replace(rows=partial(_watching_resets, source, dialect))


FORMAT = table_format("px4", "a PX4 topic from ulog2csv", _recognises, _schema)._replace(
    is_frd_in_ned=True
)
