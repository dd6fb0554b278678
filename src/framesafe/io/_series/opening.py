"""Finds the format of a log, and asks it for what is wanted."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

from framesafe._external.dataframes import is_dataframe
from framesafe._frame import check_frame
from framesafe._remedies import Message, Option
from framesafe._time.series import Series
from framesafe._values.shared.inputs import as_floats
from framesafe._values.shared.units import FREQUENCY, as_quantity
from framesafe.errors import FileFormatError, InvalidValueError
from framesafe.io._files.streams import as_paths
from framesafe.io._files.text import Progress
from framesafe.io._files.warnings import warn
from framesafe.io._formats import NAMES, find_format
from framesafe.io._log.collector import Frames
from framesafe.io._log.format import Reading
from framesafe.io._log.options import Content, Options
from framesafe.io._log.source import NotInFile, Paths, Source
from framesafe.io._series.dataframe import as_log
from framesafe.io._series.frame_conflicts import conflicts


class Log:
    """An open log, from which several contents can be read."""

    def __init__(self, source: Source) -> None:
        self._source, self.path, self.format = source, source.path, find_format(source)
        taken = f"{source.path} was taken for {self.format.title}"
        if len(source.paths) > 1 and not self.format.takes_several:
            raise InvalidValueError(f"{taken}, which is one file: read each path by itself")
        for name, given in source.options._asdict().items():
            if given is not None and name not in ("format", "skip_invalid", *self.format.options):
                raise InvalidValueError(
                    Message(f"{taken}, to which ", Option(name), " does not apply: leave it out")
                )

    def read(self, content: Content, frames: Frames) -> Reading:
        """Raises `NotInFile`, with the cause, if the log has no such thing."""
        if content in ("twists", "uncertain poses") and self.format.name != "bag":
            raise NotInFile(
                self.path,
                f"{content} are read only from ROS bags, and this is {self.format.title}. For a "
                "table that to_pandas or to_polars made, use from_dataframe",
            )
        return self.format.read(self._source, content, frames)


@contextmanager
def open_log(paths: Paths, options: Options, progress: Progress | None = None) -> Iterator[Log]:
    options.check(NAMES)
    with ExitStack() as stack:
        try:
            yield Log(Source(paths, options, progress, stack))
        except NotInFile as error:
            raise FileFormatError(error.path, error.cause, error.line) from None


def read_log(
    given: object, content: Content, frames: Frames, options: Options, times: object = None
) -> Series[Any]:
    """Reads a series. The log, `times` and the rate may be in any form that the readers take."""
    for argument, frame in frames._asdict().items():
        check_frame(frame, argument)
    if as_quantity(options.rate):
        rate = as_floats(options.rate, "rate=", unit=FREQUENCY)
        options = options._replace(rate=rate.tolist())
    with ExitStack() as stack:
        options = options._replace(times=stack.enter_context(as_paths(times)))
        options.check(NAMES)
        if is_dataframe(given):
            given, options = stack.enter_context(as_log(given, options))
        log = stack.enter_context(open_log(stack.enter_context(as_paths(given)), options))
        reading = log.read(content, frames)
        if options.roles.keys() <= {"time"} and options.names is None:
            for conflict in conflicts(log.format, reading, content, frames):
                warn(log.path, conflict)
        return reading.series
