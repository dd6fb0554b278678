"""Gaussian splatting's cameras.json. A rotation's columns are the camera's axes in the world."""

from collections.abc import Iterator

from framesafe.io._log.source import Source
from framesafe.io._views.json_matrices import LAST_ROW, is_numbers, parse

AXES = "RDF"


def read_images(source: Source) -> Iterator[tuple[str, list[float]]]:
    for index, camera in enumerate(source.once(parse)):
        if not isinstance(camera, dict) or not isinstance(name := camera.get("img_name"), str):
            raise source.fault(
                f'item {index} has no "img_name", so the list is not Gaussian splatting\'s cameras'
            )
        rotation, position = camera.get("rotation"), camera.get("position")
        if not (is_numbers(rotation, 3, 3) and is_numbers(position, 3)):
            raise source.fault(
                f'item {index} needs a "rotation" of 3x3 numbers and a "position" of 3 numbers'
            )
        rows = [[*row, shift] for row, shift in zip(rotation, position, strict=True)]
        yield name, [number for row in [*rows, LAST_ROW] for number in row]
