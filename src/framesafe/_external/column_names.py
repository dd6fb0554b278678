"""What the name of a column says: its role and its unit."""

import re
from math import pi
from typing import NamedTuple

from framesafe.sequences._tag import BY_NAME

TIME_UNITS = {"s": 9, "ms": 6, "us": 3, "ns": 0}  # a unit is ten to this power of nanoseconds
DEGREE = pi / 180
_GRAVITY = 9.80665
_ANGLES = {"rad": 1.0, "mrad": 1e-3, "deg": DEGREE, "cdeg": DEGREE / 100, "mdeg": DEGREE / 1000}
_LENGTHS = {"m": 1.0, "cm": 1e-2, "mm": 1e-3, "km": 1e3, "in": 0.0254, "ft": 0.3048}
SCALES = {
    "angle": _ANGLES,
    "rate": {f"{name}/s": scale for name, scale in _ANGLES.items()}
    | _ANGLES
    | {"deg/h": DEGREE / 3600, "rpm": pi / 30},
    "acceleration": {
        name + per: scale
        for name, scale in _LENGTHS.items()
        for per in ("/s^2", "/s2", "/s²", "/s/s", " s^-2")
    }
    | {"mps2": 1.0, "g": _GRAVITY, "mg": _GRAVITY / 1000},
    "length": _LENGTHS,
}


def _grid(stem: str) -> tuple[str, ...]:
    return tuple(f"{stem}{row}{column}" for row in "123" for column in "123")


def xyz_names(stem: str) -> tuple[str, ...]:
    return tuple(stem + axis for axis in "xyz")


# The roles that together hold an attitude, from the most preferred.
ATTITUDES = {
    "wxyz": ("qw", *xyz_names("q")),
    "matrix": _grid("r"),
    "dcm": _grid("dcm"),
    "rpy": ("roll", "pitch", "yaw"),
    "rotvec": xyz_names("rotvec_"),
    "mrp": xyz_names("mrp_"),
} | {name: tuple(f"{name}_{n}" for n in "123") for name in BY_NAME}
POSITION = xyz_names("")
RATE = xyz_names("w")
ACCELERATION = xyz_names("a")
ROLES = {
    role.lower(): role
    for group in (("time",), POSITION, RATE, ACCELERATION, *ATTITUDES.values())
    for role in group
}

_SPELLINGS = {
    "s": "sec secs second seconds",
    "ms": "msec msecs millisec millis millisecond milliseconds",
    "us": "usec usecs microsec micros microsecond microseconds",
    "ns": "nsec nsecs nanosec nanosecs nanos nanosecond nanoseconds",
    "rad": "radian radians",
    "deg": "degree degrees",
    "deg/s": "dps degps degs",
    "rad/s": "radps rads",
    "mdeg/s": "mdps",
    "h": "hr hour hours",
    "m": "metre metres meter meters",
}
_UNITS = {word: unit for unit, words in _SPELLINGS.items() for word in (unit, *words.split())}
_SUFFIXES = {*_UNITS, "mm", "cm", "km", "ft", "min", "per", "rpm", "mrad", "cdeg", "mdeg"}
_WITH_ACCELERATION_UNIT = re.compile("(.+?)(m?g|m(?:p|per)?s[2s])")
_MAX_NAME_LENGTH = 200  # a longer name is no known column, and would slow the patterns down
_BRACKETS = re.compile(r"[(\[{](?!\s*\d\s*[)\]}])([^)\]}]*)[)\]}]")
# The degree sign, and what it becomes when GBK, Korean, Shift JIS, Mac or DOS is read as Windows.
_DEGREE_SIGN = re.compile("\xa1[\xe3\xe6\xc6]?|\ufffd\u2039|[\xb0\xba\xf8]")
_WORDS = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+|\d+")
_QUATERNION = "(?:q|quat|quaternion|orientation|rotation|rot|attitude|att)"
_PATTERNS = [
    (re.compile(pattern), role)
    for pattern, role in (
        (r"(?:unix|utc|sample|elapsed)?(?:t|time|times|timestamp|stamp|date|datetime|utc)", "time"),
        (r"packet(?:number)?|sample|samplenumber|index", "count"),
        (rf"(?:{_QUATERNION}|qrs|.*(?:orientation|rotation|quaternion))([wxyz])", r"q\1"),
        (r"([wxyz])(?:element|quat|quaternion)", r"q\1"),
        (r"(?:r|m|rot|matrix|element)([123][123])", r"r\1"),
        (r"(?:euler|att|attitude|angle)?(roll|pitch|yaw)(?:angle|phix|thetay|psiz)?", r"\1"),
        (
            r"(?:g|gyr|gyro|gyroscope|omega|wrss|angvel|angularrate|.*angularvelocity)([xyz])",
            r"w\1",
        ),
        (r"([xyz])gyro", r"w\1"),
        (r"(?:acc|accel|acceleration|accelerometer|arss|.*linearacceleration)([xyz])", r"a\1"),
        (r"([xyz])acc(?:el)?", r"a\1"),
        (r"(?:t|p|pos|trans?|prsr|.*position|.*translation)([xyz])", r"\1"),
    )
]
_COMPACT = {role.replace("_", ""): exact for role, exact in ROLES.items()}


class Column(NamedTuple):
    name: str
    role: str | None
    unit: str | None


def _unit(text: str) -> str | None:
    text = re.sub(
        r"[\s*·._]*s\^?(-1|⁻¹)|[\s_]*per[\s_]*", lambda m: "/s" if m[1] else "/", text.lower()
    )
    text = re.sub("[µμ]", "u", _DEGREE_SIGN.sub("deg", text))
    return (
        "/".join(_UNITS.get(part.strip(), part.strip()) for part in text.split("/")).strip("-")
        or None
    )


def key(name: str) -> str:
    """How formats look a name up: in lower case, and without the mark of a comment."""
    return name.lower().lstrip("#%")


def is_called(name: str, given: str) -> bool:
    """Whether `given` is the `name` of a column, in any letter case, with or without its unit."""
    bare = _BRACKETS.sub("", name[:_MAX_NAME_LENGTH]).strip()
    return given.strip().lower() in (name.lower(), bare.lower(), f"%{name.lower()}")


def is_unit(text: str) -> bool:
    return _unit(text[:_MAX_NAME_LENGTH]) in set(TIME_UNITS).union(*SCALES.values())


def split_unit_of_time(name: str) -> tuple[str, str | None]:
    """`header.stamp.nsecs` as "headerstamp" and "ns"."""
    words = [word.lower() for word in _WORDS.findall(name[:_MAX_NAME_LENGTH].replace("µ", "u"))]
    unit = _UNITS.get(words[-1]) if words else None
    return ("".join(words[:-1]), unit) if unit in TIME_UNITS else ("".join(words), None)


def words_of(name: str) -> list[str]:
    """The words of a name in lower case, without a unit in brackets."""
    bare = _BRACKETS.sub(" ", name[:_MAX_NAME_LENGTH])
    bare = re.sub("[µμ]", "u", _DEGREE_SIGN.sub(" deg", bare))
    return [word.lower() for word in _WORDS.findall(bare)]


def read_name(name: str) -> Column:
    if len(name) > _MAX_NAME_LENGTH:
        return Column(name, None, None)
    bracket = _BRACKETS.search(name)
    words = words_of(name)
    if len(words) == 1 and len(words[0]) > 2 and _UNITS.get(words[0]) in TIME_UNITS:
        words.insert(0, "time")  # a column called "seconds"
    # Try the whole name first, then without what may be a unit: `roll_deg`, `gx_rad_s`.
    stem = len(words)
    while not (role := _role("".join(words[:stem]))) and stem > 1 and words[stem - 1] in _SUFFIXES:
        stem -= 1
    suffix = "/".join(word for word in words[stem:] if word != "per")
    # Only an acceleration is in g: `x_g` is no position.
    sensor = None if role else _WITH_ACCELERATION_UNIT.fullmatch("".join(words))
    if sensor and _role(sensor[1]) in ACCELERATION:
        role, suffix = _role(sensor[1]), sensor[2]
    return Column(name, role, _unit(bracket[1] if bracket else suffix))


def _role(stem: str) -> str | None:
    if stem in _COMPACT:
        return _COMPACT[stem]
    for pattern, role in _PATTERNS:
        if match := pattern.fullmatch(stem):
            return match.expand(role)
    return None


def with_bare_quaternion(columns: list[Column]) -> list[Column]:
    """Takes w, x, y and z for a quaternion, unless w may be something else, such as a speed."""
    bare = [
        n for n, column in enumerate(columns) if column.name.strip().lower() in ("w", *POSITION)
    ]
    roles = {column.role for column in columns}
    if len(bare) != 4 or any(roles.issuperset(group) for group in ATTITUDES.values()):
        return columns
    are_adjacent = bare[-1] - bare[0] == 3
    if not are_adjacent and sum(not column.role for column in columns) > 1:
        return columns
    return [
        c._replace(role=f"q{c.name.strip().lower()}") if n in bare else c
        for n, c in enumerate(columns)
    ]
