"""Fails if a released name, argument or flag is gone, or a released sample has changed."""

import filecmp
import io
import os
import re
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

import griffe

RELEASES = ["30bbe42", "0833871", "e667bf9"]
ROOT = Path(__file__).parents[1]
# New samples go beside these. New overloads must leave the released programs' types as they are.
FROZEN = ("tests/typing/corpus/*.py", "tests/stored/*")


def is_harmless(breakage):
    kinds = griffe.BreakageKind
    if breakage.kind is kinds.CLASS_REMOVED_BASE:
        # Griffe compares only the direct bases, but a base may have moved further up.
        ancestors = [breakage.obj, *breakage.obj.mro()]
        kept = {base.canonical_name for cls in ancestors for base in cls.bases}
        return all(base.canonical_name in kept for base in breakage.old_value)
    if breakage.kind is kinds.OBJECT_REMOVED:
        return breakage.obj.name == "__dir__"  # every object has it
    if breakage.kind is kinds.OBJECT_CHANGED_KIND:
        # An operator that was assigned, as in `__mul__ = refuse`, may become a `def`.
        return breakage.obj.is_function and breakage.obj.is_special
    # A value, such as the version, is not a part of the interface.
    return breakage.kind is kinds.ATTRIBUTE_CHANGED_VALUE


def lost_names(old, new):
    before, after = (
        griffe.load("framesafe", search_paths=[root / "src"], allow_inspection=False)
        for root in (old, new)
    )
    for breakage in griffe.find_breaking_changes(before, after):
        if not is_harmless(breakage):
            detail = getattr(breakage.old_value, "name", "")
            yield f"{breakage.obj.path}: {breakage.kind.value} ({detail})"


def words_of_the_command(root):
    """Each command, flag and choice that the help shows."""

    def help_of(*command):
        environment = os.environ | {"PYTHONPATH": str(root / "src"), "COLUMNS": "999"}
        arguments = [sys.executable, "-m", "framesafe", *command, "--help"]
        return subprocess.check_output(arguments, env=environment, text=True)

    words = set()
    for command in [(), *zip(re.findall(r"^    (\w+)  ", help_of(), re.M))]:
        name = " ".join(["framesafe", *command])
        words.add(name)
        for usage in re.findall(r"^  (-.*?)(?:  |$)", help_of(*command), re.M):
            choices = re.findall(r"(?<=[{,])[\w-]+(?=[,}])", usage)
            for flag in re.findall(r"(?<!\S)--?[\w-]+", usage):
                words.add(f"{name} {flag}")
                words.update(f"{name} {flag} {choice}" for choice in choices)
    return words


def lost_flags(old, new):
    for words in sorted(words_of_the_command(old) - words_of_the_command(new)):
        yield f"`{words}` is gone"


def changed_samples(old, new):
    for pattern in FROZEN:
        for sample in sorted(path.relative_to(old) for path in old.glob(pattern)):
            kept = (new / sample).exists() and filecmp.cmp(old / sample, new / sample, False)
            if not (kept or sample.name.startswith("test_")):
                yield f"{sample} has changed"


def faults(old, new):
    return [*lost_names(old, new), *lost_flags(old, new), *changed_samples(old, new)]


def unpack(commit, folder):
    archive = subprocess.check_output(["git", "archive", commit, "src", "tests"], cwd=ROOT)
    with tarfile.open(fileobj=io.BytesIO(archive)) as tar:
        tar.extractall(folder, filter="data")


def main():
    found = []
    for commit in RELEASES:
        with tempfile.TemporaryDirectory() as folder:
            unpack(commit, folder)
            found += [f"since {commit}: {fault}" for fault in faults(Path(folder), ROOT)]
    if found:
        raise SystemExit("\n".join(found))
    print("Every released name, argument, flag and sample is kept.")


if __name__ == "__main__":
    main()
