"""KITTI's calibrations: of the object, tracking and odometry benchmarks, and of the raw data."""

import os
import re
from collections.abc import Iterator

import numpy as np

from framesafe._engine.arrays import FloatArray
from framesafe._external.names import FilePath
from framesafe.io._calibration.extrinsic import Entry, Extrinsic
from framesafe.io._files.warnings import warn

MARK = re.compile(r"\s*((P\d|P_rect_\d\d|Tr|Tr_\w+|R0?_rect|R(?=:)):?\s+[-+]?\.?\d|calib_time:)")
RAW_FILES = ("calib_imu_to_velo.txt", "calib_velo_to_cam.txt", "calib_cam_to_cam.txt")
_RIGID = {
    "Tr_imu_to_velo": ("imu", "velo"),
    "Tr_imu_velo": ("imu", "velo"),
    "Tr_velo_to_cam": ("velo", "cam0"),
    "Tr_velo_cam": ("velo", "cam0"),
}
_RECTIFYING = ("R0_rect", "R_rect", "R_rect_00")
_MIN_DIAGONAL = 1e-9  # of the intrinsics, which must be invertible
_KNOWN = re.compile(r"Tr\w*|[PRT](\d|_\d\d|_rect_\d\d)?|R0?_rect|delta_f", re.ASCII)


def _entries(path: FilePath, lines: list[str]) -> dict[str, Entry]:
    entries: dict[str, Entry] = {}
    for number, line in enumerate(lines, 1):
        key, *words = line.strip("\x1a\0").replace(":", " ", 1).split() or [""]
        if _KNOWN.fullmatch(key):
            entry = Entry(path, number, key, words)
            if entries.setdefault(key, entry).words != words:
                raise entry.fault("is given twice, and differently")
    return entries


def _rigid(rotation: FloatArray | None = None, shift: FloatArray | None = None) -> FloatArray:
    matrix = np.eye(4)
    matrix[:3, :3] = np.eye(3) if rotation is None else rotation
    matrix[:3, 3:] = 0 if shift is None else shift
    return matrix


def _three_rows(entry: Entry) -> FloatArray:
    return _rigid(*np.hsplit(entry.numbers(3, 4), [3]))


def _in_two_parts(entries: dict[str, Entry], suffix: str) -> FloatArray:
    rotation = entries[f"R{suffix}"]
    if f"T{suffix}" not in entries:
        raise rotation.fault(f"has no T{suffix} beside it")
    return _rigid(rotation.numbers(3, 3), entries[f"T{suffix}"].numbers(3, 1))


def _shift(projection: Entry) -> FloatArray:
    """The t of a rectified camera's K [I | t]."""
    intrinsics, column = np.hsplit(projection.numbers(3, 4), [3])
    if np.tril(intrinsics, -1).any() or not (intrinsics.diagonal() > _MIN_DIAGONAL).all():
        raise projection.fault("is not the projection matrix of a rectified camera")
    return np.asarray(np.linalg.solve(intrinsics, column), float)


def _raw_frames(entries: dict[str, Entry]) -> tuple[str, str]:
    """Two of the raw files have the same keys, so their names must tell them apart."""
    name = os.path.basename(entries["R"].path).lower()
    if "imu_to_velo" in name:
        return "imu", "velo"
    if "velo_to_cam" in name or "delta_f" in entries:
        return "velo", "cam0"
    raise entries["R"].fault(
        f"and T do not say what they join: name the file {RAW_FILES[0]} if they lead from the IMU "
        f"to the lidar, or {RAW_FILES[1]} if from the lidar to the camera"
    )


def read_kitti(path: FilePath, lines: list[str]) -> Iterator[Extrinsic]:
    entries = _entries(path, lines)
    for key, entry in list(entries.items()):
        # Data sets that borrow the layout fill in zeros for the sensors that they lack.
        is_zero = entry.words and not "".join(entry.words).strip("0.eE+-")
        if is_zero and (key[0] == "P" or key in _RIGID):
            warn(path, f"{key} is all zeros, and was passed over")
            del entries[key]
        elif key.startswith("Tr_") and key not in _RIGID:
            warn(path, f"{key!r:.60} is no key of KITTI's, and was passed over")
    yield from (
        Extrinsic(entries[key], *ends, _three_rows(entries[key]))
        for key, ends in _RIGID.items()
        if key in entries
    )
    if "R" in entries:
        yield Extrinsic(entries["R"], *_raw_frames(entries), _in_two_parts(entries, ""))
    yield from _cameras(entries)


def _cameras(entries: dict[str, Entry]) -> Iterator[Extrinsic]:
    projections = {
        f"cam{n}_rect": (entries[key], _shift(entries[key]))
        for n in range(10)
        for key in (f"P{n}", f"P_rect_0{n}")
        if key in entries
    }
    # The projections start from one frame, which is that of camera 0 unless P0 has a shift.
    has_own_frame = "cam0_rect" in projections and projections["cam0_rect"][1].any()
    common = "rect" if has_own_frame else "cam0_rect"
    if "Tr" in entries:
        yield Extrinsic(entries["Tr"], "velo", common, _three_rows(entries["Tr"]))
    for entry in (entries[key] for key in _RECTIFYING if key in entries):
        yield Extrinsic(entry, "cam0", common, _rigid(entry.numbers(3, 3)))
    for name, (entry, shift) in projections.items():
        if name != common:
            yield Extrinsic(entry, common, name, _rigid(shift=shift))
    for n in range(1, 10):
        if f"R_0{n}" in entries:
            yield Extrinsic(entries[f"R_0{n}"], "cam0", f"cam{n}", _in_two_parts(entries, f"_0{n}"))
