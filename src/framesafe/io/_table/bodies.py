"""Picks one body from a table that has several, in alternating rows or in columns side by side."""

from collections.abc import Collection, Iterator

from framesafe._external.names import listing
from framesafe.io._files.text import Block
from framesafe.io._files.warnings import warn
from framesafe.io._log.format import choose
from framesafe.io._log.source import Source
from framesafe.io._table.dialect import Dialect, is_skipped, split
from framesafe.io._table.schema import RowFilter


def rows_of_body(
    source: Source, dialect: Dialect, body: int | None, reference: int | None = None
) -> RowFilter:
    """Keeps the rows of the body that was asked for, or of the only one.

    The column `body` names the body. The column `reference` names the frame that it is given in.
    """
    given = source.options.body

    def rows(blocks: Iterator[Block]) -> Iterator[Block]:
        bodies: dict[str, None] = {}
        references: dict[str, None] = {}

        def is_wanted(line: str) -> bool:
            fields = split(line, dialect.separator)
            if len(fields) < dialect.width or is_skipped(line) or line == dialect.header:
                return True  # the parser skips or reports such a line
            name = "" if body is None else fields[body]
            bodies[name] = None
            if given in (None, name) and reference is not None:
                references[fields[reference]] = None
            return given in (None, name)

        for first, lines in blocks:
            yield first, [line if is_wanted(line) else "" for line in lines]
        if bodies:
            choose(source.path, "body", given, bodies)
        if len(references) > 1:
            warn(
                source.path,
                f"the rows are given in several frames, now mixed: {listing(references)}",
            )

    return rows


def body_in_columns(source: Source, present: Collection[str]) -> str | None:
    """The body that was asked for, or the only one. None if columns= chooses, or there is none."""
    options = source.options
    has_own_columns = options.names is not None or any(
        role.lower() != "time" for role in options.roles
    )
    if not present or (has_own_columns and options.body is None and len(present) > 1):
        return None
    return choose(source.path, "body", options.body, present)
