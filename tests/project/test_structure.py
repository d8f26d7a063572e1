"""The shape of the source, as docs/architecture.md describes it."""

import ast
import tomllib
from graphlib import TopologicalSorter

from helpers import ROOT


def name_of(path):
    parts = path.relative_to(ROOT).with_suffix("").parts
    return ".".join(("ratslite", *parts[parts[0] == "ratslite" :])).removesuffix(".__init__")


MODULES = {name_of(p): p for top in ("ratslite", "procedures") for p in (ROOT / top).rglob("*.py")}


def imports_of(name):
    """Those inside functions and under TYPE_CHECKING too."""
    path, found = MODULES[name], set()
    package = name.split(".") if path.stem == "__init__" else name.split(".")[:-1]
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            found |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            start = package[: len(package) - node.level + 1] if node.level else []
            base = ".".join([*start, *filter(None, [node.module])])
            whole = (f"{base}.{alias.name}" for alias in node.names)
            found |= {one if one in MODULES else base for one in whole}
    return found & set(MODULES)


def test_no_imports_form_a_circle():
    order = TopologicalSorter({name: imports_of(name) for name in MODULES}).static_order()
    assert len(list(order)) == len(MODULES)  # a circle raises an error that lists it


def test_procedures_use_only_the_public_api():
    for name in MODULES:
        if name.startswith("ratslite.procedures."):
            used = {imported.split(".")[1] for imported in imports_of(name)}
            assert used <= {"api", "stats", "procedures"}, name


def test_every_package_is_installed():
    settings = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]
    assert {name_of(path.parent) for path in MODULES.values()} <= set(settings["packages"])
