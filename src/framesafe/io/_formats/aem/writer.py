"""Writes attitudes as an AEM of one segment."""

from collections.abc import Iterator, Mapping
from datetime import datetime, timezone
from typing import Any

import numpy as np

from framesafe._engine.arrays import FloatArray
from framesafe._remedies import Message, Option
from framesafe._time.series import Series
from framesafe._values.rotations.euler import EulerAngles
from framesafe._values.rotations.quaternion import Quaternion
from framesafe._values.rotations.rotation import Rotation
from framesafe.errors import InvalidValueError
from framesafe.io._formats.aem.epochs import parse_epoch
from framesafe.io._formats.aem.parser import VERSIONS
from framesafe.io._formats.aem.segment import normalized

_BLOCK = 8192
_MAX_LENGTH = 200  # a line of the standard has at most 254 characters


def _epochs(series: Series[Any]) -> list[str]:
    epochs: list[str] = np.datetime_as_string(series.nanoseconds.view("datetime64[ns]")).tolist()
    return epochs


def _attitude_data(values: Rotation[Any, Any], version: str) -> tuple[dict[str, str], FloatArray]:
    """The keywords that say what the numbers are, and the numbers."""
    if not isinstance(values, EulerAngles):
        order = {"QUATERNION_TYPE": "LAST"} if version == "1.0" else {}
        return {"ATTITUDE_TYPE": "QUATERNION", **order}, values.to(Quaternion).xyzw
    name: str = values.sequence.__name__
    step = 1 if name.startswith("Intrinsic") else -1  # the standard has only intrinsic sequences
    axes = name[-3:][::step]
    axes = axes.translate(str.maketrans("XYZ", "123")) if version == "1.0" else axes
    return {"ATTITUDE_TYPE": "EULER_ANGLE", "EULER_ROT_SEQ": axes}, values.degrees[:, ::step]


def _keywords(values: Rotation[Any, Any], given: Mapping[str, str]) -> dict[str, str]:
    """The keywords that a caller may set, in the standard's order. Empty values are left out."""
    keywords = {
        "CCSDS_AEM_VERS": VERSIONS[-1],
        "CREATION_DATE": f"{datetime.now(timezone.utc):%Y-%m-%dT%H:%M:%S}",
        "ORIGINATOR": "UNKNOWN",
        "OBJECT_NAME": "UNKNOWN",
        "OBJECT_ID": "UNKNOWN",
        "CENTER_NAME": "",
        "REF_FRAME_A": values.source.name,
        "REF_FRAME_B": values.target.name,
        "TIME_SYSTEM": "UTC",
    }
    if not isinstance(given, Mapping) or not given.keys() <= keywords.keys():
        raise InvalidValueError(
            Message(Option("metadata"), f" may give {', '.join(keywords)}, not {given!r:.200}")
        )
    for key, value in {**keywords, **given}.items():
        is_text = isinstance(value, str) and value.isascii() and value.isprintable()
        if not (is_text and len(value) <= _MAX_LENGTH and (value.strip() or key == "CENTER_NAME")):
            cause = (
                f"{key} must be 1 to {_MAX_LENGTH} printable ASCII characters, not {value!r:.60}"
            )
            raise InvalidValueError(Message(cause, ": give another in ", Option("metadata")))
        keywords[key] = normalized(value)
    if keywords["CCSDS_AEM_VERS"] not in VERSIONS:
        raise InvalidValueError(f"CCSDS_AEM_VERS must be {' or '.join(map(repr, VERSIONS))}")
    try:
        parse_epoch(keywords["CREATION_DATE"])
    except ValueError as error:
        raise InvalidValueError(f"in CREATION_DATE, {error}") from None
    return keywords


def encode_aem(series: Series[Rotation[Any, Any]], metadata: Mapping[str, str]) -> Iterator[bytes]:
    if not len(series):
        raise InvalidValueError("an AEM needs at least one attitude")
    keywords = _keywords(series.values, metadata)
    version, system = keywords["CCSDS_AEM_VERS"], keywords.pop("TIME_SYSTEM")
    keywords |= {
        "ATTITUDE_DIR": "A2B" if version == "1.0" else "",
        "TIME_SYSTEM": system,
        "START_TIME": _epochs(series[:1])[0],
        "STOP_TIME": _epochs(series[-1:])[0],
        **_attitude_data(series.values[:1], version)[0],
    }
    lines = [f"{key} = {value}" for key, value in keywords.items() if value]
    head = [*lines[:3], "", "META_START", *lines[3:], "META_STOP", "", "DATA_START", ""]
    yield "\n".join(head).encode()
    for start in range(0, len(series), _BLOCK):
        part = series[start : start + _BLOCK]
        rows = zip(_epochs(part), _attitude_data(part.values, version)[1].tolist(), strict=True)
        # The standard allows 16 digits.
        yield "".join(f"{t} {' '.join(f'{x: .15e}' for x in row)}\n" for t, row in rows).encode()
    yield b"DATA_STOP\n"
