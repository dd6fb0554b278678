"""Turns the loose XML that ROS's parser takes into XML proper, line for line.

That parser, TinyXML, accepts a late declaration, `--` in a comment, a bare `&`, bytes that are
not UTF-8, attributes without quotes or spaces, and whatever follows the robot.
"""

import re

# A declaration of entities is kept, so that the strict parser refuses it.
_IGNORED = re.compile(
    r"[^<]+|<!--.*?-->|<!\[CDATA\[.*?]]>|<(?:\?|!(?!--|\[CDATA|ENTITY))[^<>]*>", re.S
)
_OPENING = re.compile(r"""<(/?)(\s*)([^\s<>/="'!?]+)""")
_ATTRIBUTE = re.compile(r"""(\s*)([^\s<>/="']+)(\s*=\s*)("[^"]*"|'[^']*'|[^\s<>/"']+)""")
_CLOSING = re.compile(r"\s*/?>")
_NOT_IN_NAME = re.compile(r"^[^A-Za-z_]|[^A-Za-z0-9_:.-]")
_NOT_IN_VALUE = re.compile(r"""[<"]|&(?!(?:amp|lt|gt|quot|apos|#\d{1,7}|#x[\da-fA-F]{1,6});)""")
_CONTROL = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def to_strict_xml(text: str) -> str:
    """Keeps only the elements. Text that cannot be repaired stays as it is. The cost is linear."""
    text = _CONTROL.sub(" ", text)
    pieces, position = [], 0
    while position < len(text):
        if ignored := _IGNORED.match(text, position):
            pieces.append("\n" * ignored[0].count("\n"))
            position = ignored.end()
        elif tag := _tag(text, position):
            piece, position = tag
            pieces.append(piece)
        else:
            break
    return "".join(pieces) + text[position:]


def _tag(text: str, position: int) -> tuple[str, int] | None:
    """The tag that starts there, and where it ends."""
    part = _OPENING.match(text, position)
    if not part:
        return None
    pieces = [f"<{part[1]}{_name(part[3])}{part[2]}"]
    while attribute := _ATTRIBUTE.match(text, part.end()):
        part = attribute
        space, name, equals, value = attribute.groups()
        value = value[1:-1] if value[0] in "\"'" else value
        escaped = _NOT_IN_VALUE.sub(lambda found: f"&#{ord(found[0])};", value)
        pieces.append(f' {space}{_name(name)}{equals}"{escaped}"')
    closing = _CLOSING.match(text, part.end())
    return closing and ("".join(pieces) + closing[0], closing.end())


def _name(name: str) -> str:
    return _NOT_IN_NAME.sub(lambda found: f"_{ord(found[0]):x}", name)
