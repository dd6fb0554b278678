"""One module for each format of log: how it is recognised, and what its numbers mean."""

from framesafe._remedies import GraphReader, Message
from framesafe.io._formats import (
    aem,
    ardupilot,
    bag,
    colmap,
    euroc,
    kapture,
    kitti,
    mavlink,
    motive,
    movella,
    plain,
    px4_csv,
    rostopic,
    tlog,
    tum,
    ulog,
    vicon,
    xsens,
)
from framesafe.io._log.format import Format
from framesafe.io._log.source import Source
from framesafe.io._views.formats import holds_views

# In each group, the first format that recognises a file gets it.
# Known by their first bytes, which override format=.
BINARY: tuple[Format, ...] = (
    ulog.FORMAT,
    ardupilot.FORMAT,
    bag.FORMAT,
    tlog.FORMAT,
)
# Text that says what it is in other ways than by its header.
TEXT: tuple[Format, ...] = (
    aem.FORMAT,
    motive.FORMAT,
    vicon.FORMAT,
    colmap.FORMAT,
    kapture.FORMAT,
    xsens.FORMAT,
    movella.FORMAT,
    kitti.FORMAT,
)
# Known by the names of their columns: format="csv" chooses among these.
BY_HEADER: tuple[Format, ...] = (
    px4_csv.FORMAT,
    rostopic.FORMAT,
    euroc.FORMAT,
    mavlink.FORMAT,
    tum.FORMAT,
    plain.FORMAT,
)

NAMES = tuple(sorted(format.name for format in (*BINARY, *TEXT, *BY_HEADER)))


def find_format(source: Source) -> Format:
    name = source.options.format
    for format in BINARY:
        if format.recognises(source):
            return format
    if name not in (None, plain.FORMAT.name):
        return next(format for format in (*BINARY, *TEXT, *BY_HEADER) if format.name == name)
    if holds_views(source):
        raise source.fault(
            Message("this seems to be a set of views, not a log: use ", GraphReader("read_views"))
        )
    candidates = BY_HEADER if name else (*TEXT, *BY_HEADER)
    return next(format for format in candidates if format.recognises(source))
