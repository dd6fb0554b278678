import io
import zipfile

import pytest

from framesafe.errors import FileFormatError
from framesafe.io import read_mjcf, read_urdf


def usdz():
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr("robot.usdc", b"PXR-USDC")
    return file.getvalue()


@pytest.mark.parametrize("read", [read_urdf, read_mjcf])
@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b'<?xml version="1.0"?><sdf version="1.9"><model name="a"/></sdf>', "SDF.*sdf2mjcf"),
        (b'#usda 1.0\ndef Xform "a" { rel b = </a/b> }', "USD.*Isaac Sim"),
        (b"PXR-USDC\0\x08\0\0", "USD.*Isaac Sim"),
        (usdz(), "USD.*Isaac Sim"),
    ],
    ids=["sdf", "usda", "usdc", "usdz"],
)
def test_the_refusal_names_the_format_and_a_converter(read, content, words):
    with pytest.raises(FileFormatError, match=words):
        read(io.BytesIO(content))
