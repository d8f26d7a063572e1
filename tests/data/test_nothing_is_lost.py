"""No run costs the user a file, however it ends."""

import os
import pickle
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from helpers import command, fails, run, warned

import ratslite

FORMATS = ["csv", "prn", "xlsx", "rats", "portable", "parquet", "dta"]
RATSLITE = [sys.executable, "-m", "ratslite"]
needs_posix = pytest.mark.skipif(os.name != "posix", reason="uses POSIX devices and permissions")


def made(name, content):
    Path(name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return name


def text(name):
    return Path(name).read_text()


# Output flags


@pytest.mark.parametrize("flag", ["-o", "--json", "--html"])
@pytest.mark.parametrize(
    ("content", "program"),
    [
        ("x\n1\n2\n", "open data in.txt\ndata / x\nprint"),
        ("x\n1\n2\n", "disp 1\nopen data IN.TXT"),
        ("x\n1\n", "disp 1\nif 1>2\n  open data in.txt"),
        ("disp 2\n", "disp 1\nsource in.txt"),
        ("1\n", "disp 1\nopen mine in.txt\ndec real a\nread(unit=mine) a"),
        ("old\n", "disp 1\nopen copy in.txt\ndisp(unit=copy) 2"),
    ],
)
def test_an_output_flag_never_replaces_a_file_of_the_programs(flag, content, program):
    made("in.txt", content)
    ran = command(made("p.prg", program), flag, "in.txt", "--keep-going")
    assert (ran.returncode, text("in.txt")) == (1, content)
    assert f"so {flag} may not replace it" in ran.stderr


@needs_posix
@pytest.mark.parametrize("link", [os.symlink, os.link])
def test_nor_under_another_name(link):
    link(made("in.csv", "x\n1\n"), "other")
    ran = command(made("p.prg", "open data in.csv\ndata\nprint"), "-o", "other")
    assert (ran.returncode, text("other")) == (1, "x\n1\n")


def test_nor_the_first_of_several_programs():
    ran = command("--json", made("a.prg", "disp 1"), made("b.prg", "disp 2"))
    assert (ran.returncode, text("a.prg")) == (2, "disp 1")


def test_nor_a_program_on_standard_input():
    with open(made("p.prg", "disp 1")) as program:
        ran = subprocess.run([*RATSLITE, "-o", "p.prg"], stdin=program, capture_output=True)
    assert (ran.returncode, text("p.prg")) == (2, "disp 1")


def test_a_failed_run_leaves_old_outputs_and_still_shows_what_it_printed():
    outputs = ["-o", made("a", "old"), "--json", made("b", "old"), "--html", made("c", "old")]
    ran = command(made("p.prg", "disp 1\ndisp nothing"), *outputs)
    assert [text(name) for name in "abc"] == ["old"] * 3
    assert (ran.stdout, ran.stderr.count("is left as it was")) == ("1\n", 3)
    assert (command("p.prg", "-o", "new").stdout, text("new")) == ("", "1\n")
    command("p.prg", "--keep-going", *outputs)
    assert text("a") == "1\n"


@pytest.mark.parametrize("program", ["compute a=1", "disp nothing"])
def test_a_run_that_printed_nothing_does_not_empty_a_listing(program):
    ran = command(made("p.prg", program), "--keep-going", "-o", made("a", "old"))
    assert (text("a"), "a is left as it was" in ran.stderr) == ("old", True)


# A program's own files


@pytest.mark.parametrize("format", FORMATS)
@pytest.mark.parametrize("then", ["", "open data in.csv\ndata 1 1 z", "open copy other"])
def test_a_failed_program_leaves_an_old_file_whole(format, then):
    made("in.csv", "z\n1\n")
    program = f"open copy {made('out', 'old')}\ncopy(format={format}) / y\n{then}\n"
    assert "out is left as it was" in warned(fails(program + "disp nothing").partial)
    assert text("out") == "old"
    run(program)
    assert Path("out").read_bytes() != b"old"


def test_so_does_one_that_keeps_going_or_appends():
    program = "open copy a\ndisp(unit=copy) 1\nopen(append) more b\ndisp(unit=more) 1\ndisp nothing"
    made("a", "old"), made("b", "old")
    command("--keep-going", made("p.prg", program))
    assert (text("a"), text("b")) == ("old", "old")


def test_a_closed_file_and_a_new_one_outlast_a_failure():
    made("a", "old")
    fails("open copy a\ndisp(unit=copy) 1\nclose copy\nopen copy b\ndisp(unit=copy) 2\ndisp no")
    assert (text("a"), text("b")) == ("1\n", "2\n")


def test_a_later_run_does_not_finish_what_a_failed_one_began_until_it_is_closed():
    interpreter = ratslite.Interpreter()
    with pytest.raises(ratslite.RatsError):
        interpreter.run(f"open copy {made('a', 'old')}\ndisp(unit=copy) 1\ndisp nothing")
    interpreter.run("disp 2")
    assert text("a") == "old"
    interpreter.run("close copy")
    assert text("a") == "1\n"


@pytest.mark.parametrize("format", FORMATS)
def test_a_program_reads_back_what_it_wrote_over_an_old_file(format):
    result = run(
        f"open copy {made('f', 'old')}\ncopy(format={format}) / y\nopen data f\ndata / z<<y"
    )
    assert result["z"].equals(result["y"].rename("z"))
    assert not result.warnings


@pytest.mark.parametrize(
    ("between", "words"), [("", "is open as DATA"), ("close data", "was read by this program")]
)
@pytest.mark.parametrize("writing", ["open copy in.csv\ncopy / x", "dedit(new) in.csv"])
def test_overwriting_an_input_is_warned_of(between, words, writing):
    made("in.csv", "x\n1\n")
    result = run(f"open data in.csv\ndata\n{between}\n{writing}", None)
    assert f"in.csv {words}, and is being overwritten" in warned(result)


def test_editing_a_rats_file_is_not():
    run("dedit(new) a.rat\nstore y\nsave")
    assert not run("dedit a.rat\nstore x\nsave\nsave").warnings


def test_two_old_files_are_replaced_together_or_not_at_all(monkeypatch):
    def full_at_the_second(_, calls=[]):  # noqa: B006
        calls.append(1)
        if len(calls) == 2:
            raise OSError(28, "No space left on device")

    made("a", "old"), made("b", "old")
    monkeypatch.setattr("os.fsync", full_at_the_second)
    error = fails("open one a\nopen two b\ndisp(unit=one) 1\ndisp(unit=two) 2")
    assert "b cannot be written: no space left" in error.message
    assert {path.name: path.read_text() for path in Path().iterdir()} == {"a": "old", "b": "old"}


def test_a_read_only_file_is_not_replaced(monkeypatch):
    made("a", "old")
    monkeypatch.setattr("os.access", lambda *_: False)  # the permission bits do not bind root
    assert "read-only" in fails("open copy a\ndisp(unit=copy) 1").message
    assert text("a") == "old"


# APPEND


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "cp1252", "utf-16", "utf-16-be"])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("is_ended", [True, False])
def test_append_keeps_the_bytes_and_follows_their_style(encoding, end, is_ended):
    made("log", f"résidu{end}1{end * is_ended}".encode(encoding))
    run('open(append) copy log\ndisp(unit=copy) "é"')
    assert Path("log").read_bytes() == f"résidu{end}1{end}é{end}".encode(encoding)


def test_append_writes_before_a_ctrl_z_and_refuses_a_letter_it_cannot_write():
    made("log", b"d\xe9but\r\n\x1a")
    assert "has no Ж" in fails('open(append) copy log\ndisp(unit=copy) "Ж"').message
    run("open(append) copy log\ndisp(unit=copy) 1\nopen(append) copy log\ndisp(unit=copy) 2")
    assert Path("log").read_bytes() == b"d\xe9but\r\n1\r\n2\r\n"


@pytest.mark.parametrize("old", ["xlsx", "rats", "parquet", "dta"])
@pytest.mark.parametrize("new", ["csv", "xlsx"])
def test_append_refuses_a_binary_file(old, new):
    run(f"open copy f\ncopy(format={old}) / y")
    before = Path("f").read_bytes()
    assert "not a text file" in fails(f"open(append) copy f\ncopy(format={new}) / x").message
    assert Path("f").read_bytes() == before


# The process


@needs_posix
@pytest.mark.parametrize("arguments", ["p.prg", "long.prg", "--reference", "list in.csv"])
@pytest.mark.parametrize(("to", "reason"), [(">/dev/full", "no space left"), (">&-", "is closed")])
def test_standard_output_that_takes_nothing(arguments, to, reason):
    if "full" in to and not Path("/dev/full").exists():
        pytest.skip("there is no /dev/full")
    made("p.prg", "disp 1"), made("long.prg", "do i=1,9000\ndisp i\nend"), made("in.csv", "x\n1\n")
    shell = ["sh", "-c", f'"$@" {arguments} {to}', "sh", *RATSLITE]
    ran = subprocess.run(shell, capture_output=True, text=True)
    assert (ran.returncode, ran.stderr.count("\n")) == (1, 1)
    assert reason in ran.stderr


@needs_posix
def test_closed_input_and_error_streams_do_no_harm():
    made("p.prg", "set x 1 2 = %na+1\ndisp 1")
    ran = subprocess.run(["sh", "-c", '"$@" p.prg <&- 2>&-', "sh", *RATSLITE], capture_output=True)
    assert (ran.returncode, ran.stdout) == (0, b"1\n")


@pytest.mark.parametrize("module", ["argparse", "numpy", "scipy.special"])
def test_ctrl_c_while_a_library_loads(module):
    script = f"""
import sys
class Interrupter:
    def find_spec(self, name, *rest):
        if name == "{module}":
            try:
                raise KeyboardInterrupt
            except BaseException:
                raise ImportError("as an extension module words it")
sys.meta_path.insert(0, Interrupter())
from ratslite.cli.main import main
sys.exit(main(["p.prg"]))
"""
    made("p.prg", "disp %chisqr(2.5,3)")
    ran = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert (ran.returncode, ran.stderr) == (130, "ratslite: interrupted\n")


@needs_posix
def test_ctrl_c_under_i_keeps_the_workspace():
    made("p.prg", "com kept=42\nset x 1 2 = %na+1\nloop\nend loop")
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen([*RATSLITE, "-i", "p.prg"], text=True, **pipes) as process:
        assert "NA at every entry" in process.stderr.readline()
        process.send_signal(signal.SIGINT)
        listing, remarks = process.communicate("disp kept\n", timeout=60)
    assert ("42" in listing, "The workspace is kept" in remarks) == (True, True)


class Trap:
    def __reduce__(self):
        return Path.touch, (Path("sprung"),)


@needs_posix
@pytest.mark.parametrize(
    ("folder_mode", "file_mode", "is_loaded"),
    [(0o700, 0o644, True), (0o700, 0o664, False), (0o700, 0o646, False), (0o777, 0o600, False)],
)
def test_only_a_private_parser_cache_is_loaded(folder_mode, file_mode, is_loaded, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(Path("cache").resolve()))
    command(stdin="disp 1")
    (file,) = Path("cache/ratslite").iterdir()
    assert (file.stat().st_mode & 0o777, file.stat().st_size > 0) == (0o600, True)
    file.write_bytes(file.read_bytes().partition(b"\n")[0] + b"\n" + pickle.dumps(Trap()))
    file.chmod(file_mode)
    file.parent.chmod(folder_mode)
    ran = command(stdin="disp 1")
    assert (ran.stdout, ran.stderr, Path("sprung").exists()) == ("1\n", "", is_loaded)
