"""The YAML files of Kalibr, and OpenVINS's form of them."""

import re
from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING, TypeAlias

from framesafe._external.extras import needs
from framesafe._external.names import FilePath
from framesafe.errors import FileFormatError
from framesafe.io._calibration.extrinsic import Entry, Extrinsic

if TYPE_CHECKING:
    from yaml import Node

MARK = re.compile(r"""\s*["']?(T_(cam_imu|imu_cam|cn_cnm1|i_b|cam\d+_cam\d+)|cam\d+)["']?\s*:""")
_SENSOR = re.compile(r"(cam|imu)([0-9]{1,4})")
_PAIR = re.compile(r"T_(cam[0-9]{1,4}|imu)_(cam[0-9]{1,4}|imu)")
# The most sensors and transforms that a merge may bring in. It keeps the time linear.
_MAX_MERGED = 100

_Items: TypeAlias = dict[str, tuple[Entry, "Node"]]


def _document(path: FilePath, lines: list[str]) -> "Node | None":
    """The bare structure: nothing is constructed, and aliases are not expanded."""
    with needs("yaml", "pyyaml", "reading a Kalibr calibration"):
        import yaml

    # OpenCV's first line is not YAML.
    text = "\n".join("" if line.startswith("%YAML:") else line for line in lines)
    text = text.rstrip("\x1a\0").expandtabs(2).replace("\N{NO-BREAK SPACE}", " ")
    try:
        document: Node | None = yaml.compose(text, yaml.BaseLoader)
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else None
        raise FileFormatError(path, f"broken YAML: {error.problem}", line) from None
    except (yaml.YAMLError, ValueError, OverflowError) as error:
        raise FileFormatError(path, f"broken YAML: {str(error).splitlines()[0]}") from None
    except RecursionError:
        raise FileFormatError(path, "the YAML is nested too deeply") from None
    return document


class _Mappings:
    """Reads the mappings of a document. Each is read once, however many aliases it has."""

    def __init__(self, path: FilePath) -> None:
        self._path = path
        self._known: dict[Node | None, _Items] = {}
        self._merges: dict[Node, _Items] = {}

    def items(self, node: "Node | None") -> _Items:
        """The sensors, transforms and `data` of a mapping, with those that `<<` merges into it."""
        from yaml import MappingNode, ScalarNode

        if node in self._known:
            return self._known[node]
        self._known[node] = {}  # a mapping may merge itself
        own: _Items = {}
        for key, value in node.value if isinstance(node, MappingNode) else ():
            name = key.value if isinstance(key, ScalarNode) else ""
            entry = Entry(self._path, key.start_mark.line + 1, name)
            if name in ("<<", "data") or name[:2] == "T_" or _SENSOR.fullmatch(name):
                if name in own:
                    raise entry.fault("is given twice")
                own[name] = entry, value
        merged = self._merged(*own.pop("<<")) if "<<" in own else {}
        self._known[node] = merged | own
        return self._known[node]

    def _merged(self, entry: Entry, node: "Node") -> _Items:
        """The items of a mapping, or of a list of mappings in which the earlier ones win."""
        from yaml import SequenceNode

        if node not in self._merges:
            merged: _Items = {}
            for part in node.value if isinstance(node, SequenceNode) else [node]:
                try:
                    merged = self.items(part) | merged
                except RecursionError:
                    raise entry.fault("is nested too deeply") from None
                if len(merged) > _MAX_MERGED:
                    raise entry.fault(f"merges more than {_MAX_MERGED} sensors and transforms")
            self._merges[node] = merged
        return self._merges[node]


def _extrinsic(
    mappings: _Mappings, entry: Entry, node: "Node", source: str, target: str
) -> Extrinsic:
    """From four rows, or from 16 numbers, which OpenCV puts under `data`."""
    from yaml import ScalarNode, SequenceNode

    _, node = mappings.items(node).get("data", (entry, node))
    cells = node.value if isinstance(node, SequenceNode) else []
    if len(cells) == 4 and all(
        isinstance(row, SequenceNode) and len(row.value) == 4 for row in cells
    ):
        cells = [cell for row in cells for cell in row.value]
    if len(cells) != 16 or not all(isinstance(cell, ScalarNode) for cell in cells):
        raise entry.fault("must be four rows of four numbers")
    matrix = entry._replace(words=[cell.value for cell in cells]).numbers(4, 4)
    return Extrinsic(entry, source, target, matrix, is_upward=target == "imu")


def read_kalibr(path: FilePath, lines: list[str]) -> Iterator[Extrinsic]:
    """The transforms that involve the IMU come first."""
    between_cameras = []
    mappings = _Mappings(path)
    extrinsic = partial(_extrinsic, mappings)
    for key, (entry, node) in mappings.items(_document(path, lines)).items():
        if pair := _PAIR.fullmatch(key):
            between_cameras.append(extrinsic(entry, node, pair[2], pair[1]))
        elif sensor := _SENSOR.fullmatch(key):
            items, number = mappings.items(node), int(sensor[2])
            if sensor[1] == "imu":  # imu0 is the one that the cameras refer to
                ends = {"T_i_b": ("imu", key)} if number else {}
            else:
                ends = {"T_cam_imu": ("imu", key), "T_imu_cam": (key, "imu")}
                if number and "T_cn_cnm1" in items:
                    between_cameras.append(extrinsic(*items["T_cn_cnm1"], f"cam{number - 1}", key))
            yield from (extrinsic(*items[name], *ends[name]) for name in ends if name in items)
    yield from between_cameras
