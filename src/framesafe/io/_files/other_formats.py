"""Knows formats by how they start, so that a reader can name a format that it does not read."""

import re

from framesafe._external.names import FilePath
from framesafe._remedies import GraphReader, Message
from framesafe.errors import FileFormatError

_SDF = (
    "the file is SDF, which is not read: convert it to MJCF with sdf2mjcf, from the package "
    "sdformat-mjcf"
)
_USD = (
    "the file is USD, which is not read: convert it to URDF with Isaac Sim's exporter, or with "
    "usd_to_urdf from the package nvidia-srl-usd-to-urdf"
)
# A .usdz is a zip archive whose first member is USD. A member's name starts at byte 30.
_USDZ = re.compile(rb"PK\x03\x04.{26}[^\0]{0,255}?\.usd", re.S)
# What may stand before the first tag of an XML file.
_PROLOGUE = re.compile(r"\s+|<\?.*?(\?>|\Z)|<!--.*?(-->|\Z)|<!DOCTYPE\s+(?=\w)", re.S | re.I)
# How a ROS 1 bag, an MCAP file and an sqlite3 file start.
BAG_MARKS = (b"#ROSBAG", b"\x89MCAP", b"SQLite format")
_BY_MAGIC = {
    b"\x1f\x8b": "the file is compressed with gzip: unpack it first",
    b"PK\x03\x04": "the file is a zip archive or a spreadsheet: unpack it, or save it as CSV",
    b"\xfd7zXZ\0": "the file is compressed with xz: unpack it first",
    b"\x28\xb5\x2f\xfd": "the file is compressed with Zstandard: unpack it first",
    b"\xd0\xcf\x11\xe0": "the file is an old Office document, such as .xls: save it as CSV",
    # The block at which the parameters start, which is nearly always 2, and C3D's key.
    b"\x02\x50": "the file is C3D, which is not read: export the poses of its bodies as CSV",
    b"Kaydara FBX Binary": "the file is FBX, which is not read: export its poses as CSV",
    b"\x89HDF\r\n": "the file is HDF5, which is not read: load its arrays with h5py",
    b"MATLAB 5.0 MAT-file": "the file is a MAT-file, which is not read: load it with SciPy",
    b"MATLAB 7.3 MAT-file": "the file is a MAT-file, which is not read: load it with h5py",
    b"\x93NUMPY": "the file is a NumPy array, which is not read: load it with numpy.load",
    b"PAR1\x15": "the file is Parquet: load it with pandas or Polars, and pass the data frame",
    b"ARROW1\0": "the file is Arrow: load it with pandas or Polars, and pass the data frame",
    b"PXR-USDC": _USD,
    b"#usda ": _USD,
} | dict.fromkeys(
    BAG_MARKS, Message("the file looks like a ROS bag: use ", GraphReader("read_bag"))
)


def root_tag(text: str) -> str | None:
    """None if the text is not XML, and "" if the first tag is not in this part of it."""
    text, start = text.lstrip(), 0
    if not text.startswith("<"):
        return None
    while (match := _PROLOGUE.match(text, start)) and match.end() > start:
        start = match.end()
    tag = re.match(r"<?([\w:.-]*)", text[start : start + 60])
    return tag[1] if tag else ""


def refuse_other_format(path: FilePath, start: bytes) -> None:
    """Raises if `start`, the first bytes of the file, shows one of these formats."""
    if _USDZ.match(start):
        raise FileFormatError(path, _USD)
    for magic, cause in _BY_MAGIC.items():
        if start.startswith(magic):
            raise FileFormatError(path, cause)
    if b"<sdf" in start and root_tag(start.decode("utf-8-sig", "replace")) == "sdf":
        raise FileFormatError(path, _SDF)
