"""Splits an AEM into its segments."""

from collections.abc import Iterator

from framesafe.io._files.warnings import warn
from framesafe.io._formats.aem.segment import Segment, normalized
from framesafe.io._log.source import Source

_NEXT = {
    "META_START": "META_STOP",
    "META_STOP": "DATA_START",
    "DATA_START": "DATA_STOP",
    "DATA_STOP": "META_START",
}
_KEYWORDS = frozenset(
    """OBJECT_NAME OBJECT_ID CENTER_NAME REF_FRAME_A REF_FRAME_B ATTITUDE_DIR TIME_SYSTEM START_TIME
    USEABLE_START_TIME USEABLE_STOP_TIME STOP_TIME ATTITUDE_TYPE QUATERNION_TYPE EULER_ROT_SEQ
    RATE_FRAME ANGVEL_FRAME INTERPOLATION_METHOD INTERPOLATION_DEGREE""".split()  # noqa: SIM905
)
VERSIONS = ("1.0", "2.0")


def _lines(source: Source) -> Iterator[tuple[int, str]]:
    for first, lines in source.blocks():
        for number, line in enumerate(lines, first):
            text = line.strip().strip("\x1a\0")
            if text.strip() and text[:7].upper() != "COMMENT":
                yield number, text


def _version(source: Source, lines: Iterator[tuple[int, str]]) -> str:
    for number, text in lines:
        key, _, value = map(normalized, text.partition("="))
        if key == "CCSDS_AEM_VERS":
            if value not in VERSIONS:
                cause = f"the version is {value!r:.40}: only {' and '.join(VERSIONS)} are read"
                raise source.fault(cause, line=number)
            return value
    raise source.fault("there is no line CCSDS_AEM_VERS: only the text form is read")


def parse(source: Source) -> list[Segment]:
    lines = _lines(source)
    is_first_version = _version(source, lines) == VERSIONS[0]
    segments: list[Segment] = []
    unknown: list[str] = []
    awaited, number = "META_START", 0
    for number, text in lines:
        if awaited == "DATA_STOP" and text[0].isdigit():
            segments[-1].add_row(number, text)
        elif text.upper() == awaited:
            if awaited == "META_START":
                segments.append(Segment(source.path, number, is_first_version))
            elif awaited == "DATA_START":
                segments[-1].start_rows()
            awaited = _NEXT[awaited]
        elif awaited == "META_STOP" and "=" in text:
            key, _, value = map(normalized, text.partition("="))
            if key not in _KEYWORDS:
                unknown.append(f"line {number}: {key!r:.60}")
            elif segments[-1].keywords.setdefault(key, (value, number))[0] != value:
                raise source.fault(f"{key} is given twice, and differently", line=number)
        elif awaited == "DATA_STOP" and "=" not in text and text.upper() not in _NEXT:
            segments[-1].add_row(number, text)  # which notes what is wrong with it
        elif segments or "=" not in text:
            raise source.fault(f"expected {awaited}, not {text!r:.60}", line=number)
    if awaited == "DATA_STOP":
        segments[-1].cut_off(number)
    elif awaited != "META_START" or not segments:
        raise source.fault(f"the file ends before {awaited}")
    if unknown:
        warn(source.path, f"{unknown[0]} is no keyword of an AEM, and was passed over")
    return segments
