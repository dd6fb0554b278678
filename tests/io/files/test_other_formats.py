import io
import lzma

import numpy as np
import pytest
from support import WB

from framesafe.errors import FileFormatError
from framesafe.io import read_calibration, read_poses, read_views


def saved(write):
    file = io.BytesIO()
    write(file)
    return file.getvalue()


def table():
    return pytest.importorskip("polars").DataFrame({"x": [1.0]})


CONTENTS = {
    "C3D": lambda: b"\x02\x50\x1a\0\x40\0\x01\0".ljust(512, b"\0"),
    "HDF5": lambda: b"\x89HDF\r\n\x1a\n".ljust(512, b"\0"),
    "SDF": lambda: b"\xef\xbb\xbf<sdf version='1.9'>\n<pose> 1 2 3 0 0 0 </pose>\n</sdf>",
    "USD": lambda: b"#usda 1.0\n",
    "xz": lambda: lzma.compress(b"time,x"),
    "NumPy": lambda: saved(lambda file: np.save(file, np.eye(4))),
    "MAT-file": lambda: saved(lambda file: pytest.importorskip("scipy.io").savemat(file, {"a": 1})),
    "Parquet": lambda: saved(table().write_parquet),
    "Arrow": lambda: saved(table().write_ipc),
}


@pytest.mark.parametrize("name", CONTENTS)
def test_a_format_that_is_not_read_is_named(name):
    for reader, frames in ((read_poses, WB), (read_views, WB), (read_calibration, {})):
        with pytest.raises(FileFormatError, match=name):
            reader(io.BytesIO(CONTENTS[name]()), **frames)


def test_a_header_that_starts_like_magic_bytes_is_still_text(read):
    assert len(read("PAR1,time,qw,qx,qy,qz\n7,0,1,0,0,0\n")) == 1
