"""CCSDS attitude ephemeris messages (504.0-B-1 and B-2) in their text form."""

import re
from collections import defaultdict
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from framesafe.io._formats.aem.parser import parse
from framesafe.io._formats.aem.segment import Segment, normalized
from framesafe.io._log.collector import Collector, Frames
from framesafe.io._log.format import Format, Reading, choose
from framesafe.io._log.options import Content
from framesafe.io._log.source import NotInFile, Source

# The registered names of frames, from those outside a spacecraft to those on its parts.
_OUTSIDE = re.compile(
    r"(EME|J)2000|[GI]CRF|ITRF|GTOD|TEME|[TM]O[DE]|MCI|GRC|TDR|EFG|ECEF|LVLH|QSW|RSW|RTN|[NT][NT]W|VNC"
)
_PARTS = re.compile(
    r"(ACC|ACTUATOR|AST|CSS|DSS|ESA|GYRO|IMU|INSTRUMENT|MTA|RW|SA|SENSOR|STARTRACKER|TAM)(_|$)"
)


def _recognises(source: Source) -> bool:
    return any(line.lstrip()[:14].upper() == "CCSDS_AEM_VERS" for line in source.head)


def _depth(name: str) -> int:
    """The usual order of frames: outside the spacecraft, unknown, its body, and its parts."""
    if _OUTSIDE.match(name):
        return 0
    if _PARTS.match(name):
        return 3
    return 2 if "BODY" in name else 1


def _frame_names(segment: Segment, frames: Frames) -> tuple[str, str]:
    """The file's names for `of` and `relative_to`: by their own names, or else by what they are."""
    a, b = segment.frames
    of, relative_to = normalized(frames.of.name), normalized(frames.relative_to.name)
    votes = (of == b) + (relative_to == a) - (of == a) - (relative_to == b)
    if {frames.of.name, frames.relative_to.name} == {"body", "world"}:
        votes = 0  # the command's defaults, which --invert swaps, name nothing in the file
    return (b, a) if (votes or _depth(b) - _depth(a)) >= 0 else (a, b)


def _chosen(source: Source, frames: Frames) -> tuple[tuple[str, ...], list[Segment]]:
    """The object and its two frames, and their segments."""
    groups = defaultdict(list)
    for segment in source.once(parse):
        groups[(segment.text("OBJECT_NAME"), *_frame_names(segment, frames))].append(segment)
    for words in (1, 2, 3):
        names = {"/".join(key[:words]): key for key in groups}
        if len(names) == len(groups):
            break
    body = source.options.body
    key = names[choose(source.path, "body", body and normalized(body), names)]
    return key, sorted(groups[key], key=Segment.usable)


def _not_padding(segments: list[Segment]) -> Iterator[NDArray[np.bool_]]:
    """Rows outside a segment's usable span are dropped where another segment is usable."""
    spans = np.array(sorted(segment.usable() for segment in segments))
    reach = np.maximum.accumulate(spans[:, 1])
    for segment in segments:
        stamps, (start, stop) = segment.stamps(), segment.usable()
        begun = spans[:, 0].searchsorted(stamps, "right")
        yield ((stamps >= start) & (stamps <= stop)) | (begun == 0) | (stamps > reach[begun - 1])


def _read(source: Source, content: Content, frames: Frames) -> Reading:
    (name, of, relative_to), segments = _chosen(source, frames)
    if content != "attitudes":
        raise NotInFile(source.path, f"only attitudes are read from an AEM, not {content}")
    system = segments[0].text("TIME_SYSTEM")
    for segment in segments:
        if (other := segment.text("TIME_SYSTEM")) != system:
            cause = f"this segment's times are in {other}, but those of another in {system}"
            raise source.fault(cause, line=segment.line)
    collector = Collector(source, "wxyz", False, frames)
    for segment, keep in zip(segments, _not_padding(segments), strict=True):
        rows, lines = segment.wxyz(of)[keep], np.array(segment.lines, np.int64)[keep]
        collector.add(segment.stamps()[keep], rows, lines, segment.faults)
    details = (f"{of} of {name} relative to {relative_to}", f"times in {system}")
    return Reading(collector.finish(collector.stamps()), details)


FORMAT = Format(
    name="aem",
    title="a CCSDS attitude ephemeris message",
    recognises=_recognises,
    read=_read,
    options=("body",),
    prefers=("attitudes",),
)
