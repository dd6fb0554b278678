"""`nox` runs lint, types and the tests. `nox --list` shows the other sessions."""

import os
import shutil
import subprocess
from pathlib import Path

import nox

nox.needs_version = ">=2026.10.20"
nox.options.default_venv_backend = "uv|virtualenv"
nox.options.sessions = ["lint", "types", "tests"]
nox.options.parallel = 2

ROOT = Path(__file__).parent
PROJECT = nox.project.load_toml(ROOT / "pyproject.toml")
OLDEST = 10
TORCH = "torch==2.13.0"


def groups(*names):
    return nox.project.dependency_groups(PROJECT, *names)


def interpreters():
    """The working Python 3 of each minor version, from the PATH and from pyenv."""
    pyenv = Path(os.environ.get("PYENV_ROOT", Path.home() / ".pyenv"))
    found = {}
    for minor in range(OLDEST, 30):
        name = f"python3.{minor}"
        for path in filter(None, [*pyenv.glob(f"versions/3.*/bin/{name}"), shutil.which(name)]):
            # A pyenv shim is on the PATH even where it refuses to run.
            if subprocess.run([path, "-V"], capture_output=True).returncode == 0:
                found[minor] = str(path)
    return found


PYTHONS = interpreters()


def install(session, *requirements, extension="always", **environment):
    session.install(*requirements, env={"FRAMESAFE_BUILD": extension, **environment})


def expect_path(session, compiled):
    check = f"import framesafe; assert framesafe.acceleration.is_enabled() is {compiled}"
    session.run("python", "-c", check)


def pytest(session, *options, **environment):
    # Every worker and subprocess would otherwise compile the libraries anew.
    environment["PYTHONDONTWRITEBYTECODE"] = None
    session.run("pytest", "-q", "-n", "auto", *options, *session.posargs, env=environment)


@nox.session(allow_parallel=True)
def lint(session):
    """Run ruff and import-linter, and check that nothing released is gone."""
    install(session, ".", *groups("lint"), extension="never")
    session.run("ruff", "check", ".")
    session.run("ruff", "format", "--check", ".")
    session.run("lint-imports")
    session.run("python", "tools/released.py")


@nox.session(allow_parallel=True)
def types(session):
    """Check the source with mypy, and the public API for unknown types."""
    install(session, ".[all]", *groups("checkers"), extension="never")
    session.run("mypy")
    session.run("pyright", "--verifytypes", "framesafe", "--ignoreexternal")


@nox.session
def tests(session):
    """Test the installed package with every extra and oracle, and hold its branch coverage."""
    install(session, ".[all]", *groups("test", "oracles", "checkers"))
    expect_path(session, compiled=True)
    pytest(session, "--cov")


@nox.session(python=PYTHONS.get(OLDEST))
def oldest(session):
    """Test on the oldest Python, with the lowest dependencies and no extras."""
    if OLDEST not in PYTHONS:
        session.skip(f"Python 3.{OLDEST} is not installed")
    lowest = [requirement.replace(">=", "==") for requirement in PROJECT["project"]["dependencies"]]
    install(session, ".", *lowest, *groups("test"))
    expect_path(session, compiled=True)
    pytest(session)


@nox.session(python=PYTHONS.get(max(PYTHONS, default=0)))
def newest(session):
    """Test on the newest Python that is present, installed where no compiler works."""
    install(session, ".[all]", *groups("test"), extension="auto", CC="no-such-compiler")
    expect_path(session, compiled=False)
    pytest(session)


def install_tensors(session, *requirements, extension="never", torch=TORCH):
    """PyTorch comes first and by pip, which may be set up to find a build without CUDA."""
    session.install("pip")
    session.run_install("python", "-m", "pip", "install", "--no-compile", torch, silent=True)
    install(session, ".[jax]", *requirements, extension=extension)


@nox.session
def tensors(session):
    """Test and type-check what runs on PyTorch and JAX, and hold its branch coverage."""
    install_tensors(session, "mypy", "matplotlib", "mujoco", "pytest-cov", *groups("test"))
    modules = ["src/framesafe/torch.py", "src/framesafe/jax.py"]
    session.run("mypy", *modules, *ROOT.glob("docs/examples/tensors/*.py"))
    pytest(session, "tests/tensors", "--cov", "--cov-report=", "--cov-fail-under=0")
    report = PROJECT["tool"]["coverage"]["report"]
    options = [f"--include={','.join(report['omit'])}", f"--fail-under={report['fail_under']}"]
    session.run("coverage", "report", f"--rcfile={os.devnull}", "--show-missing", *options)


@nox.session(python=PYTHONS.get(OLDEST))
def tensors_oldest(session):
    """Test on the lowest PyTorch and JAX, and the oldest Python. The download has several GB."""
    extras = PROJECT["project"]["optional-dependencies"]
    torch, jax = (extras[name][0].replace(">=", "==") for name in ("torch", "jax"))
    install_tensors(session, jax, "matplotlib", *groups("test"), torch=torch)
    pytest(session, "tests/tensors")


def build(session):
    """An sdist, and a wheel made from it, in a new folder."""
    folder = Path(session.create_tmp()).resolve()
    shutil.rmtree(folder)
    options = ["--outdir", folder, "--installer=uv"]
    session.run(
        "python", "-m", "build", *options, ROOT, env={"FRAMESAFE_BUILD": "always"}, silent=True
    )
    return folder


@nox.session(allow_parallel=True)
def installed(session):
    """Run and type-check an example outside the checkout, from a wheel and from a git URL."""
    session.install("build[uv]", "mypy")
    folder = build(session)
    shutil.copy(ROOT / "docs/examples/drone_camera.py", folder)
    session.chdir(folder)
    sources = [str(wheel) for wheel in folder.glob("*.whl")]
    if (ROOT / ".git").exists():
        sources.append(f"git+{ROOT.as_uri()}")
    for source in sources:
        install(session, "--force-reinstall", source, extension="never")
        expect_path(session, compiled=source.endswith(".whl"))
        session.run("python", "drone_camera.py", silent=True)
        session.run("mypy", "--config-file=", "--strict", "drone_camera.py")


@nox.session(allow_parallel=True)
def docs(session):
    """Build the site into site/. If Chromium is on the PATH, search it from the disk."""
    session.install(*groups("docs"))
    session.run("mkdocs", "build", "--strict", env={"NO_MKDOCS_2_WARNING": "1"})
    if chromium := shutil.which("chromium"):
        flags = ["--headless", "--disable-gpu", "--no-first-run", "--virtual-time-budget=20000"]
        flags += ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
        flags += [f"--user-data-dir={Path(session.create_tmp()).resolve()}"]
        if hasattr(os, "geteuid") and os.geteuid() == 0:
            flags.append("--no-sandbox")  # Chromium does not start as root without it
        address = f"{(ROOT / 'site/index.html').as_uri()}?q=deskew"
        page = session.run(chromium, *flags, "--dump-dom", address, external=True, silent=True)
        if 'search-result__meta">1 matching document' not in page:
            session.error("the search finds nothing when the site is opened from the disk")


@nox.session
@nox.parametrize("engine", ["floats", "numpy", "c"])
def paths(session, engine):
    """Run the whole suite with every batch sent down one path."""
    install(session, ".[all]", *groups("test", "oracles"))
    pytest(session, f"--engine={engine}")


@nox.session
def oracles(session):
    """Compare with the large peers, and run the long simulations."""
    install(session, ".[all]", "mypy", *groups("test", "oracles", "peers"))
    pytest(session, "tests/oracles")


@nox.session
def sanitize(session):
    """Test the extension under gcc's address and undefined-behaviour sanitizers."""
    flags = "-fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer"
    install(session, ".", *groups("test"), CC="gcc", CFLAGS=flags, LDFLAGS=flags)
    runtime = subprocess.check_output(["gcc", "-print-file-name=libasan.so"], text=True).strip()
    # CPython leaves memory behind at exit; test_odd_input.py counts references instead.
    options = {
        "ASAN_OPTIONS": "detect_leaks=0:allocator_may_return_null=1",
        "PYTHONMALLOC": "malloc",
    }
    pytest(session, "--engine=c", "tests/engine", "tests/values", LD_PRELOAD=runtime, **options)


@nox.session(python=PYTHONS.get(max(PYTHONS, default=0)))
def clang(session):
    """Test the extension as clang builds it, on the newest Python."""
    install(session, ".", *groups("test"), CC="clang", CFLAGS="-Wall -Werror")
    expect_path(session, compiled=True)
    pytest(session)


@nox.session
def cross(session):
    """Under qemu, test the extension on aarch64, and the readers on 32-bit ARM."""
    session.install("pip", *PROJECT["build-system"]["requires"])
    session.run("python", "tools/cross.py", session.create_tmp())


@nox.session
def wheel(session):
    """Build an sdist and a manylinux wheel from it into wheelhouse/, and try both."""
    session.install("auditwheel", "build[uv]", "patchelf")
    built = build(session)
    shutil.rmtree(ROOT / "wheelhouse", ignore_errors=True)
    session.run("auditwheel", "repair", *built.glob("*.whl"), "-w", ROOT / "wheelhouse")
    shutil.copy(*built.glob("*.tar.gz"), ROOT / "wheelhouse")
    for source in (ROOT / "wheelhouse").iterdir():
        install(session, "--force-reinstall", str(source))
        expect_path(session, compiled=True)


@nox.session
def bench(session):
    """Print the tables of docs/performance.md."""
    install(session, ".", *groups("bench", "peers"))
    session.run("python", "benchmarks/speed.py", *session.posargs)


@nox.session
def bench_tensors(session):
    """Print the table of docs/performance.md for PyTorch and JAX."""
    install_tensors(session, *groups("tensor-peers"))
    session.run("python", "benchmarks/tensors.py", *session.posargs, env={"SCIPY_ARRAY_API": "1"})


@nox.session
def accuracy(session):
    """Print the tables of docs/accuracy.md."""
    install_tensors(session, *groups("bench"), extension="always")
    session.run("python", "benchmarks/accuracy.py")


@nox.session
def mutate(session):
    """List the changes to kernels and frame checks that no test notices."""
    install(session, ".[all]", *groups("test", "oracles"), extension="never")
    session.run(
        "python", "tools/mutate.py", *session.posargs, env={"PYTHONDONTWRITEBYTECODE": None}
    )


@nox.session
def generate(session):
    """Write the formula reference and the pictures of the docs."""
    install(session, ".[plot]", "sympy", extension="never")
    session.run("python", "tools/formulas.py", "docs/formulas.md")
    session.run("python", "tools/pictures.py", "docs/pictures", env={"MPLBACKEND": "Agg"})
