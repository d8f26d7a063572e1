"""`ratslite lsp` in a process of its own, through pygls' client and through Neovim."""

import asyncio
import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from helpers import ROOT, command
from lsprotocol import types as lsp
from pygls.lsp.client import LanguageClient

from ratslite.commands.library import Library
from ratslite.help.textmate import grammar_text

PROGRAM = """source helpers.src
* Doubles a number.
procedure twice v
option choice form 1 long short
option switch print 1
display 2*v
end
set wage = log(t) ;* linreg in a comment
lin(rob,$
    noprint) wage
# constant
@twice 1.5
@beside
display "😀" half(%ranmat(1,1)) %nobs
@white wage
"""


class Editor:
    def __init__(self, loop):
        self.wait, self.client = (
            lambda job: loop.run_until_complete(asyncio.wait_for(job, 60)),
            LanguageClient("test", "1"),
        )
        self.reports = asyncio.Queue()

        @self.client.feature(lsp.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS)
        def keep(report):
            self.reports.put_nowait(report.diagnostics)

    def open(self, text):
        self.uri, self.text = Path("p.prg").resolve().as_uri(), text
        self.client.text_document_did_open(
            lsp.DidOpenTextDocumentParams(lsp.TextDocumentItem(self.uri, "rats", 1, text))
        )
        return self.wait(self.reports.get())

    def type(self, text):
        self.text, change = text, lsp.TextDocumentContentChangeWholeDocument(text)
        document = lsp.VersionedTextDocumentIdentifier(uri=self.uri, version=2)
        self.client.text_document_did_change(lsp.DidChangeTextDocumentParams(document, [change]))
        return self.wait(self.reports.get())

    def ask(self, method, kind, after):
        """With the cursor at the end of the first place where this text stands."""
        before = self.text[: self.text.index(after) + len(after)].split("\n")
        position = lsp.Position(len(before) - 1, len(before[-1].encode("utf-16-le")) // 2)
        request = kind(text_document=lsp.TextDocumentIdentifier(self.uri), position=position)
        return self.wait(getattr(self.client, f"text_document_{method}_async")(request))


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    loop = asyncio.new_event_loop()
    asyncio.set_event_loop(loop)
    editor = Editor(loop)
    elsewhere = tmp_path_factory.mktemp("server")  # so that it is the installed ratslite
    editor.wait(editor.client.start_io(sys.executable, "-m", "ratslite", "lsp", cwd=elsewhere))
    editor.wait(
        editor.client.initialize_async(lsp.InitializeParams(capabilities=lsp.ClientCapabilities()))
    )
    yield editor
    editor.wait(editor.client.shutdown_async(None))
    editor.client.exit(None)
    editor.wait(editor.client.stop())
    loop.close()


@pytest.fixture
def editor(server):
    Path("helpers.src").write_text("source helpers.src\n\nfunction half x\ncompute half=x/2\nend\n")
    Path("Beside.SRC").write_text(
        "* Lives in its own file.\nprocedure beside\noption real *size\nend\n"
    )
    assert not server.open(PROGRAM)
    return server


def test_errors_are_those_of_check_and_go_away_when_mended(editor):
    text = 'open copy made.txt\r\ncopy / y\r\ndisplay "😀" (1+\r\nlinrag(robustt) y\r\nregress y x\r\ndsge\r\nset h = x*0,5\r\n'
    found = editor.type(text)
    Path("q.prg").write_text(text)
    said = re.findall(r"q.prg:(\d+):\d+: (\w+): (.*)", command("--check", "q.prg").stderr)
    names = {1: "error", 2: "warning", 3: "note"}
    assert sorted(said) == sorted(
        (str(d.range.start.line + 1), names[d.severity], d.message.split("\n")[0]) for d in found
    )
    assert {kind for _, kind, _ in said} == {"error", "warning", "note"}
    assert any("write linreg y" in one.message for one in found)
    assert not editor.type(PROGRAM) and not Path("made.txt").exists()


def test_procedures_in_other_files_are_known_with_their_options(editor):
    Path("lib.src").write_text("procedure inside\noption real alpha .05\nend\n")
    found = editor.type(
        "source lib.src\n@inside(alpha=.1)\n@inside(beta=1)\n@beside(siz=a,nosuch=2)"
    )
    assert [one.message.split("\n")[0] for one in found] == [
        "@INSIDE has no option BETA",
        "@BESIDE has no option NOSUCH",
    ]


def test_a_slip_in_calling_a_procedure_gets_a_hint(editor):
    option, name = editor.type(PROGRAM + "@twice(nopri,from=long) 1\n@regtabel")
    assert "has no option FROM" in option.message and "FORM" in option.message
    assert "REGTABLE" in name.message


def test_it_leaves_quietly():
    start = {"id": 1, "method": "initialize", "params": {"capabilities": {}}}
    texts = [
        json.dumps({"jsonrpc": "2.0", **one})
        for one in (start, {"id": 2, "method": "shutdown"}, {"method": "exit"})
    ]
    ran = command("lsp", stdin="".join(f"Content-Length: {len(one)}\r\n\r\n{one}" for one in texts))
    assert (ran.returncode, ran.stderr) == (0, "") and "hoverProvider" in ran.stdout


def test_columns_count_as_the_editor_does(editor):
    (found,) = editor.type('display "😀" %nosuch(1)')
    assert (found.range.start.character, found.range.end.character) == (13, 20)


@pytest.mark.parametrize(
    ("typed", "offered"),
    [
        ("linr", ["linreg"]),
        ("linreg(noprint,$\n  robu", ["robusterrors"]),
        ("linreg(lwindow=ne", ["neweywest"]),
        ("else @tw", ["@twice"]),
        ("@besi", ["@beside"]),
        ("@twice(", ["form=", "noprint", "print"]),
        ("@twice(noprint,form=", ["long", "short"]),
        ("@beside(", ["size="]),
        ("statistics wa", ["wage"]),
        ("display %ranwisharti", ["%ranwisharti("]),
        ("source hel", ["helpers.src"]),
        ("* a comment on wa", []),
    ],
)
def test_completion(typed, offered, editor):
    editor.type(PROGRAM + typed)
    items = editor.ask("completion", lsp.CompletionParams, PROGRAM + typed) or []
    assert [item.label for item in items] == offered
    for item in items:
        assert item.label.startswith(typed.split("\n")[-1][item.text_edit.range.start.character :])


@pytest.mark.parametrize(
    ("after", "words"),
    [
        ("\nli", "linreg(options) depvar"),
        ("lin(ro", "robusterrors\n\nAn option of LINREG"),
        ("    nop", "[print]/noprint"),
        ("@twi", "procedure twice v\n\n* Doubles a number."),
        ("@bes", "Lives in its own file"),
        ('"😀" ha', "function half x"),
        ("%ranm", "%ranmat("),
        ("%no", "number of observations"),
        ("@whi", "@white(options)"),
        ("\nproc", "Define a procedure"),
        ("set wa", None),
        (";* linr", None),
    ],
)
def test_hover(after, words, editor):
    found = editor.ask("hover", lsp.HoverParams, after)
    assert words in found.contents.value if words else found is None


@pytest.mark.parametrize(
    ("after", "file", "line"),
    [
        ("@twi", "p.prg", 2),
        ('"😀" ha', "helpers.src", 2),
        ("@bes", "Beside.SRC", 1),
        ("source he", "helpers.src", 0),
    ],
)
def test_jumping_to_a_definition(after, file, line, editor):
    found = editor.ask("definition", lsp.DefinitionParams, after)
    assert (found.uri, found.range.start.line) == (Path(file).resolve().as_uri(), line)


def test_a_built_in_procedure_opens_its_python_and_a_variable_nothing(editor):
    assert editor.ask("definition", lsp.DefinitionParams, "@whi").uri.endswith("/white.py")
    assert editor.ask("definition", lsp.DefinitionParams, "set wa") is None
    assert (
        "%ranmat("
        in editor.ask("signature_help", lsp.SignatureHelpParams, "%ranmat(").signatures[0].label
    )


@pytest.mark.skipif(not shutil.which("nvim"), reason="Neovim is not installed")
def test_the_manuals_set_up_for_neovim():
    setup = re.search(r"```lua\n(.*?)```", (ROOT / "docs" / "editors.md").read_text(), re.S)[1]
    Path("init.lua").write_text(setup)
    Path("p.prg").write_text("display 1\nregress y x\n")
    wait = "lua vim.wait(30000, function() return #vim.diagnostic.get(0) > 0 end); io.write(vim.diagnostic.get(0)[1].lnum, vim.diagnostic.get(0)[1].message)"
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    words = [
        "nvim",
        "--headless",
        "-i",
        "NONE",
        "-n",
        "-u",
        "init.lua",
        "p.prg",
        "-c",
        wait,
        "-c",
        "qa!",
    ]
    ran = subprocess.run(
        words, env=os.environ | {"PATH": path}, capture_output=True, text=True, timeout=90
    )
    assert ran.stdout.startswith("1there is no instruction REGRESS"), ran.stderr


def test_the_editors_grammar_is_current_and_its_extension_whole():
    folder = ROOT / "editors" / "vscode"
    is_current = (folder / "rats.tmLanguage.json").read_text() == grammar_text(Library())
    assert is_current, "run: ratslite grammar > editors/vscode/rats.tmLanguage.json"
    package = json.loads((folder / "package.json").read_text())
    (language,), (grammar,) = (
        package["contributes"]["languages"],
        package["contributes"]["grammars"],
    )
    assert all(
        (folder / name).is_file()
        for name in (package["main"], language["configuration"], grammar["path"])
    )
    assert json.loads(command("grammar").stdout)["scopeName"] == grammar["scopeName"]
