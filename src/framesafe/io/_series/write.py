"""Writes logs."""

import os
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, Literal

import numpy as np

from framesafe._engine.arrays import FloatArray
from framesafe._external.attitude_columns import attitude_columns, own_form, rate_columns
from framesafe._external.column_names import POSITION
from framesafe._external.names import FilePath
from framesafe._remedies import Message, Option
from framesafe._time.series import Series, check_series
from framesafe._time.stamps import to_text
from framesafe._values.geometry.transform import Transform
from framesafe._values.motion.angular_velocity import AngularVelocity
from framesafe._values.rotations.dcm import DCM
from framesafe._values.rotations.rotation import Rotation
from framesafe._values.shared.value import Value, describe
from framesafe.errors import InvalidTypeError, InvalidValueError
from framesafe.io._files.atomic import replacing_all
from framesafe.io._formats.aem.writer import encode_aem

_BLOCK = 8192
_SUFFIXES = {".csv": "csv", ".tum": "tum", ".txt": "tum", ".kitti": "kitti", ".aem": "aem"}


def _table(
    values: Value, format: str, form: str | None, degrees: bool
) -> tuple[list[str], FloatArray]:
    if isinstance(values, Transform):
        if format == "kitti":
            rows = values.attitude.to(DCM).active_matrix, values.position.xyz[..., np.newaxis]
            return [], np.concatenate(rows, -1).reshape(-1, 12)
        if format == "tum":
            return [], np.hstack([values.position.xyz, values.attitude.xyzw])
        names, numbers = attitude_columns(values.attitude, form or "wxyz", degrees)
        return [*names, *POSITION], np.hstack([numbers, values.position.xyz])
    if format != "csv":
        raise InvalidTypeError(
            f"the {format} format needs poses, not {describe(values)}; CSV takes it"
        )
    if isinstance(values, Rotation):
        return attitude_columns(values, form or own_form(values), degrees)
    if form or not isinstance(values, AngularVelocity):
        raise InvalidTypeError(f"{describe(values)} holds no attitudes to write as {form}")
    return rate_columns(values, degrees)


def _stamps(series: Series[Value]) -> list[str]:
    return [to_text(stamp, trim=False) for stamp in series.nanoseconds.tolist()]


def encode(
    series: Series[Value],
    format: str,
    form: str | None = None,
    degrees: bool = False,
    metadata: Mapping[str, str] | None = None,
) -> Iterator[bytes]:
    """The file, in pieces. `form` is one of `FORMS`, for the attitudes in a CSV file."""
    if format != "aem":
        if metadata is not None:
            raise InvalidValueError(
                Message(Option("metadata"), f" is for an AEM: the {format} format has none")
            )
        return _encode_table(series, format, form, degrees)
    if not isinstance(series.values, Rotation):
        has_poses = isinstance(series.values, Transform)
        hint = ": pass poses.with_values(poses.values.attitude)" if has_poses else ""
        raise InvalidTypeError(f"an AEM holds attitudes, not {describe(series.values)}{hint}")
    return encode_aem(series.with_values(series.values), {} if metadata is None else metadata)


def _encode_table(
    series: Series[Value], format: str, form: str | None, degrees: bool
) -> Iterator[bytes]:
    names, _ = _table(series.values[:0], format, form, degrees)
    if format == "csv":
        yield ",".join(["time (s)", *names]).encode() + b"\n"
    separator = "," if format == "csv" else " "
    for start in range(0, len(series), _BLOCK):
        part = series[start : start + _BLOCK]
        rows = [
            separator.join(map(repr, row))
            for row in _table(part.values, format, form, degrees)[1].tolist()
        ]
        if format != "kitti":
            rows = list(map(separator.join, zip(_stamps(part), rows, strict=True)))
        yield "\n".join([*rows, ""]).encode()


def format_for(path: FilePath) -> str | None:
    return _SUFFIXES.get(Path(path).suffix.lower())


def write(
    path: FilePath,
    series: Series[Rotation[Any, Any] | Transform[Any, Any] | AngularVelocity[Any, Any, Any]],
    *,
    format: Literal["aem", "csv", "kitti", "tum"] | None = None,
    degrees: bool = False,
    times: FilePath | None = None,
    metadata: Mapping[str, str] | None = None,
) -> None:
    """Writes poses as TUM, KITTI or CSV, attitudes as CSV or AEM, or rates as CSV.

    Without `format`, the suffix gives the format: `.aem`, `.csv`, `.kitti`, and `.tum` or
    `.txt`. CSV keeps the representation, with angles in radians unless `degrees`. KITTI has no
    column for the times: `times` names a file to write them to. Only an AEM records the frames.

    An AEM has one segment. `EulerAngles` are written as angles, and other rotations as quaternions,
    with 16 digits. `metadata` sets these keywords:

    | Keyword | Default |
    | --- | --- |
    | `CCSDS_AEM_VERS` | `2.0`; you may pass `1.0` |
    | `TIME_SYSTEM` | `UTC`; it labels the times, and does not convert them |
    | `REF_FRAME_A`, `REF_FRAME_B` | the names of the source and of the target |
    | `ORIGINATOR`, `OBJECT_NAME`, `OBJECT_ID` | `UNKNOWN` |
    | `CREATION_DATE` | the current time |
    | `CENTER_NAME` | left out |

    Each file is first written as a draft in its folder. The drafts are renamed once all are on the
    disk, so a failed write keeps the old files. A read-only file is refused, and a symbolic link is
    followed. A pipe, a device or `/dev/stdout` is written to directly. The limits are:

    - A killed process may leave the draft, `.framesafe-*.tmp`.
    - The file and its `times` file are renamed one after the other. A kill or a refused rename
      between the two leaves one new file and one old file.
    - The new file keeps the mode, and the group and owner if you may set them. It loses access
      control lists and extended attributes. Other hard links keep the old content.
    - You need permission to write in the folder. A file that cannot be replaced by a rename gives
      an `OSError`. For a single file that is mounted into a container, mount its folder instead.
    """
    check_series(series, (Rotation, Transform, AngularVelocity), "series")
    chosen = format or format_for(path)
    if chosen not in ("aem", "csv", "kitti", "tum"):
        raise InvalidValueError(
            f"pass format= as 'aem', 'csv', 'kitti' or 'tum' for {Path(path).name}"
        )
    if times is not None and _same_file(path, times):
        raise InvalidValueError("times= must name another file than path")
    with replacing_all([path] if times is None else [path, times]) as (file, *others):
        file.writelines(encode(series, chosen, None, degrees, metadata))
        for other in others:
            other.writelines(f"{stamp}\n".encode() for stamp in _stamps(series))


def _same_file(one: FilePath, other: FilePath) -> bool:
    if os.path.isfile(one) and os.path.isfile(other):
        return os.path.samefile(one, other)
    return os.path.realpath(one) == os.path.realpath(other)
