"""`read_urdf` side by side with ROS's own parser. docs/robots.md lists our refusals."""

import os
import re
import shutil
import subprocess

import pytest
from support.mangling import damaged_markup
from support.urdf import LOOSE

from framesafe.errors import FileFormatError
from framesafe.io import read_urdf

pytestmark = pytest.mark.filterwarnings("ignore::framesafe.errors.DataWarning")
# The system's comes first: Pinocchio installs a script of that name, which is slow to start.
PROGRAM = shutil.which("check_urdf", path=os.defpath) or shutil.which("check_urdf")


@pytest.mark.skipif(not PROGRAM, reason="check_urdf is not installed")
def test_what_check_urdf_accepts_is_read_with_the_same_links(tmp_path):
    path, compared, refused = tmp_path / "robot.urdf", 0, []
    for text in (*LOOSE.values(), *damaged_markup(LOOSE.values(), 400)):
        path.write_bytes(text.encode("utf-8", "surrogateescape"))
        run = subprocess.run([PROGRAM, path], capture_output=True, errors="replace")
        if run.returncode == 0:
            try:
                links = read_urdf(path).links
            except FileFormatError as error:
                refused.append((text, error.cause))
                continue
            theirs = re.findall(r"root Link: (.*) has |child\(\d+\):  (.*)", run.stdout)
            assert sorted(links) == sorted(map("".join, theirs)), text
            compared += 1
    # It passes over a mangled tag, such as `<>origin xyz="1 0 0"/>`, and so loses an offset.
    assert all(text not in LOOSE.values() and "broken XML" in cause for text, cause in refused)
    assert len(refused) < compared / 5
