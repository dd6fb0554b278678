"""Tests on ARM under qemu: `nox -s cross`.

On aarch64, it builds the extension and tests its accuracy. On 32-bit ARM, where NumPy's default
integer has 32 bits, it tests the readers and the times without the extension.

It needs Debian with the packages of `PROGRAMS`. Python for each processor is unpacked into the
folder that is given, and nothing is installed on the system.
"""

import os
import shutil
import subprocess
import sys
from pathlib import Path

from extension import FLAGS, PACKAGE, SHIM

PROGRAMS = {
    "apt-get": "apt",
    "aarch64-linux-gnu-gcc": "gcc-aarch64-linux-gnu",
    "qemu-aarch64": "qemu-user",
    "qemu-arm": "qemu-user",
}
AARCH64_TESTS = [
    "tests/values/rotations/test_accuracy.py",
    "tests/values/rotations/test_convention.py",
    "tests/engine/test_paths.py",
    "tests/engine/test_extension.py",
]
ARMHF_TESTS = [
    "tests/io/calibration",
    "tests/io/formats",
    "tests/io/log",
    "tests/io/table",
    "tests/time",
]
NEEDED = ["attrs", "hypothesis", "mpmath", "pytest", "typing_extensions"]
PYTEST = ["-m", "pytest", "-q", "-p", "no:cacheprovider"]


def run(*command, **options):
    subprocess.run(list(map(str, command)), check=True, **options)


def unpack_python(folder, root, architecture, *packages):
    """Gives the path of Debian's Python for `architecture`, which has `packages` too."""
    for name in ("lists/partial", "archives/partial"):
        (folder / name).mkdir(parents=True, exist_ok=True)
    (folder / "status").touch()
    settings = {
        "APT::Architecture": architecture,
        "APT::Architectures": architecture,
        "APT::Sandbox::User": "root",
        "Dir::State": folder,
        "Dir::State::status": folder / "status",
        "Dir::Cache": folder,
    }
    apt = ["apt-get", "-qq", *(f"-o{name}={value}" for name, value in settings.items())]
    run(*apt, "update")
    wanted = ["python3-minimal", "libpython3-dev", "libstdc++6", *packages]
    run(*apt, "install", "--download-only", "--no-install-recommends", "-y", *wanted)
    for package in (folder / "archives").glob("*.deb"):
        run("dpkg", "-x", package, root)
    return (root / "usr/bin/python3").resolve()


def install(site, python, platforms, *requirements):
    """Puts wheels for another processor into `site`, with a copy of framesafe's source."""
    target = [f"--platform={platform}" for platform in platforms]
    target += [f"--python-version={python.name.removeprefix('python')}", "--only-binary=:all:"]
    run(sys.executable, "-m", "pip", "install", "-qU", "--target", site, *target, *requirements)
    shutil.rmtree(site / "framesafe", ignore_errors=True)
    shutil.copytree(PACKAGE, site / "framesafe", ignore=shutil.ignore_patterns("*.so"))


def aarch64(folder):
    root, site, build = (folder / name for name in ("root", "site", "build"))
    python = unpack_python(folder / "apt", root, "arm64")
    install(site, python, ["manylinux_2_28_aarch64", "manylinux2014_aarch64"], "numpy", *NEEDED)
    build.mkdir(exist_ok=True)
    run(sys.executable, Path(__file__).with_name("extension.py"), build, "")
    headers = [SHIM, site / "numpy/_core/include", root / "usr/include" / python.name]
    run(
        *("aarch64-linux-gnu-gcc", "-shared", "-fPIC", "-Wall", "-Werror", *FLAGS["unix"]),
        *(f"-I{path}" for path in headers),
        *("-idirafter", root / "usr/include", *SHIM.glob("*.c"), *build.glob("*.c")),
        *("-o", site / "framesafe/_engine/_native.so"),
    )
    emulated = ["qemu-aarch64", "-L", root, python]
    environment = os.environ | {"PYTHONPATH": str(site), "PYTHONHOME": str(root / "usr")}
    check = "import framesafe; assert framesafe.acceleration.is_enabled()"
    run(*emulated, "-c", check, env=environment)
    run(*emulated, *PYTEST, *AARCH64_TESTS, env=environment)


def armhf(folder):
    root, site = folder / "root", folder / "site"
    # NumPy publishes no wheel for 32-bit ARM, so it comes from Debian.
    python = unpack_python(folder / "apt", root, "armhf", "python3-numpy", "python3-yaml")
    install(site, python, ["any"], *NEEDED)
    install(site, python, ["any"], "--no-deps", "pyulog")
    # Debian links to BLAS and LAPACK when it installs them, and here they are only unpacked.
    libraries = [root / "usr/lib/arm-linux-gnueabihf" / name for name in ("blas", "lapack")]
    search = f"LD_LIBRARY_PATH={os.pathsep.join(map(str, libraries))}"
    emulated = ["qemu-arm", "-L", root, "-E", search, python]
    environment = os.environ | {"PYTHONPATH": str(site), "PYTHONHOME": str(root / "usr")}
    run(*emulated, "-c", "import numpy; assert numpy.arange(1).itemsize == 4", env=environment)
    run(*emulated, *PYTEST, *ARMHF_TESTS, env=environment)


def main(folder):
    if missing := {package for program, package in PROGRAMS.items() if not shutil.which(program)}:
        sys.exit(f"this needs Debian, and these packages are missing: {' '.join(sorted(missing))}")
    armhf(folder / "armhf")
    aarch64(folder / "aarch64")


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve())
