"""Reads a log from a table of text."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from itertools import chain, islice

import numpy as np

from framesafe._engine.arrays import IntArray
from framesafe._external.names import listing
from framesafe._remedies import Message, Option
from framesafe.errors import FileFormatError
from framesafe.io._files.text import Block
from framesafe.io._files.warnings import warn
from framesafe.io._log.collector import Collector, Frames
from framesafe.io._log.format import Format, Reading
from framesafe.io._log.options import Content
from framesafe.io._log.source import Source
from framesafe.io._table.columns import Table
from framesafe.io._table.dialect import is_skipped, split
from framesafe.io._table.head import stated_rate, stated_scale
from framesafe.io._table.parser import RowParser
from framesafe.io._table.quotes import join_quoted_blocks
from framesafe.io._table.schema import TableSchema, counter_at
from framesafe.io._table.selection import Plan, make_plan
from framesafe.io._table.times import check_seconds, read_times, to_nanoseconds

_OPTIONS = ("columns", "time_unit", "degrees", "times", "rate")
_SENSORS = ("rates", "accelerations")
_SAMPLE_ROWS = 9  # the clock and the hints are chosen from these first rows


def table_format(
    name: str,
    title: str,
    recognises: Callable[[Source], bool],
    schema: Callable[[Source], TableSchema],
    has_bodies: bool = False,
) -> Format:
    """A format that is a table, of which `schema` says what the columns mean."""

    def read(source: Source, content: Content, frames: Frames) -> Reading:
        return _read(source, source.once(schema), title, content, frames)

    options = (*_OPTIONS, "body") if has_bodies else _OPTIONS
    return Format(name, title, recognises, read, options)


def _below_header(source: Source, schema: TableSchema) -> Iterator[Block]:
    start = schema.dialect.start + 1
    for first, lines in join_quoted_blocks(source.blocks(schema.has_long_lines)):
        yield (first, lines) if first >= start else (start, lines[start - first :])


def _with_sample(
    blocks: Iterator[Block], schema: TableSchema
) -> tuple[Iterator[Block], list[list[str]]]:
    """The blocks from the first that has rows, and the fields of its first rows."""
    for block in blocks:
        rows = (line for line in block[1] if not is_skipped(line))
        if sample := [split(row, schema.dialect.separator) for row in islice(rows, _SAMPLE_ROWS)]:
            return chain([block], blocks), sample
    return blocks, []


def _times(
    source: Source, schema: TableSchema, plan: Plan, parser: RowParser, stamps: IntArray
) -> IntArray:
    path, options = source.path, source.options
    if options.times is not None:
        times = read_times(options.times, options.time_unit)
        if len(times) != parser.count:
            raise FileFormatError(
                options.times, f"there are {len(times)} times for the {parser.count} rows of {path}"
            )
        return times[stamps]
    if plan.clock.is_assumed and not parser.has_dates:
        check_seconds(path, stamps)
    # A date is not in the minutes or days that its column may be named for.
    is_exact = parser.has_dates and options.rate is None
    clock = plan.clock._replace(period=Fraction(1)) if is_exact else plan.clock
    return to_nanoseconds(path, stamps, clock, schema.wraps)


def _rate_to_check(source: Source, schema: TableSchema, plan: Plan) -> float | None:
    """The header's rate, if the times are stamps whose unit the caller did not give."""
    if source.options.time_unit or not plan.clock.is_stamped:
        return None
    return (schema.counter or counter_at(stated_rate(source, schema.dialect))).rate


def _warn_of_meaning(source: Source, table: Table, plan: Plan) -> None:
    """Warns if the header suggests that the numbers mean something else than they were read as."""
    if doubt := table.schema.doubts.get(plan.form):
        warn(source.path, doubt)
    may_be_counts = plan.form in _SENSORS and not table.columns[plan.indices[0]].unit
    if may_be_counts and (line := stated_scale(source, table.schema.dialect)):
        warn(
            source.path,
            f"the line {line!r:.80} suggests that the {plan.form} are counts, but no scale was "
            "applied. If they are, read them with read_vectors and scale them. If not, pass ",
            Option("columns"),
            " as a list that names every column, with the unit in brackets",
        )


def _read(
    source: Source, schema: TableSchema, title: str, content: Content, frames: Frames
) -> Reading:
    path, options = source.path, source.options
    blocks, sample = _with_sample(schema.rows(_below_header(source, schema)), schema)
    table = Table(path, schema, options, sample)
    plan = make_plan(table, content)
    inverse = schema.inverse and content in ("attitudes", "poses")
    if inverse:
        frames = frames._replace(of=frames.relative_to, relative_to=frames.of)
    hint = Message(
        f"The file was taken for {title}: if its columns mean something else, pass ",
        Option("columns"),
    )
    collector = Collector(source, plan.form, content == "poses", frames, hint)
    parser = RowParser(schema.dialect, plan, schema.has_gaps)
    for block in blocks:
        rows = parser.parse(block)
        with np.errstate(over="ignore"):
            collector.add(rows.stamps, rows.numbers * plan.scales, rows.lines, rows.faults)
    stamps = _times(source, schema, plan, parser, collector.stamps())
    if parser.gaps and parser.gaps == parser.count:
        raise source.fault(f"no {content} were measured: they are untracked or empty in every row")
    series = collector.finish(stamps, schema.in_order, _rate_to_check(source, schema, plan))
    _warn_of_meaning(source, table, plan)
    if parser.gaps:
        warn(path, f"left out {parser.gaps} of {parser.count} rows, in which nothing was measured")
    if schema.dialect.unused and options.names is None:
        warn(
            path,
            "the header has more names than the rows have fields. They were matched from the "
            f"left, which leaves out {listing(schema.dialect.unused)}",
        )
    if inverse:
        series = series.with_values(series.values.inverse())
    return Reading(
        series,
        (*schema.details, *plan.clock.details),
        dict(zip(plan.roles, plan.indices, strict=True)),
    )
