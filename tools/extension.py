"""Builds the optional extension from the kernels. It is also the hook that hatchling runs.

FRAMESAFE_BUILD is `auto`, which builds it if it can, `always` or `never`.
"""

import os
import subprocess
import sys
import sysconfig
import tempfile
import types
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

PACKAGE = Path(__file__).resolve().parents[1] / "src/framesafe"
SHIM = PACKAGE / "_engine/shim"
# No flag names a processor. Without contraction, each step rounds as it does in Python.
FLAGS = {
    "unix": [
        *("-std=c11", "-O2", "-ftree-vectorize", "-g0", "-fvisibility=hidden", "-ffp-contract=off"),
        *("-fno-fast-math", "-fno-math-errno", "-fno-trapping-math", "-fno-tree-slp-vectorize"),
    ],
    "msvc": ["/std:c11", "/O2", "/fp:precise"],
}


def generate(folder, in_place):
    """Writes the C of the kernels, without running the package's `__init__`."""
    package = sys.modules["framesafe"] = types.ModuleType("framesafe")
    package.__path__ = [str(PACKAGE)]
    from framesafe._engine import checksum, emit

    for name, text in emit.sources(checksum.of_sources() if in_place else 0).items():
        Path(folder, name).write_text(text)


def compile_into(folder, in_place=False):
    """Gives the path of the extension."""
    import numpy
    from setuptools import Distribution, Extension
    from setuptools.command.build_ext import build_ext

    class Build(build_ext):
        def build_extension(self, extension):
            def compile_one(source):
                return self.compiler.compile(
                    [str(source)],
                    self.build_temp,
                    include_dirs=[str(SHIM), numpy.get_include()],
                    extra_postargs=FLAGS.get(self.compiler.compiler_type, FLAGS["unix"]),
                )[0]

            first, *others = [*SHIM.glob("*.c"), *Path(folder).glob("*.c")]
            extension.extra_objects = [compile_one(first)]  # a compiler sets itself up on first use
            with ThreadPoolExecutor(os.cpu_count()) as pool:
                extension.extra_objects += pool.map(compile_one, others)
            super().build_extension(extension)

    # In a process of its own, so that its stand-in for the package cannot meet the real one.
    subprocess.run([sys.executable, "-B", __file__, folder, "1" if in_place else ""], check=True)
    command = Build(Distribution({"ext_modules": [Extension("_native", [])]}))
    command.build_lib = command.build_temp = str(folder)
    command.force = True
    command.ensure_finalized()
    command.run()
    return Path(command.get_ext_fullpath("_native"))


def place(built):
    """Puts the extension in the source tree, without writing into one that a process has open."""
    draft = PACKAGE / "_engine" / f"{built.name}.new"
    draft.write_bytes(built.read_bytes())
    draft.replace(draft.with_name(built.name))


class Hook(BuildHookInterface):
    def initialize(self, version, build_data):
        self.folder = tempfile.TemporaryDirectory()
        mode = os.environ.get("FRAMESAFE_BUILD") or "auto"
        if mode not in ("auto", "always", "never"):
            raise ValueError(f"FRAMESAFE_BUILD must be auto, always or never, not {mode!r}")
        if mode == "never":
            return
        try:
            if sys.implementation.name != "cpython" or sysconfig.get_config_var("Py_GIL_DISABLED"):
                raise RuntimeError("it needs CPython with the GIL")
            built = compile_into(self.folder.name, version == "editable")
        except Exception as error:  # compilers fail in many ways
            if mode == "always":
                raise
            self.app.display_warning(f"framesafe is built without its extension: {error}")
            return
        if version == "editable":
            place(built)
        else:
            build_data.update(pure_python=False, infer_tag=True)
            build_data["force_include"][str(built)] = f"framesafe/_engine/{built.name}"

    def finalize(self, version, build_data, artifact_path):
        self.folder.cleanup()


if __name__ == "__main__":
    generate(sys.argv[1], bool(sys.argv[2]))
