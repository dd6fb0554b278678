"""NeRF's transforms.json. A pose is the pose matrix of the camera in the world, by rows."""

from collections.abc import Iterator

from framesafe.io._log.source import Source
from framesafe.io._views.json_matrices import LAST_ROW, is_numbers, parse

AXES = "RUB"


def read_images(source: Source) -> Iterator[tuple[str, list[float]]]:
    content = source.once(parse)
    images = content.get("frames") if isinstance(content, dict) else None
    if not isinstance(images, list):
        raise source.fault('the file has no list "frames", so it is not NeRF\'s transforms.json')
    digits = len(str(len(images) - 1))  # with leading zeros, numbers keep their order as text
    for index, image in enumerate(images):
        rows = image.get("transform_matrix") if isinstance(image, dict) else None
        if not (is_numbers(rows, 4, 4) or is_numbers(rows, 3, 4)):
            raise source.fault(f'frames[{index}] has no "transform_matrix" of 4x4 or 3x4 numbers')
        if not isinstance(name := image.get("file_path", f"{index:0{digits}}"), str):
            raise source.fault(f'the "file_path" of frames[{index}] is not text')
        yield name, [number for row in [*rows, LAST_ROW][:4] for number in row]
