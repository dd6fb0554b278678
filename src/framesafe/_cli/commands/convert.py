"""`framesafe convert`."""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from framesafe._cli.console import emit, emit_lines, say
from framesafe._cli.logs import ANYTHING, Framing, load
from framesafe._cli.options import add_log_options, add_output, add_skip_invalid
from framesafe._external.attitude_columns import (
    FORMS,
    NAMED_ANGLES,
    attitude_columns,
    make_attitude,
)
from framesafe._values.rotations.rotation import Rotation
from framesafe.errors import InvalidValueError
from framesafe.io._log.options import Content
from framesafe.io._series.write import encode, format_for
from framesafe.sequences import RPY
from framesafe.sequences._tag import BY_NAME

SUMMARY = "one attitude or a whole log, in another representation"
EXAMPLES = [
    "convert flight.ulg --to rpy --degrees --axes NED/FRD:ENU/FLU -o angles.csv",
    "convert --xyzw 0 0 0.7071 0.7071",
    "convert --rpy 10 20 30 --degrees --to wxyz",
    "convert --euler IntrinsicZXZ 0.1 0.2 0.3",
    "convert poses.txt --times times.txt --to tum",
    "convert imu.csv --columns time,qw,qx,qy,qz --time-unit ms --to dcm",
]

# What each format can hold. CSV holds any content.
_CONTENTS: dict[str, tuple[Content, ...]] = {
    "tum": ("poses",),
    "kitti": ("poses",),
    "aem": ("attitudes",),
}
_FILE_FORMATS = ("csv", *_CONTENTS)
_ALIASES = {"quaternion": "wxyz", "rotationvector": "rotvec", "modifiedrodrigues": "mrp"}
_SEQUENCES = {name.lower(): name for name in BY_NAME} | NAMED_ANGLES


def add_arguments(parser: ArgumentParser) -> None:
    given = parser.add_mutually_exclusive_group(required=True)
    given.add_argument(
        "file", nargs="?", metavar="FILE", help="a log in any of the formats of --format"
    )
    for name, letters, words in (
        ("wxyz", "W X Y Z", "a quaternion with the scalar first, as in PX4"),
        ("xyzw", "X Y Z W", "a quaternion with the scalar last, as in ROS"),
        ("rpy", "ROLL PITCH YAW", "angles about the fixed x, y and z axes"),
        ("rotvec", "X Y Z", "the axis times the angle"),
        ("dcm", "R " * 9, "the matrix from world to body coordinates, row by row"),
        ("matrix", "R " * 9, "its transpose: the rotation matrix of robotics"),
    ):
        given.add_argument(
            f"--{name}",
            nargs=len(letters.split()),
            type=float,
            metavar=tuple(letters.split()),
            help=words,
        )
    given.add_argument(
        "--euler",
        nargs=4,
        metavar=("SEQUENCE", "A", "B", "C"),
        help="angles in a sequence such as IntrinsicZXZ",
    )
    parser.add_argument(
        "--to",
        metavar="FORM",
        help="wxyz, xyzw, rpy, ypr, a sequence, dcm, matrix, rotvec or mrp; "
        "for a file also csv, tum, kitti or aem",
    )
    parser.add_argument(
        "--degrees", action="store_true", help="angles in arguments and output are in degrees"
    )
    parser.add_argument(
        "--normalize", action="store_true", help="use the rotation nearest to the given numbers"
    )
    parser.add_argument(
        "--metadata",
        action="append",
        metavar="KEY=VALUE",
        help="for an AEM, such as TIME_SYSTEM=TAI",
    )
    add_output(parser)
    add_skip_invalid(parser)
    add_log_options(parser)


def run(options: Namespace) -> None:
    allowed = (*FORMS, *_FILE_FORMATS) if options.file else FORMS
    form = options.to and ({name.lower(): name for name in allowed} | _ALIASES).get(
        options.to.lower()
    )
    if options.to and not form:
        short = ", ".join(name for name in allowed if name not in BY_NAME)
        raise InvalidValueError(
            f"--to must be {short} or a sequence such as IntrinsicZXZ, not {options.to!r}"
        )
    if options.file:
        _convert_file(options, form)
        return
    attitude = _attitude_from_flags(options)
    lines = (
        [" ".join(map(repr, attitude_columns(attitude, form, options.degrees)[1].tolist()))]
        if form
        else _report(attitude)
    )
    emit_lines(lines, options.output)


def _convert_file(options: Namespace, to: str | None) -> None:
    format, form = (to, None) if to in _FILE_FORMATS else ("csv", to)
    if to is None and options.output:
        format = format_for(options.output) or format
    series = load(options, _CONTENTS.get(format, ("poses", "attitudes") if form else ANYTHING))
    metadata = dict(entry.partition("=")[::2] for entry in options.metadata or ())
    emit(encode(series, format, form, options.degrees, metadata or None), options.output)
    if format == "aem" and "TIME_SYSTEM" not in metadata:
        say(
            "note: the times were labelled UTC; if they are not, "
            "pass --metadata TIME_SYSTEM=TAI or the like"
        )
    if format == "kitti" and not np.array_equal(series.seconds, np.arange(len(series))):
        say("note: the KITTI format has no times, so they were left out")


def _attitude_from_flags(options: Namespace) -> Rotation[Any, Any]:
    form = next(
        name
        for name in ("wxyz", "xyzw", "rpy", "rotvec", "dcm", "matrix", "euler")
        if getattr(options, name)
    )
    words = getattr(options, form)
    if form == "euler":
        name, *words = words
        if name.lower() not in _SEQUENCES:
            raise InvalidValueError(
                f"the sequence must be named like ExtrinsicXYZ or IntrinsicZXZ, not {name!r}"
            )
        form = _SEQUENCES[name.lower()]
    try:
        numbers = np.array(words, float)
    except ValueError:
        raise InvalidValueError(f"the angles must be numbers, not {' '.join(words)}") from None
    if form == "xyzw":
        form, numbers = "wxyz", np.roll(numbers, 1)
    if len(numbers) == 3 and (options.angle_unit or ("deg" if options.degrees else "rad")) == "deg":
        numbers = np.radians(numbers)
    elif len(numbers) == 3 and np.abs(numbers).max() > 2 * np.pi:
        say("note: the angles were taken as radians; for degrees, pass --degrees")
    framing = Framing(options)
    attitude: Rotation[Any, Any] = framing.apply(
        make_attitude(form, numbers, *framing.given[:2], options.normalize)
    )
    return attitude


def _row(title: str, numbers: Iterable[float]) -> str:
    return f"{title:<32}" + "".join(f"{round(number, 9) + 0.0:>16.9f}" for number in numbers)


def _report(attitude: Rotation[Any, Any]) -> Iterator[str]:
    world, body = attitude.source.name, attitude.target.name
    axis = ", ".join(f"{round(x, 6) + 0.0:g}" for x in attitude.axis)
    yield f"The attitude of {body} relative to {world}."
    turn = f"{np.degrees(attitude.angle):g} degrees about ({axis})"
    yield f"Turn the axes of {world} by {turn} to get those of {body}."
    yield ""
    for title, form, degrees in (
        ("quaternion wxyz", "wxyz", False),
        ("quaternion xyzw", "xyzw", False),
        ("roll, pitch, yaw (deg)", "rpy", True),
        ("roll, pitch, yaw (rad)", "rpy", False),
        ("rotation vector (rad)", "rotvec", False),
        ("modified Rodrigues", "mrp", False),
    ):
        yield _row(title, attitude_columns(attitude, form, degrees)[1])
    if attitude.to(RPY).is_singular:
        yield "Roll and yaw are in gimbal lock: other pairs give the same attitude."
    for form, words in (
        ("dcm", f"DCM: carries coordinates from {world} to {body}"),
        (
            "matrix",
            f"Rotation matrix of robotics and SciPy: carries coordinates from {body} to {world}",
        ),
    ):
        yield from ("", words)
        yield from (
            _row("", row) for row in attitude_columns(attitude, form, False)[1].reshape(3, 3)
        )
    yield from ("", "Euler angles (deg). IntrinsicKJI has those of ExtrinsicIJK in reverse.")
    for name in BY_NAME:
        if name.startswith("Extrinsic"):
            yield _row(name, attitude_columns(attitude, name, True)[1])
