"""The `ratslite` command, run as a real process."""

import json
from pathlib import Path

import pytest
from helpers import EXAMPLES, command, fails, run

import ratslite

SMALL = "all 9\nset y = t^2\nset x = t\nlinreg y\n# constant x\n"
PROCEDURE = '''
from ratslite.api import Series, Session, Span, Term, Text, procedure

@procedure()
def total(session: Session, series: Series, span: Span, *, times: float = 1.0) -> None:
    """Add a series up."""
    session.emit(Text(str(times * session.gather([Term(series)], span)[1].sum())))
'''


def program(text, name="p.prg"):
    Path(name).parent.mkdir(exist_ok=True)
    Path(name).write_bytes(text if isinstance(text, bytes) else text.encode())
    return name


def test_an_error_has_its_place_and_earlier_statements_have_printed():
    ran = command(program('disp "first"\ndisp 1+nothng\ndisp "last"'))
    assert (ran.returncode, ran.stdout) == (1, "first\n")
    assert ran.stderr.startswith(
        "p.prg:2:8: error: there is no series or variable NOTHNG\n    disp 1+nothng\n           ^"
    )


def test_keep_going_skips_a_bad_block_whole():
    ran = command(
        "--keep-going", program("disp 1\ndo k=1,2\ndisp (\ndisp 9\nend\nlin nope\n# x\ndisp 2")
    )
    assert (ran.returncode, ran.stdout, ran.stderr.count("error:")) == (1, "1\n2\n", 2)


def test_pipe_echo_and_output_file():
    assert command("--echo", "-o", "out.txt", stdin="disp 1+1 ;* sum\n").returncode == 0
    assert Path("out.txt").read_text() == "disp 1+1\n2\n"


def test_each_file_has_its_own_workspace():
    assert command(program("com a=1"), program("com a=1.5\ndisp *.# a", "q.prg")).stdout == "1.5\n"


@pytest.mark.parametrize(
    "arguments",
    [
        ["--nonsense"],
        ["--style", "x"],
        ["--path", "nowhere"],
        ["p.prg", "-o", "p.prg"],
        ["convert", "a"],
    ],
)
def test_a_wrong_command_line_exits_with_2(arguments):
    assert command(*arguments).returncode == 2


def test_version_help_and_a_missing_program():
    assert command("--version").stdout == f"ratslite {ratslite.__version__}\n"
    assert "ratslite convert IN OUT" in command("--help").stdout
    program("", "hetero.prg")
    ran = command("hetro.prg")
    assert (ran.returncode, "did you mean hetero.prg?" in ran.stderr) == (1, True)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252", "cp1251"])
@pytest.mark.parametrize("ending", ["\r\n", "\r"])
def test_program_encodings(encoding, ending):
    word = "доход" if encoding == "cp1251" else "résidu"
    text = f'* {word}\ndisp\u00a0"{word}" $\n 1\n\x1ajunk'.replace("\n", ending)
    assert ratslite.run_file(program(text.encode(encoding), "P.RPF")).listing == f"{word} 1\n"


def test_files_are_found_beside_the_program_then_on_the_path():
    program("proc mine\ndisp 1\nend", "course/MINE.SRC")
    program("proc white\ndisp 2\nend", "library/white.src")
    ran = command(
        "--path", "library", program("@mine\nsource C:\\old\\white.src\n@white", "course/p.prg")
    )
    assert (ran.stdout, "using library/white.src" in ran.stderr) == ("1\n2\n", True)


def test_a_file_that_sources_itself():
    program("source q.prg")
    program("source p.prg", "q.prg")
    assert "sources itself" in fails("source p.prg").message


@pytest.mark.parametrize(
    "text",
    [
        "disp " + "(" * 20000 + "1" + ")" * 20000,
        "{\n" * 20000,
        "disp " + "-" * 20000 + "1",
        "disp 1" + "+1" * 20000,
    ],
)
def test_deep_nesting_is_refused(text):
    error = fails(text)
    assert "nested" in error.message
    assert len(str(error)) < 600


def test_long_but_reasonable_expressions_run():
    result = run("set s = x" + "+x*1" * 399 + "\ncom n=" + "(1+" * 150 + "0" + ")" * 150)
    assert (round(result["s"][1] / result["x"][1]), result["n"]) == (400, 150)


def test_check_reports_every_bad_line_and_runs_nothing():
    ran = command(
        "--check",
        program(
            "open copy made.txt\ndisp(unit=copy) 1\ndisp (\ndo k=1,2\nset x = 2*\nfoo <- lm(y~x)\nend\nzork 1"
        ),
    )
    assert [line.split(":")[1] for line in ran.stderr.splitlines() if " error: " in line] == [
        "3",
        "5",
        "6",
        "8",
    ]
    assert (ran.returncode, Path("made.txt").exists()) == (1, False)


def test_check_only_notes_what_ratslite_lacks():
    text = "source absent.src\ndsge\ngarch(uadjust=1) / a\n@pancoint\ndisp %zlag(1,2)\ndec vect[string] n(2)\ninput n\nReal GDP\nOil & gas\ndisp n"
    ran = command("--check", program(text), *EXAMPLES.glob("*.prg"), *EXAMPLES.glob("*.src"))
    assert ran.returncode == 0, ran.stderr
    assert all(name in ran.stderr for name in ("DSGE", "UADJUST", "@PANCOINT", "%ZLAG"))


def test_check_notes_a_choice_that_no_variable_can_hold():
    text = "com kind=2\nlinreg(lwindow=kind) y\nlinreg(lwindow=newey) y\nlinreg(lwindow=wrong) y\n"
    text += "procedure p given\n@regtable(extra=given)\n@regtable(extra=zstats)\nend"
    ran = command("--check", program(text))
    assert [line.partition(" note: ")[2] for line in ran.stderr.splitlines()] == [
        "LINREG in ratslite has no choice WRONG for LWINDOW",
        "@REGTABLE in ratslite has no choice ZSTATS for EXTRA",
    ]


def test_check_allows_that_a_sourced_file_defines_a_procedure():
    assert "a sourced file" in command("--check", program("source lib.src\n@inside")).stderr


def test_python_procedures_load_only_when_named():
    program(PROCEDURE, "mine/total.py")
    main = program("set x 1 3 = t\n@total(tim=2) x", "mine/p.prg")
    assert "no procedure @TOTAL" in command(main).stderr
    assert command("--procedures", "mine", main).stdout == "12.0\n"


def test_python_procedures_from_an_entry_point(monkeypatch):
    program(PROCEDURE, "site/their_tools.py")
    program("Name: theirs\nVersion: 1\n", "site/theirs-1.dist-info/METADATA")
    program(
        "[ratslite.procedures]\ntotal = their_tools:total\n",
        "site/theirs-1.dist-info/entry_points.txt",
    )
    monkeypatch.syspath_prepend("site")
    assert run("@total w 1 1").listing == f"{run('')['w'][1]}\n"


def test_json_has_full_precision():
    command(
        program(SMALL + "stats y\ncdf normal 1\ntable\ndisp 1.0/3 %na\ngraph\n# y"),
        "--json",
        "out.json",
    )
    results = json.loads(Path("out.json").read_text())["results"]
    assert [result["type"] for result in results] == [
        "regression",
        "statistics",
        "test",
        "table",
        "text",
        "graph",
    ]
    assert [row["estimate"] for row in results[0]["coefficients"]] == list(
        run(SMALL, None)["%beta"]
    )
    assert results[4]["values"] == [1 / 3, None]


@pytest.mark.parametrize(
    ("format", "start"), [("png", b"\x89PNG"), ("svg", b"<?xml"), ("pdf", b"%PDF")]
)
def test_graph_files(format, start):
    ran = command(program(SMALL + "graph\n# y"), "--graph-format", format)
    assert Path(f"p-graphs/graph-01.{format}").read_bytes().startswith(start)
    assert f"p-graphs/graph-01.{format}" in ran.stderr


def test_graphs_can_be_moved_or_skipped():
    command(program(SMALL + "graph\n# y"), "--no-graphs")
    command("p.prg", "--graphs", "a/b")
    assert [str(path) for path in Path().rglob("*.png")] == ["a/b/graph-01.png"]


def test_examples_are_copied_without_replacing_a_users_file():
    program("mine", "out/cmus.prg")
    assert "left as it is" in command("examples", "out").stderr
    assert Path("out/cmus.prg").read_text() == "mine"
    assert "TEST DE GOLDFELD" in command("out/hetero1.prg").stdout


def test_start_up_loads_no_heavy_package(monkeypatch):
    monkeypatch.setenv("PYTHONPROFILEIMPORTTIME", "1")
    loaded = {
        line.rpartition("|")[2].strip()
        for line in command(EXAMPLES / "hetero1.prg").stderr.splitlines()
    }
    assert "numpy" in loaded
    assert not loaded & {
        "pandas",
        "matplotlib",
        "scipy.stats",
        "scipy.optimize",
        "prompt_toolkit",
        "pyarrow",
    }


def test_check_finds_a_procedure_beside_the_program():
    program("procedure mine\nend", "here/mine.src")
    assert command("--check", program("@mine", "here/p.prg")).stderr == ""
