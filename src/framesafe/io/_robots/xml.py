"""Reads the top levels of an untrusted XML file."""

import codecs
import re
from typing import NamedTuple
from xml.parsers import expat

from framesafe._external.names import FilePath
from framesafe.errors import FileFormatError
from framesafe.io._files.other_formats import refuse_other_format
from framesafe.io._robots.markup import to_strict_xml

LARGEST = 16 * 2**20
_MAX_DEPTH = 5  # as in <robot>, <link>, <visual>, <geometry>, <box>
_COMMENT_OR_TAG = re.compile(r"<!--.*?(?:-->|\Z)|<([A-Za-z_][\w:.-]{0,39})", re.S)


class Element(NamedTuple):
    tag: str
    attributes: dict[str, str]
    path: FilePath
    line: int
    children: list["Element"]

    def all(self, tag: str) -> list["Element"]:
        return [child for child in self.children if child.tag == tag]

    def child(self, tag: str) -> "Element":
        """The first child with `tag`, or an empty one."""
        return next(iter(self.all(tag)), Element(tag, {}, self.path, self.line, []))

    def fault(self, cause: str) -> FileFormatError:
        return FileFormatError(self.path, cause, self.line)


class _MalformedError(FileFormatError):
    """The markup is not well-formed."""


def _read_bytes(path: FilePath) -> bytes:
    """At most one byte more than `LARGEST`."""
    with open(path, "rb") as file:
        content = file.read(LARGEST + 1)
    refuse_other_format(path, content)
    return content


def _decode(content: bytes) -> str:
    wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    return content.decode("utf-16" if wide else "utf-8-sig", "replace")


def first_tag(path: FilePath) -> str | None:
    """The name of the first element. Nothing else in the file needs to be well-formed."""
    matches = _COMMENT_OR_TAG.finditer(_decode(_read_bytes(path)))
    return next((match[1] for match in matches if match[1]), None)


def read_xml(path: FilePath) -> list[Element]:
    """The top elements. Text that is not well-formed is repaired and parsed again."""
    content = _read_bytes(path)
    if len(content) > LARGEST:
        raise FileFormatError(path, f"the file is larger than the limit of {LARGEST >> 20} MiB")
    try:
        return _parse(path, content, _MAX_DEPTH)
    except _MalformedError as error:
        cause, line = error.cause, error.line
    text = _decode(content)
    if text.strip() and not text.lstrip().startswith("<"):
        raise FileFormatError(path, "the file is not XML: it does not start with a tag")
    try:
        (whole,) = _parse(path, f"<all>{to_strict_xml(text)}</all>".encode(), _MAX_DEPTH + 1)
        if whole.children:
            return whole.children
    except _MalformedError as error:
        # If the text is cut short, the first error is clearer than an error about </all>.
        if error.line != text.count("\n") + 1 or line != error.line:
            cause, line = error.cause, error.line
    raise FileFormatError(path, cause, line)


def _parse(path: FilePath, content: bytes, max_depth: int) -> list[Element]:
    parser = expat.ParserCreate()
    document = Element("", {}, path, 1, [])
    ancestors = [document]

    def refuse(cause: str) -> FileFormatError:
        return FileFormatError(path, cause, parser.CurrentLineNumber)

    def start(tag: str, attributes: dict[str, str]) -> None:
        element = ancestors[-1]
        if len(ancestors) <= max_depth:
            element = Element(tag, attributes, path, parser.CurrentLineNumber, [])
            ancestors[-1].children.append(element)
        ancestors.append(element)

    def declare_entity(name: str, *details: object) -> None:
        raise refuse(f"entity declarations such as {name!r} are not allowed")

    parser.StartElementHandler = start
    parser.EndElementHandler = lambda tag: ancestors.pop()
    parser.EntityDeclHandler = declare_entity
    try:
        parser.Parse(content, True)
    except FileFormatError:
        raise
    except expat.ExpatError as error:
        raise _MalformedError(
            path, f"broken XML: {expat.ErrorString(error.code)}", error.lineno
        ) from None
    except (LookupError, ValueError) as error:
        raise refuse(f"the declared encoding cannot be read ({error}): save it as UTF-8") from None
    return document.children
