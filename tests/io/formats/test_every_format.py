"""What holds for each format of table, on one small sample of each."""

import os
import random
import threading
from typing import get_args

import numpy as np
import pytest
from support import WB, Body, World, near
from support.logs import FORCE, GYRO, SAMPLES, SECONDS, accelerometer, gyro, is_the_pose, quietly
from support.mangling import damaged_table

import framesafe.io._files.text
from framesafe.errors import FileFormatError, InvalidTypeError, InvalidValueError
from framesafe.io import read_attitudes, read_poses
from framesafe.io._formats import NAMES
from framesafe.io._log.collector import Frames
from framesafe.io._log.options import Options
from framesafe.io._log.source import NotInFile
from framesafe.io._series.opening import open_log
from framesafe.io._series.read import _Format

every_format = pytest.mark.parametrize("name", SAMPLES)
READERS = {"poses": read_poses, "attitudes": read_attitudes, "rates": gyro}
FRAMES = Frames(Body, World, Body)


def check(read, name, text=None, **more):
    sample = SAMPLES[name]
    seconds = [0, 0.01, 0.02] if name == "kitti" else SECONDS
    for content in sample.has.split():
        reader = READERS.get(content, accelerometer)
        series = read(text or sample.text, reader, **sample.options | more)
        if content in ("poses", "attitudes"):
            is_the_pose(series, seconds)
        else:
            near(series.values.xyz, GYRO if content == "rates" else FORCE, 1e-11)
            near(series.seconds, seconds, 0)


@every_format
def test_a_sample_gives_its_numbers_with_or_without_the_name_of_its_format(read, name):
    check(read, name)
    check(read, name, format=name)


def holds(log, content):
    try:
        log.read(content, FRAMES)
    except NotInFile:
        return False
    return True


@every_format
def test_a_log_says_what_it_is_and_what_it_has(tmp_path, name):
    text, has, options = SAMPLES[name]
    (tmp_path / "log").write_text(text)
    with open_log(tmp_path / "log", Options(**options)) as log:
        found = [c for c in ("poses", "attitudes", "rates", "accelerations") if holds(log, c)]
    assert (log.format.name, found) == (name, has.replace("poses", "poses attitudes").split())


def test_the_readers_are_typed_for_every_format():
    assert set(get_args(_Format)) == set(NAMES)


SAVED = {
    "windows": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "blank rows": lambda text: "\n" + text.replace("\n", "\n\n"),
    "semicolons": lambda text: text.replace(",", ";"),
}


@pytest.mark.parametrize("name", ["euroc", "rostopic"])
def test_a_header_that_is_a_comment_may_be_quoted_or_reordered(read, name):
    lines = [line.split(",") for line in SAMPLES[name].text.splitlines()]
    check(read, name, "\n".join(",".join(f'"{field}"' for field in line) for line in lines))
    check(read, name, "\n".join(",".join(line[::-1]) for line in lines))


@every_format
@pytest.mark.parametrize("change", SAVED.values(), ids=SAVED)
def test_a_sample_as_people_save_it(read, name, change):
    check(read, name, change(SAMPLES[name].text))


@every_format
def test_the_ends_of_blocks_do_not_matter(read, monkeypatch, name):
    text = SAMPLES[name].text
    for before_the_end in (1, 30):
        monkeypatch.setattr(framesafe.io._files.text, "_BLOCK", len(text) - before_the_end)
        check(read, name)


ROUNDS = 40


@every_format
def test_damage_gives_our_error_or_finite_numbers(read, name):
    text, has, options = SAMPLES[name]
    rng, refused = random.Random(name), 0
    for _ in range(ROUNDS):
        more = rng.choice([{}, {"format": name}, {"format": name, "skip_invalid": True}])
        try:
            with quietly():
                series = read(damaged_table(text, rng), READERS[has.split()[0]], **options | more)
        except FileFormatError:
            refused += 1
        else:
            assert len(series) and (np.diff(series.nanoseconds) > 0).all()  # noqa: PT018
    assert 0 < refused < ROUNDS


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")
def test_a_pipe_can_be_asked_for_several_things(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    writer = threading.Thread(target=pipe.write_text, args=[SAMPLES["xsens"].text])
    writer.start()
    with open_log(pipe, Options()) as log:
        is_the_pose(log.read("attitudes", FRAMES).series)
        near(log.read("rates", FRAMES).series.values.xyz, GYRO)
    writer.join()


@pytest.mark.parametrize(
    ("options", "error", "words"),
    [
        ({"topic": "/odom"}, InvalidValueError, "a TUM trajectory, to which topic= does not"),
        ({"body": "wand"}, InvalidValueError, "body= does not apply"),
        ({"body": 1}, InvalidTypeError, "body= must be a name"),
        *(({"rate": bad}, InvalidValueError, "positive") for bad in (0, np.nan, np.inf, "5", True)),
        ({"rate": 5, "time_unit": "ms"}, InvalidValueError, "only one"),
    ],
)
def test_an_option_that_cannot_apply_is_refused(read, options, error, words):
    with pytest.raises(error, match=words):
        read(SAMPLES["tum"].text, **options)


def test_only_a_bag_is_several_paths(tmp_path):
    (path := tmp_path / "a").write_text(SAMPLES["tum"].text)
    is_the_pose(read_poses([path], **WB))
    for paths, words in (([path, path], "each path by itself"), ([], "empty")):
        with pytest.raises(InvalidValueError, match=words):
            read_poses(paths, **WB)
    with pytest.raises(InvalidTypeError, match="path of a file"):
        read_poses(None, **WB)
