"""What unknown names of columns suggest, from how they differ. Only hints rely on this."""

import re
from collections.abc import Iterator, Sequence

from framesafe._external.column_names import POSITION, read_name, words_of
from framesafe.io._table.columns import Table

_MAX_NAME = 200  # the characters of a name in which an axis is looked for


def axis_groups(table: Table) -> Iterator[list[int]]:
    """Columns whose names differ only in x, y and z, in this order, and then w if there is one."""
    places = {column.name.lower(): n for n, column in enumerate(table.columns)}
    for name in places:
        for letters in ("xyzw", "ijkw"):
            for at in (n for n, letter in enumerate(name[:_MAX_NAME]) if letter == letters[0]):
                siblings = [name[:at] + letter + name[at + 1 :] for letter in letters]
                if all(sibling in places for sibling in siblings[:3]):
                    yield [places[sibling] for sibling in siblings if sibling in places]


def position_beside(table: Table, quaternion: Sequence[int]) -> dict[str, int | None]:
    """The columns that are named as a position, but for words that the quaternion's names share."""
    shared = set.intersection(*(set(words_of(table.columns[n].name)) for n in quaternion))
    own_words = ([w for w in words_of(column.name) if w not in shared] for column in table.columns)
    roles = [
        None if n in quaternion else read_name(" ".join(words)).role
        for n, words in enumerate(own_words)
    ]
    if table.has(POSITION) or any(roles.count(axis) != 1 for axis in POSITION):
        return {}
    return {axis: roles.index(axis) for axis in POSITION}


def in_numbered_order(table: Table, indices: list[int]) -> list[int]:
    """Sorts columns such as q1, q2, q3 and q0. Other names keep their order."""
    names = {n: table.columns[n].name for n in indices}
    is_numbered = len({re.sub(r"\d", "0", name) for name in names.values()}) == 1
    return sorted(indices, key=names.__getitem__) if is_numbered else indices
