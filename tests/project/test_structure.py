"""The shape of the source, as docs/architecture.md describes it."""

import ast
import re
import shutil
import subprocess
import sys
import tomllib
from graphlib import TopologicalSorter
from pathlib import Path

from helpers import ROOT, command

from ratslite.commands.library import Library
from ratslite.commands.unbuilt import UNBUILT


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


def test_a_clone_runs_without_an_editable_install(tmp_path):
    """As for Python started in the clone after a plain `pip install .`."""
    script = f"""import sys
sys.meta_path[:] = [one for one in sys.meta_path if "editable" not in repr(one)]
import ratslite
print(ratslite.run("set x 1 30 = sin(t^2)\\n@dfunit x").listing)
from ratslite.cli.main import main
main(["examples", {str(tmp_path)!r}])
"""
    done = subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True, text=True)
    assert "Dickey-Fuller" in done.stdout, done.stderr
    assert (tmp_path / "hetero1.prg").exists()


NEW_INSTRUCTION = """
from ratslite.commands.declaration import instruction
from ratslite.results import Text

@instruction("taper", "taper")
def taper(session):
    \"""A name that was refused until this file came.\"""
    session.emit(Text("found"))
"""
NEW_PROCEDURE = NEW_INSTRUCTION.replace('@instruction("taper", "taper")', "@procedure()").replace(
    "import instruction", "import procedure"
)


def copy_the_source():
    """`command` then runs the copy, as it lies in the working folder."""
    shutil.copytree(ROOT / "ratslite", "ratslite")
    for folder in ("procedures", "grammar"):
        shutil.copytree(ROOT / folder, f"ratslite/{folder}")


def test_the_instruction_in_the_docs_works_as_it_stands():
    copy_the_source()
    page = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8")
    code = re.search(r"```python\n(.*?)```", page, re.S)[1]
    Path("ratslite/instructions/series/clip.py").write_text(code)
    program = "set y 1 11 = t^2\ncli(sha=0.1) y / tame\ndisp *.# tame(1) tame(6) tame(11)\n"
    assert command(stdin=program).stdout.split() == ["4.0", "36.0", "100.0"]


def test_an_instruction_or_a_procedure_is_one_new_file():
    copy_the_source()
    Path("ratslite/instructions/time_series/taper.py").write_text(NEW_INSTRUCTION)
    Path("ratslite/procedures/series/taper.py").write_text(NEW_PROCEDURE)
    assert command(stdin="taper\n@taper\n").stdout == "found\nfound\n"
    assert "### TAPER" in command("--reference").stdout


def test_a_short_program_loads_only_the_instructions_that_it_uses():
    script = "import ratslite, sys; ratslite.run('cal(q) 1990:1; all 5; set x = log(t)'); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout
    modules = re.findall(r"ratslite\.(?:instructions\.\w+|functions)\.(\w+)", loaded)
    assert sorted(modules) == ["arithmetic", "calendar_smpl", "set_clear"]


def test_no_instruction_takes_the_three_letters_of_one_that_is_not_built():
    library = Library()  # which itself refuses two built ones that clash
    assert len(library.instructions()) > 100
    for name in UNBUILT:
        assert name in (library.spellings_of(name) or [name])
