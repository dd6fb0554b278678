"""kapture's trajectories.txt: the map from the world to each device, with w first."""

from framesafe._remedies import Option
from framesafe.io._files.warnings import warn
from framesafe.io._log.source import Source
from framesafe.io._table.bodies import rows_of_body
from framesafe.io._table.head import dialect_of, header_names, mentions
from framesafe.io._table.read import table_format
from framesafe.io._table.schema import TableSchema, by_header, by_position

_NAMES = ["timestamp", "device_id", "qw", "qx", "qy", "qz", "tx", "ty", "tz"]


def _recognises(source: Source) -> bool:
    return mentions(source, "device_id") and sorted(header_names(source)) == sorted(_NAMES)


def _schema(source: Source) -> TableSchema:
    options, has_header = source.options, _recognises(source)
    schema = (
        by_header(dialect_of(source), {}) if has_header else by_position(source, "kapture", _NAMES)
    )
    if options.format or options.body is not None:
        device = (header_names(source) if has_header else _NAMES).index("device_id")
        schema = schema._replace(rows=rows_of_body(source, schema.dialect, device))
    if options.format:
        return schema._replace(inverse=True, details=("inverted to give the device in the world",))
    # A program may already invert the poses itself.
    warn(
        source.path,
        "kapture gives the world relative to the device, and the numbers were not inverted. "
        "For the device relative to the world, pass ",
        Option("format", "kapture"),
        "; ",
        Option("format", "csv"),
        " keeps them as they are",
    )
    return schema._replace(details=("as written",))


FORMAT = table_format(
    "kapture", "kapture's trajectories.txt", _recognises, _schema, has_bodies=True
)
