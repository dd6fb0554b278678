"""Opens ROS bags by their content, and gives the messages of chosen topics. It needs rosbags.

Only the types of those topics are ever parsed, so a broken definition elsewhere does no harm.
"""

import re
import shutil
from collections import Counter, deque
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from functools import cache
from heapq import merge
from itertools import islice
from operator import itemgetter
from os import PathLike
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

from framesafe._external.extras import needs
from framesafe._external.names import FilePath
from framesafe._graph.tf import without_slash
from framesafe._remedies import SKIP_INVALID, Message
from framesafe.errors import FileFormatError, InvalidTypeError, InvalidValueError
from framesafe.io._bags import mcap
from framesafe.io._files.other_formats import BAG_MARKS
from framesafe.io._files.text import Progress
from framesafe.io._files.warnings import warn

_ROS1, _MCAP, _SQLITE = BAG_MARKS
# rosbags chooses its reader for a ROS 2 file by the suffix.
_SUFFIXES = {_MCAP: ".mcap", _SQLITE: ".db3"}
TF_TYPES = "tf2_msgs/msg/TFMessage", "tf/msg/tfMessage"
_PROGRESS_INTERVAL = 256  # messages
_SALVAGE = Message(". To read what is whole, pass ", SKIP_INVALID)
# For a type whose definition it cannot find, ROS 2 records the encoding "" or "unknown".
_UNKNOWN_DEFINITIONS = "FROM message_definitions WHERE encoding NOT IN ('ros2msg', 'ros2idl')"
# rosbags cannot open an MCAP file with a schema in one of these encodings, and raises a KeyError.
_FOREIGN_SCHEMAS = "protobuf", "flatbuffer", "jsonschema", "ros1msg"


class _Part(NamedTuple):
    """One file, or a ROS 2 folder. rosbags has no type for what its readers share."""

    path: FilePath
    connections: Sequence[Any]
    messages: Callable[[list[Any]], Iterator[tuple[Any, int, bytes]]]
    is_ros1: bool


class Bag:
    """One recording, which may be split into several files."""

    def __init__(self, parts: list[_Part]) -> None:
        self._parts = parts
        # The type of each topic, and its number of messages.
        self.topics: dict[str, str] = {}
        self.counts: Counter[str] = Counter()
        for connection in (c for part in parts for c in part.connections):
            self.topics[connection.topic] = connection.msgtype
            self.counts[connection.topic] += connection.msgcount

    def messages(
        self, topics: Collection[str], progress: Progress | None = None, ends_only: bool = False
    ) -> Iterator[tuple[str, int, Any]]:
        """The topic, the time of receipt and the message, in the order of receipt.

        The topics, given and returned, have no leading slash. With `ends_only`, only the first and
        the last message of each file are decoded.
        """
        chosen = [
            (part, [c for c in part.connections if without_slash(c.topic) in topics])
            for part in self._parts
        ]
        total = sum(c.msgcount for _, connections in chosen for c in connections)
        streams = [_decoded(part, found, ends_only) for part, found in chosen if found]
        for count, item in enumerate(merge(*streams, key=itemgetter(1))):
            if progress and not count % _PROGRESS_INTERVAL:
                progress(min(count / max(total, 1), 1.0))
            yield item


@contextmanager
def _as_file_error(path: FilePath, hint: str = "") -> Iterator[None]:
    try:
        yield
    except (FileFormatError, PermissionError, Warning):
        raise
    except Exception as error:  # a damaged bag fails in SQLite, a decompressor or a parser
        cause = str(error).rstrip(".") or type(error).__name__
        if isinstance(error, KeyError) and cause.strip("'") in _FOREIGN_SCHEMAS:
            cause = f"a topic is defined in {cause}. Copy the ROS 2 topics to a file of their own"
            hint = ""
        message = Message(f"cannot be read as a ROS bag: {cause}", hint)
        raise FileFormatError(path, message) from error


@cache
def _standard_types(is_ros1: bool) -> Any:
    from rosbags.typesys import Stores, get_types_from_msg, get_typestore

    store = get_typestore(Stores.ROS1_NOETIC if is_ros1 else Stores.LATEST)
    for name in set(TF_TYPES) - store.types.keys():
        store.register(get_types_from_msg("geometry_msgs/TransformStamped[] transforms", name))
    return store


def _types_for(connection: Any, is_ros1: bool) -> Any:
    """A standard type needs no definition in the bag, where that may be missing or empty."""
    from rosbags.typesys import Stores, get_types_from_idl, get_types_from_msg, get_typestore

    if connection.msgtype in _standard_types(is_ros1).types:
        return _standard_types(is_ros1)
    store, text = get_typestore(Stores.EMPTY), connection.msgdef.data
    if connection.msgdef.format.name == "IDL":
        for idl in filter(None, re.split(r"={80}\nIDL: .*\n", text)):
            store.register(get_types_from_idl(idl))
    else:
        store.register(get_types_from_msg(text, connection.msgtype))
    return store


def _decoded(
    part: _Part, connections: list[Any], ends_only: bool
) -> Iterator[tuple[str, int, Any]]:
    with _as_file_error(part.path):
        stores = {c.id: _types_for(c, part.is_ros1) for c in connections}
        stored = part.messages(connections)
        if ends_only:
            stored = iter([*islice(stored, 1), *deque(stored, maxlen=1)])
        for connection, received, raw in stored:
            store = stores[connection.id]
            decode = store.deserialize_ros1 if part.is_ros1 else store.deserialize_cdr
            yield without_slash(connection.topic), received, decode(raw, connection.msgtype)


def _mark(path: Path) -> bytes | None:
    if not path.is_file():
        return None
    with open(path, "rb") as file:
        start = file.read(16)
    return next((mark for mark in BAG_MARKS if start.startswith(mark)), None)


def _files_in(folder: Path) -> list[Path]:
    """The bag files in a folder, with `run_9` before `run_10`."""
    return sorted(filter(_mark, folder.iterdir()), key=lambda file: (len(file.name), file.name))


def is_bag(path: FilePath) -> bool:
    """Decides by the content. A pipe is not opened, because it can be read only once."""
    path = Path(path)
    if path.is_dir():
        return (path / "metadata.yaml").exists() or bool(_files_in(path))
    return _mark(path) is not None


def _copy(file: Path, suffix: str, stack: ExitStack) -> Path:
    """A temporary copy with that suffix, which is deleted with `stack`."""
    folder = stack.enter_context(TemporaryDirectory(prefix="framesafe-"))
    return shutil.copyfile(file, Path(folder, f"bag{suffix}"))


def _sql(file: Path, statement: str, access: str) -> list[object]:
    """The rows that the statement gives. `access` is an option of SQLite's URIs."""
    import sqlite3  # some builds of Python lack it

    try:
        with closing(sqlite3.connect(f"{file.resolve().as_uri()}?{access}", uri=True)) as db, db:
            return db.execute(statement).fetchall()
    except sqlite3.Error:  # an older bag has no definitions, and rosbags reports a damaged file
        return []


def _without_unknown_definitions(path: Path, stack: ExitStack) -> Path:
    """The file or folder, or else a temporary copy without the definitions that rosbags refuses."""
    files = list(filter(Path.is_file, path.iterdir())) if path.is_dir() else [path]
    unknown = [
        file
        for file in files
        if _mark(file) == _SQLITE and _sql(file, f"SELECT 1 {_UNKNOWN_DEFINITIONS}", "immutable=1")
    ]
    if not unknown:
        return path
    folder = Path(stack.enter_context(TemporaryDirectory(prefix="framesafe-")))
    for file in files:
        shutil.copyfile(file, folder / file.name)
    for file in unknown:
        _sql(folder / file.name, f"DELETE {_UNKNOWN_DEFINITIONS}", "mode=rw")
    return folder if path.is_dir() else folder / path.name


def _open_file(path: FilePath, stack: ExitStack, salvage: bool) -> _Part:
    from rosbags import rosbag1, rosbag2

    file = Path(path)
    mark = _mark(file)
    if mark is None:
        cause = "no ROS 1 bag, MCAP or sqlite3 file" if file.is_file() else "a pipe, not a file"
        raise FileFormatError(path, f"cannot be read as a ROS bag: it is {cause}")
    if mark == _MCAP and (length := mcap.whole_length(file)) is not None:
        cause = "the MCAP file has no ending: it was cut short, or is still being written"
        if not salvage:
            raise FileFormatError(path, Message(f"cannot be read as a ROS bag: {cause}", _SALVAGE))
        warn(path, f"{cause}; its last {file.stat().st_size - length} bytes are left out")
        file = _copy(file, _SUFFIXES[mark], stack)
        with open(file, "ab") as copy:
            copy.truncate(length)
            copy.write(mcap.ENDING)
    elif mark != _ROS1 and file.suffix != _SUFFIXES[mark]:
        file = _copy(file, _SUFFIXES[mark], stack)
    with _as_file_error(path):
        file = _without_unknown_definitions(file, stack)
        reader = rosbag1.Reader(file) if mark == _ROS1 else rosbag2.Reader(file)
        reader.open()
        stack.callback(reader.close)
    return _Part(path, reader.connections, reader.messages, mark == _ROS1)


def _open_folder(path: FilePath, stack: ExitStack, salvage: bool) -> list[_Part]:
    from rosbags.rosbag2 import Reader

    files = _files_in(Path(path))
    if (Path(path) / "metadata.yaml").exists():
        try:
            with _as_file_error(path, _SALVAGE if files and not salvage else ""):
                reader = stack.enter_context(
                    Reader(_without_unknown_definitions(Path(path), stack))
                )
            return [_Part(path, reader.connections, reader.messages, False)]
        except FileFormatError as error:
            if not (files and salvage):
                raise
            warn(path, f"reading its files one by one, since the folder {error.cause}")
    if not files:
        raise FileFormatError(
            path, "cannot be read as a ROS bag: the folder has no metadata.yaml, and no bag file"
        )
    return [_open_file(file, stack, salvage) for file in files]


def paths_of(given: FilePath | Sequence[FilePath]) -> list[FilePath]:
    paths = [given] if isinstance(given, str | PathLike) else given
    if not isinstance(paths, Sequence) or not all(isinstance(p, str | PathLike) for p in paths):
        raise InvalidTypeError(f"expected the path of a bag, or a list of them, not {given!r:.80}")
    if not paths:
        raise InvalidValueError("the list of bags is empty")
    return list(paths)


@contextmanager
def open_bag(paths: Sequence[FilePath], salvage: bool) -> Iterator[Bag]:
    """With `salvage`, the intact part of a damaged recording is read, with a warning."""
    with needs("ros", "rosbags", "reading a bag"):
        import rosbags.highlevel  # noqa: F401

    with ExitStack() as stack:
        parts = []
        for path in paths:
            Path(path).stat()
            if Path(path).is_dir():
                parts += _open_folder(path, stack, salvage)
            else:
                parts.append(_open_file(path, stack, salvage))
        yield Bag(parts)
