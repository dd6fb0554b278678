"""Bags that are oddly named, split, incomplete or damaged."""

import shutil
import sqlite3
import struct
import tempfile
import warnings
from contextlib import closing

import numpy as np
import pytest
from support.ros import stamped, store, write_bag, write_messages

from framesafe import Frame, Series
from framesafe.errors import DataWarning, FileFormatError, InvalidTypeError, InvalidValueError
from framesafe.io import read_bag
from framesafe.io._bags.storage import is_bag
from framesafe.io._bags.tf import load_bag

STORAGES = ["ros1", "MCAP", "SQLITE3"]
A, C = Frame.named("a"), Frame.named("c")


def tf_bag(path, storage, seconds=range(3), **options):
    types = store("ROS1_NOETIC" if storage == "ros1" else "LATEST").types
    messages = [
        ("/tf", types["tf2_msgs/msg/TFMessage"]([stamped(types, "a", "b", n * 10**9, (n, 0, 0))]))
        for n in seconds
    ]
    return write_messages(path, messages, storage, **options)


def positions(path, **options):
    return read_bag(path, **options).edges()[0].values.position.x.tolist()


def only_file(folder):
    return next(file for file in folder.iterdir() if file.name != "metadata.yaml")


@pytest.mark.parametrize("storage", STORAGES)
@pytest.mark.parametrize("definition", ["int32 a\n---\nint32 b", "\n", "{ not a definition"])
def test_other_topics_do_not_matter(tmp_path, storage, definition):
    assert positions(tf_bag(tmp_path / "a", storage, definitions={"/x": definition})) == [0, 1, 2]


@pytest.mark.parametrize("encoding", ["", "unknown"])
def test_a_topic_without_a_definition_does_not_matter(tmp_path, encoding):
    folder = tf_bag(tmp_path / "a b", "SQLITE3", definitions={"/x": "int32 a"})
    with closing(sqlite3.connect(only_file(folder))) as db, db:
        db.execute(
            "UPDATE message_definitions SET encoding = ?, encoded_message_definition = '' "
            "WHERE topic_type = 'x/msg/Y'",
            [encoding],
        )
    content = only_file(folder).read_bytes()
    assert positions(folder) == positions(only_file(folder)) == [0, 1, 2]
    assert only_file(folder).read_bytes() == content


def test_an_mcap_file_with_a_foreign_schema_is_refused_for_that(tmp_path):
    folder = tf_bag(tmp_path / "run", "MCAP")
    file = only_file(folder)
    file.write_bytes(file.read_bytes().replace(b"ros2msg", b"ros1msg"))
    for path in (folder, file):
        with pytest.raises(FileFormatError, match=r"defined in 'ros1msg'.* of their own$"):
            read_bag(path)


@pytest.mark.parametrize("storage", STORAGES)
def test_a_bag_is_known_by_its_content(tmp_path, storage):
    path = tf_bag(tmp_path / ("run.mcap" if storage == "ros1" else "run.bag"), storage)
    assert is_bag(path)
    assert positions(path) == [0, 1, 2]
    if storage != "ros1":
        (path / "metadata.yaml").unlink()
        assert is_bag(path)
        assert positions(path) == positions(only_file(path).rename(tmp_path / "x.bag")) == [0, 1, 2]
        assert not is_bag(path)
        with pytest.raises(FileFormatError, match=r"no metadata\.yaml, and no bag file"):
            read_bag(path)


def test_a_folder_with_broken_metadata_is_read_by_following_the_hint(tmp_path):
    path = tf_bag(tmp_path / "run", "SQLITE3")
    shutil.copy(only_file(tf_bag(tmp_path / "more", "SQLITE3", [3])), path / "run_10.db3")
    (path / "metadata.yaml").write_text("")
    with pytest.raises(FileFormatError, match="pass skip_invalid=True"):
        read_bag(path)
    with pytest.warns(DataWarning, match="one by one"):
        assert positions(path, skip_invalid=True) == [0, 1, 2, 3]


def test_the_parts_of_a_split_bag_make_one_graph(tmp_path):
    first = {"/tf_static": [("b", "c", 0, (10, 0, 0))], "/tf": [("a", "b", 0)]}
    parts = [
        write_bag(tmp_path / "0.bag", first),
        write_bag(tmp_path / "1.bag", {"/tf": [("a", "b", 2 * 10**9, (2, 0, 0))]}),
    ]
    for paths in (parts, tuple(map(str, parts[::-1])), tmp_path):
        assert read_bag(paths).lookup(A, C, 1).position.x == 11
    (tmp_path / "2.bag").write_text("nothing")
    for paths, error, words in (
        ([*parts, tmp_path / "2.bag"], FileFormatError, r"2\.bag: cannot be read"),
        ([], InvalidValueError, "empty"),
        ([parts], InvalidTypeError, "the path of a bag"),
        (None, InvalidTypeError, "the path of a bag"),
    ):
        with pytest.raises(error, match=words):
            read_bag(paths)


def chunked(content):
    """An MCAP file of one chunk, written again with a chunk for each of its records."""

    def records(data, position):
        while position < len(data) - 8:
            code, length = struct.unpack_from("<BQ", data, position)
            yield code, data[position : (position := position + 9 + length)]

    pieces = [content[:8]]
    for code, record in records(content, 8):
        if code != 6:
            pieces += [record] * (code < 6 and code != 2)
            continue
        for _, inner in records(record[49:], 0):
            body = struct.pack("<QQQIIQ", 0, 2**62, len(inner), 0, 0, len(inner)) + inner
            pieces.append(struct.pack("<BQ", 6, len(body)) + body)
        break
    return b"".join(pieces)


@pytest.mark.parametrize("padding", [b"", bytes(5000)], ids=["cut", "then zeros"])
def test_the_whole_chunks_of_a_cut_mcap_file_are_read_by_following_the_hint(tmp_path, padding):
    folder = tf_bag(tmp_path / "run", "MCAP", range(20))
    file = only_file(folder)
    content = chunked(file.read_bytes())
    file.write_bytes(content + padding if padding else content[:-30])
    for path in (file, folder):
        with pytest.raises(FileFormatError, match="pass skip_invalid=True"):
            read_bag(path)
        with pytest.warns(DataWarning) as caught:
            assert positions(path, skip_invalid=True) == list(range(20 if padding else 19))
        assert "cut short" in str(caught[-1].message)


def test_a_cut_mcap_file_is_left_as_it_is_and_its_copy_is_deleted(tmp_path, monkeypatch):
    file = only_file(tf_bag(tmp_path / "run", "MCAP"))
    file.write_bytes(content := chunked(file.read_bytes()))
    (tmp_path / "temporary").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "temporary"))
    with pytest.warns(DataWarning, match="cut short"):
        assert positions(file, skip_invalid=True) == [0, 1, 2]
    assert (file.read_bytes(), list((tmp_path / "temporary").iterdir())) == (content, [])


def test_a_cut_mcap_file_with_messages_out_of_order_is_refused(tmp_path):
    file = only_file(tf_bag(tmp_path / "run", "MCAP"))
    second, early = (struct.pack("<Q", seconds * 10**9) for seconds in (101, 99))
    file.write_bytes(chunked(file.read_bytes()).replace(second, early))
    with pytest.warns(DataWarning), pytest.raises(FileFormatError, match="order"):
        read_bag(file, skip_invalid=True)


def test_a_real_mcap_file_without_its_last_tenth(data, tmp_path):
    pytest.importorskip("rosbags")
    real = data / "bags/nav2_turtlebot_sim.mcap"
    content = real.read_bytes()
    (tmp_path / "cut").write_bytes(content[: len(content) * 9 // 10])
    with pytest.warns(DataWarning, match="cut short"):
        graph = read_bag(tmp_path / "cut", skip_invalid=True)
    whole = {edge.values.target: edge for edge in read_bag(real).edges() if type(edge) is Series}
    timed = [edge for edge in graph.edges() if type(edge) is Series]
    assert len(timed) == len(whole)
    for edge in timed:
        assert len(edge) > len(whole[edge.values.target]) / 2
        assert edge == whole[edge.values.target][: len(edge)]


@pytest.mark.parametrize("storage", STORAGES)
def test_a_damaged_bag_gives_a_graph_or_our_error(tmp_path, storage):
    path = tf_bag(tmp_path / "run", storage)
    content = (path if storage == "ros1" else only_file(path)).read_bytes()
    used = np.flatnonzero(~np.isin(np.frombuffer(content, np.uint8), [0, 32]))
    rng, refused = np.random.default_rng(0), 0
    for n in range(40):
        damaged = bytearray(content[: rng.choice(used)] if n % 4 == 0 else content)
        for place in rng.choice(used, 4):
            damaged[place : place + 1] = rng.bytes(1)
        (tmp_path / "damaged").write_bytes(damaged)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", DataWarning)
            try:
                read_bag(tmp_path / "damaged", skip_invalid=bool(n % 3))
            except FileFormatError:
                refused += 1
    assert refused > 5


def test_a_type_of_the_users_own_is_read_by_its_definition(tmp_path):
    typesys = pytest.importorskip("rosbags.typesys")
    types = typesys.get_typestore(typesys.Stores.ROS1_NOETIC)
    text = "int8 robot\ngeometry_msgs/TransformStamped[] transforms"
    types.register(typesys.get_types_from_msg(text, "my/msg/Tf"))
    message = types.types["my/msg/Tf"](1, [stamped(types.types, "a", "b", 0, (4, 0, 0))])
    with pytest.importorskip("rosbags.rosbag1").Writer(tmp_path / "a.bag") as writer:
        connection = writer.add_connection("/tf", "my/msg/Tf", typestore=types)
        writer.write(connection, 1, types.serialize_ros1(message, "my/msg/Tf"))
    assert positions(tmp_path / "a.bag") == [4]


def test_progress_rises_through_the_messages(tmp_path):
    fractions = []
    load_bag(tf_bag(tmp_path / "a.bag", "ros1", range(1024)), progress=fractions.append)
    assert fractions == [0, 0.25, 0.5, 0.75]
