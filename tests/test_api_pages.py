"""Every public name is in the API reference, and every function and constructor in the manual."""

import importlib
import inspect
import pkgutil
import re

import pytest
from support import ROOT

import framesafe
from framesafe.sequences import EulerSequence

yaml = pytest.importorskip("yaml")
pytest.importorskip("matplotlib")
pytest.importorskip("hypothesis")

CONFIG = yaml.safe_load((ROOT / "mkdocs.yml").read_text("utf-8"))
DEFAULTS = CONFIG["plugins"][1]["mkdocstrings"]["handlers"]["python"]["options"]
# The suite runs without their libraries. The entry of a module shows all of its names.
TENSORS = ("framesafe.jax", "framesafe.torch")
MODULES = ["framesafe"] + [
    module.name
    for module in pkgutil.walk_packages(framesafe.__path__, "framesafe.")
    if "._" not in module.name and module.name not in TENSORS
]


def entries():
    """The path, object and options of each entry that the pages in the navigation make."""
    for page in CONFIG["nav"][-1]["API"]:
        text = (ROOT / "docs" / page).read_text("utf-8")
        for path, block in re.findall(r"^::: (\S+)\n((?: .*\n)*)", text, re.M):
            if path in TENSORS:
                continue
            options = DEFAULTS | (yaml.safe_load(block) or {}).get("options", {})
            thing = pkgutil.resolve_name(path)
            yield path, thing, options
            if inspect.ismodule(thing):
                for name in options.pop("members", thing.__all__):
                    yield f"{path}.{name}", getattr(thing, name), options


def own_members(kind):
    """Each public member, and the class that defines it, unless that is Python's."""
    for name in dir(kind):
        owner = next(base for base in kind.__mro__ if name in vars(base))
        if not name.startswith("_") and owner.__module__.startswith("framesafe"):
            yield name, owner


def test_names_without_a_docstring_are_shown_too():
    assert all(options["show_if_no_docstring"] for _, _, options in entries())


@pytest.mark.parametrize("module", MODULES)
def test_every_public_name_has_an_entry(module):
    shown = [thing for _, thing, _ in entries()]
    exports = importlib.import_module(module)
    assert [
        name for name in exports.__all__ if not any(getattr(exports, name) is s for s in shown)
    ] == [], "add a `:::` entry to a page in docs/api"


def test_every_public_method_is_under_its_class_or_a_public_base():
    classes = {thing: options for _, thing, options in entries() if inspect.isclass(thing)}

    def shows(kind, name, owner):
        options = classes[kind]
        inherited = options["inherited_members"]
        is_chosen = name in options.get("members", [name])
        return is_chosen and (owner is kind or inherited is True or name in (inherited or []))

    assert [
        f"{kind.__name__}.{name}"
        for kind in classes
        for name, owner in own_members(kind)
        if not any(
            shows(base, name, owner)
            for base in kind.__mro__
            if base in classes and issubclass(base, owner)
        )
    ] == [], "add it to `members` or `inherited_members` of its class's entry in docs/api"


def functions_and_constructors(module):
    """Errors, and the Euler sequences, are each described as a family."""
    exports = importlib.import_module(module)
    for name in exports.__all__:
        thing = getattr(exports, name)
        if inspect.isfunction(thing):
            yield name
        elif inspect.isclass(thing) and not issubclass(thing, Exception | EulerSequence):
            yield name
            for member, _ in own_members(thing):
                if isinstance(inspect.getattr_static(thing, member), classmethod | staticmethod):
                    yield member


@pytest.mark.parametrize("module", MODULES)
def test_every_function_and_constructor_is_named_in_the_manual(module):
    pages = "\n".join(page.read_text("utf-8") for page in (ROOT / "docs").glob("*.md"))
    code = " ".join(re.findall(r"```.*?```|`.*?`", pages, re.S))
    missing = set(functions_and_constructors(module)) - set(re.findall(r"\w+", code))
    assert not missing, f"name {missing} as code in a page of the manual, docs/*.md"


@pytest.mark.parametrize("module", ["jax", "torch"])
def test_the_functions_for_tensors_are_named_in_the_manual(module):
    names = re.findall(r"^def ([a-z]\w+)", (ROOT / f"src/framesafe/{module}.py").read_text(), re.M)
    assert set(names) <= set(re.findall(r"`(\w+)\(", (ROOT / "docs/tensors.md").read_text("utf-8")))
