"""Any other table: its header or the caller says what each column means."""

import re

from framesafe._remedies import GraphReader, Message
from framesafe.io._calibration.read import is_calibration
from framesafe.io._log.source import Source
from framesafe.io._table.head import dialect_of, header_names
from framesafe.io._table.read import table_format
from framesafe.io._table.schema import TableSchema, by_header

_TOP_LINES = 20
_XML = re.compile(r"\s*<(\?xml|!--|robot|aem|ndm)")


def _why_no_log(source: Source) -> str | None:
    """Some lines of an XML file or a calibration look like rows, but the file is no log."""
    top = "".join(source.head[:_TOP_LINES])
    if _XML.match(top):
        if "<aem" in top or "<ndm" in top:
            return "the file is XML: only the text form of an AEM is read"
        return Message("the file is XML, and no log: for a robot, use ", GraphReader("read_urdf"))
    if source.options.columns is None and not header_names(source) and is_calibration(source.head):
        return Message(
            "the file is a calibration, and no log: use ", GraphReader("read_calibration")
        )
    return None


def _schema(source: Source) -> TableSchema:
    if cause := _why_no_log(source):
        raise source.fault(cause)
    return by_header(dialect_of(source), {})


FORMAT = table_format("csv", "a plain table", lambda source: True, _schema)
