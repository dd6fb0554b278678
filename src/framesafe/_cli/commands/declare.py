"""`framesafe declare`."""

import keyword
import re
import unicodedata
from argparse import ArgumentParser, Namespace
from collections import Counter
from collections.abc import Iterable, Iterator

from framesafe._cli.console import emit_lines
from framesafe._cli.graphs import add_graph_arguments, load_graph

SUMMARY = "a Python module with a Frame class for each frame that `tree` shows"
EXAMPLES = ["declare robot.urdf -o robot_frames.py"]


def add_arguments(parser: ArgumentParser) -> None:
    add_graph_arguments(parser)


def _identifiers(names: Iterable[str]) -> Iterator[str]:
    uses = Counter(["Frame", *keyword.kwlist])
    for name in names:
        words = re.findall(
            "[A-Za-z0-9]+", unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
        )
        stem = "".join(word[0].upper() + word[1:] for word in words)
        stem = stem if stem[:1].isalpha() else f"Link{stem}"
        uses[stem] += 1
        # No stem has an underscore, so a numbered name is never taken.
        yield stem if uses[stem] == 1 else f"{stem}_{uses[stem]}"


def run(options: Namespace) -> None:
    names = [frame.name for frame in load_graph(options).frames]
    classes = list(zip(_identifiers(names), map(ascii, names), strict=True))
    lines = [
        '"""Frames written by `framesafe declare`. Pass `frames=frames` to the reader."""',
        "",
        "from framesafe import Frame",
    ]
    for identifier, literal in classes:
        lines += ["", "", f"class {identifier}(Frame, name={literal}): ..."]
    lines += ["", "", "frames: dict[str, type[Frame]] = {"]
    lines += [f"    {literal}: {identifier}," for identifier, literal in classes]
    emit_lines([*lines, "}"], options.output)
