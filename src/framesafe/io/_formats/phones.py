"""Tables from phones. Their angles have the names of RPY's angles, but turn about other axes."""

from framesafe._external.column_names import ATTITUDES
from framesafe._external.phone_columns import (
    as_core_motion,
    has_apples_spelling,
    is_core_motion,
    is_sensor_logger,
)
from framesafe._remedies import Message, Option
from framesafe.io._log.source import Source
from framesafe.io._table.schema import TableSchema

_RPY = ATTITUDES["rpy"]
_DETAILS = ("Core Motion's names, whose angles are intrinsic ZXY of yaw, pitch and roll",)
_READ_AS_RPY = Message(
    "a phone's roll is about y and its pitch is about x, but the angles were read as RPY. Leave "
    "them out of ",
    Option("columns"),
)
_NO_ACCELERATIONS = (
    "Core Motion's accelerations are in g and point down at rest, and userAcceleration leaves out "
    "gravity. Read the columns with read_vectors, and convert them"
)
_NO_ATTITUDES = (
    "the file is from Sensor Logger, whose yaw and pitch have other signs on Android than on iOS: "
    "read its Orientation.csv with the columns qw, qx, qy and qz"
)


def _sensor_logger(schema: TableSchema) -> TableSchema:
    columns = [c._replace(role=None) if c.role in _RPY else c for c in schema.columns]
    return schema._replace(
        columns=columns, missing={"attitudes": _NO_ATTITUDES}, doubts={"rpy": _READ_AS_RPY}
    )


def _core_motion(schema: TableSchema) -> TableSchema:
    return schema._replace(
        columns=as_core_motion(schema.columns),
        details=_DETAILS,
        missing={"accelerations": _NO_ACCELERATIONS},
    )


def with_phone_angles(source: Source, schema: TableSchema) -> TableSchema:
    """The schema of a plain table, corrected if its header is a phone's."""
    names = [column.name for column in schema.columns]
    if is_sensor_logger(names):
        return _sensor_logger(schema)
    if is_core_motion(names):
        return _core_motion(schema)._replace(doubts={"rpy": _READ_AS_RPY})
    if not has_apples_spelling(names):
        return schema
    as_rpy = {**source.options.roles, **{role: f"attitude.{role}" for role in _RPY}}
    doubt = Message(
        "the angles were taken for Apple's Core Motion, whose roll is about y and whose pitch is "
        "about x. If the roll is about x, as for an aircraft, pass ",
        Option("columns", as_rpy),
    )
    is_chosen = source.options.names or "IntrinsicZXY_1" in source.options.roles
    return _core_motion(schema)._replace(doubts={} if is_chosen else {"IntrinsicZXY": doubt})
