"""Any other table: its header or the caller says what each column means."""

import re

from framesafe._remedies import GraphReader, Message, Option
from framesafe.io._calibration.read import is_calibration
from framesafe.io._files.warnings import warn
from framesafe.io._formats import gyroflow
from framesafe.io._formats.phones import with_phone_angles
from framesafe.io._log.source import Source
from framesafe.io._table.head import dialect_of, header_names
from framesafe.io._table.read import table_format
from framesafe.io._table.schema import TableSchema, by_header, quaternion

_TOP_LINES = 20
_XML = re.compile(r"\s*<(\?xml|!--|robot|aem|ndm)")
# The header of an x-IMU's quaternions, which give the world relative to the body.
_XIMU = ["packet number", "element 1", "element 2", "element 3", "element 4"]


def _why_no_log(source: Source) -> str | None:
    """Some lines of an XML file or a calibration look like rows, but the file is no log."""
    top = "".join(source.head[:_TOP_LINES])
    if _XML.match(top):
        if "<aem" in top or "<ndm" in top:
            return "the file is XML: only the text form of an AEM is read"
        return Message("the file is XML, not a log: for a robot, use ", GraphReader("read_urdf"))
    if source.options.columns is None and not header_names(source) and is_calibration(source.head):
        return Message(
            "the file is a calibration, not a log: use ", GraphReader("read_calibration")
        )
    return None


def _ximu_schema(source: Source) -> TableSchema:
    dialect, options = dialect_of(source), source.options
    if options.names is None and all(role.lower() == "time" for role in options.roles):
        details = ("an x-IMU's quaternions, inverted to give the body in the world",)
        return by_header(dialect, quaternion(*_XIMU[1:]))._replace(inverse=True, details=details)
    # A program that names the columns itself may also invert the attitudes itself.
    warn(
        source.path,
        "an x-IMU gives the world relative to the body, and the numbers were not inverted. "
        "For the body relative to the world, leave the quaternion out of ",
        Option("columns"),
    )
    return by_header(dialect, {})


def _schema(source: Source) -> TableSchema:
    if cause := _why_no_log(source):
        raise source.fault(cause)
    if set(header_names(source)).issuperset(_XIMU):
        return _ximu_schema(source)
    if gyroflow.recognises(source):
        return gyroflow.schema(source)
    return with_phone_angles(source, by_header(dialect_of(source), {}))


FORMAT = table_format("csv", "a plain table", lambda source: True, _schema)
