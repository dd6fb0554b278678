"""The headers of phones' logs, whose roll is about y and whose pitch is about x."""

import re
from collections.abc import Collection

from framesafe._external.column_names import ATTITUDES, RATE, Column, words_of

# Core Motion turns by yaw about z, then by pitch about the new x, and then by roll about the new y.
_ROLES = dict(zip(("yaw", "pitch", "roll"), ATTITUDES["IntrinsicZXY"], strict=True))
_ANGLE = re.compile("(?:motion)?(?:attitude|att)?(yaw|pitch|roll)(?:rad|radians|deg|degrees)?")
_RATE = re.compile("(?:motion)?rotationrate([xyz])")
_USER_ACCELERATION = re.compile("useracc(el|eleration)?x")
_APPLES_SPELLING = {"attitude.roll", "attitude.pitch", "attitude.yaw"}
# The app SensorLog has a clock for each sensor, and calls its raw gyro a rotation.
_SENSORLOG = {"motiontimestampsincereboot": "time"} | {f"gyrorotation{a}": None for a in "xyz"}


def _stem(name: str) -> str:
    return "".join(words_of(name))


def is_core_motion(names: Collection[str]) -> bool:
    """Whether the names include properties of Apple's CMDeviceMotion, however they are spelt."""
    stems = " ".join(map(_stem, names))
    return bool(_USER_ACCELERATION.search(stems)) or (
        "rotationrate" in stems and "gravityx" in stems
    )


def has_apples_spelling(names: Collection[str]) -> bool:
    """Whether the angles are named exactly as in Apple's API. Some drones have these names too."""
    return _APPLES_SPELLING.issubset(names)


def is_sensor_logger(names: Collection[str]) -> bool:
    """Whether the app Sensor Logger wrote the names. It runs on iOS and on Android."""
    return {"time", "seconds_elapsed"}.issubset(names)


def as_core_motion(columns: list[Column]) -> list[Column]:
    """Gives Core Motion's angles and rates their roles."""
    has_gyro = {column.role for column in columns}.issuperset(RATE)

    def relabelled(column: Column) -> Column:
        stem = _stem(column.name)
        if angle := _ANGLE.fullmatch(column.role or stem):
            # Apple's `attitude` is in radians. An app that renames it may have converted it too.
            unit = column.unit or ("rad" if "attitude" in stem else None)
            return Column(column.name, _ROLES[angle[1]], unit)
        if (rate := _RATE.fullmatch(stem)) and not has_gyro:
            return Column(column.name, f"w{rate[1]}", column.unit or "rad/s")
        return column._replace(role=_SENSORLOG.get(stem, column.role))

    return list(map(relabelled, columns))
