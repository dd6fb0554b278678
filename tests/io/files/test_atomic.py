import errno
import os
import signal
import stat
import subprocess
import sys
import tempfile
from contextlib import contextmanager
from pathlib import Path

import pytest
from support.values import pose

from framesafe import Series
from framesafe.errors import InvalidValueError
from framesafe.io import write

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs owners, links and signals")
POSES = Series([0, 1, 2], pose((3,)))
NOBODY = 65534


@pytest.fixture
def folder():
    """A folder that any user can reach."""
    with tempfile.TemporaryDirectory() as name:
        os.chmod(name, 0o777)
        yield Path(name)
        os.chmod(name, 0o777)


@contextmanager
def unprivileged():
    user = os.geteuid()
    os.seteuid(user or NOBODY)
    try:
        yield
    finally:
        os.seteuid(user)


def old(path, mode=0o666, text="old"):
    path.write_text(text)
    path.chmod(mode)
    return path


def contents(folder):
    return {path.name: path.read_text() for path in folder.iterdir()}


def rows(path):
    return [line.split()[0] for line in path.read_text().splitlines()]


NEW = ["0.000000000", "1.000000000", "2.000000000"]


@pytest.mark.parametrize("failing", [1, 2])
def test_a_failure_at_either_last_flush_keeps_both_old_files(folder, monkeypatch, failing):
    path, times, calls = old(folder / "a.kitti"), old(folder / "times"), []
    before = contents(folder)

    def fsync(descriptor):
        calls.append(descriptor)
        if len(calls) == failing:
            raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", fsync)
    with pytest.raises(OSError, match=f"No space.*{(path, times)[failing - 1].name}"):
        write(path, POSES, times=times)
    assert contents(folder) == before


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")
def test_a_full_device_keeps_the_other_file(folder):
    for path, times in (("/dev/full", old(folder / "a")), (folder / "a", "/dev/full")):
        with pytest.raises(OSError, match="No space"):
            write(path, POSES, format="kitti", times=times)
        assert contents(folder) == {"a": "old"}


def test_standard_output_is_appended_to(tmp_path):
    log = old(tmp_path / "log", text="old\n")
    command = "-m framesafe convert --wxyz 1 0 0 0 --to rpy -o /dev/stdout"
    with log.open("a") as file:
        subprocess.run([sys.executable, *command.split()], stdout=file, check=True)
    assert rows(log) == ["old", "0.0"]


def test_a_descriptor_is_written_where_it_stands_and_left_open(tmp_path):
    with (tmp_path / "log").open("wb", buffering=0) as file:
        (tmp_path / "link.tum").symlink_to(f"/dev/fd/{file.fileno()}")
        file.write(b"before\n")
        write(tmp_path / "link.tum", POSES)
        file.write(b"after\n")
    assert rows(tmp_path / "log") == ["before", *NEW, "after"]


def test_a_read_only_file_is_refused(folder):
    path = old(folder / "a.tum", 0o444)
    with unprivileged(), pytest.raises(PermissionError, match=r"a\.tum"):
        write(path, POSES)
    assert contents(folder) == {"a.tum": "old"}


@pytest.mark.parametrize("name", ["a.tum", "new.tum"])
def test_a_closed_folder_is_refused_at_once_even_on_windows(folder, monkeypatch, name):
    """There, `os.access` calls every folder writable, so `tempfile` tries names for ever."""
    path, tries = str(folder / name), iter(range(100))
    old(folder / "a.tum")
    folder.chmod(0o555)
    with monkeypatch.context() as windows, unprivileged():
        windows.setattr(os, "name", "nt")
        windows.setattr(os, "access", lambda *_: next(tries) >= 0)
        with pytest.raises(PermissionError, match=name):
            write(path, POSES, format="tum")
    assert contents(folder) == {"a.tum": "old"}


@pytest.mark.skipif(os.name != "posix" or os.geteuid() != 0, reason="only root gives files away")
def test_the_mode_stays_and_so_does_the_owner_if_root_writes(folder):
    theirs, ours = old(folder / "a.tum", 0o640), old(folder / "b.tum", text="old\n" * 1000)
    os.chown(theirs, NOBODY, NOBODY)
    write(theirs, POSES)
    with unprivileged():
        write(ours, POSES)
    found = [(s.st_uid, s.st_gid, stat.S_IMODE(s.st_mode)) for s in map(os.stat, (theirs, ours))]
    assert found == [(NOBODY, NOBODY, 0o640), (NOBODY, 0, 0o666)]
    assert (rows(theirs), rows(ours), len(os.listdir(folder))) == (NEW, NEW, 2)


def test_a_new_file_gets_the_usual_mode_and_an_old_one_a_new_time(folder):
    (folder / "plain").touch()
    write(folder / "a.tum", POSES)
    assert (folder / "a.tum").stat().st_mode == (folder / "plain").stat().st_mode
    os.utime(folder / "a.tum", (0, 0))
    write(folder / "a.tum", POSES)
    assert (folder / "a.tum").stat().st_mtime > 1e9


def test_another_hard_link_keeps_the_old_content(folder):
    os.link(old(folder / "a.tum"), folder / "b.tum")
    with pytest.raises(InvalidValueError, match="another file"):
        write(folder / "a.tum", POSES, times=folder / "b.tum")
    write(folder / "a.tum", POSES)
    assert (rows(folder / "a.tum"), rows(folder / "b.tum")) == (NEW, ["old"])


def test_a_file_that_cannot_be_renamed_over_is_kept(folder, monkeypatch):
    def busy(source, target):
        raise OSError(errno.EBUSY, "Device or resource busy")

    monkeypatch.setattr(os, "replace", busy)
    with pytest.raises(OSError, match=r"busy.*a\.tum"):
        write(old(folder / "a.tum"), POSES)
    assert contents(folder) == {"a.tum": "old"}


SIGNALLED = """
import faulthandler, os, signal, sys
from framesafe.io import read_poses, write
from framesafe.frames import ENU, FLU
poses = read_poses("a.tum", of=FLU, relative_to=ENU)
def terminate(*_): os.kill(os.getpid(), signal.SIGTERM)
if sys.argv[1] == "handled":
    faulthandler.register(signal.SIGTERM)
else:
    os.fsync = terminate
write("b.tum", poses)
terminate()
"""


def signalled(folder, how):
    write(folder / "a.tum", POSES)
    old(folder / "b.tum")
    command = [sys.executable, "-c", SIGNALLED, how]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True)


def test_a_signal_handler_that_was_set_from_c_survives(tmp_path):
    result = signalled(tmp_path, "handled")
    assert (result.returncode, rows(tmp_path / "b.tum")) == (0, NEW)
    assert "most recent call first" in result.stderr


def test_a_kill_keeps_the_old_file_and_leaves_a_draft(tmp_path):
    assert signalled(tmp_path, "killed").returncode == -signal.SIGTERM
    assert rows(tmp_path / "b.tum") == ["old"]
    assert len(list(tmp_path.glob(".framesafe-*.tmp"))) == 1
