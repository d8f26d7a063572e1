"""The commands that run no program, such as convert, list and examples."""

import argparse
import sys
from importlib import import_module
from pathlib import Path

import numpy as np

from ratslite.base.packages import folder_of
from ratslite.cli.flags import folder
from ratslite.commands.library import Library
from ratslite.data import reading, writing
from ratslite.data.columns import Column, ReadOptions
from ratslite.data.disk import make_folder, optional, read_bytes
from ratslite.data.gate import Gate
from ratslite.errors import DataError
from ratslite.output.text import lines_of
from ratslite.results import Cell, Table

_EDGES = {
    "top": (1, "the table's first line"),
    "bottom": (None, "its last line"),
    "left": (1, "its first column"),
    "right": (None, "its last column"),
}


def _warn(message: str) -> None:
    print(f"ratslite: warning: {message}", file=sys.stderr)


def _read(options: argparse.Namespace, gate: Gate) -> list[Column]:
    settings = {
        name: getattr(options, name)
        for name in ("sheet", "dateform", "decimal", "encoding", "skiplines", "missing", *_EDGES)
    }
    how = ReadOptions(organization=options.org, labels=not options.nolabels, warn=_warn, **settings)
    columns = reading.read_columns(gate.read(options.file), how, options.file.name)
    return [column.without_code(options.missing) for column in columns]


def _convert(options: argparse.Namespace) -> None:
    format = options.to or writing.EXTENSIONS.get(options.out.suffix.lower())
    if format is None:
        raise DataError(
            f"the format of {options.out} is not known",
            f"end it in one of {', '.join(writing.EXTENSIONS)}",
        )
    if options.out.resolve() == options.file.resolve():
        raise DataError("the new file needs a name of its own")
    gate = Gate()
    columns = _read(options, gate)
    if format not in ("rats", "portable") and any(any(column.comments) for column in columns):
        _warn("the series' comments are not written; .rat and .por files keep them")
    how = writing.WriteOptions(format, dates=any(column.dates for column in columns), warn=_warn)
    gate.write_outputs({options.out: writing.file_content(columns, how)})
    print(f"{len(columns)} series written to {options.out}")


def _list(options: argparse.Namespace) -> None:
    rows = []
    for column in _read(options, Gate()):
        first, values = column.consecutive()
        frequency = column.dates.frequency if column.dates else None
        ends = [
            (frequency.label if frequency else str)(end)
            for end in (first, first + max(len(values) - 1, 0))
        ]
        missing = int(np.isnan(values).sum())
        fields = [
            column.series_name,
            frequency.name if frequency else "Undated",
            *ends,
            len(values),
            missing,
        ]
        rows.append(tuple(map(Cell.of, [*fields, " ".join(column.comments)])))  # type: ignore[arg-type]
    names = ("Series", "Frequency", "From", "To", "Obs", "Missing", "")
    print(*(line.rstrip() for line in lines_of(Table((), names, tuple(rows)))), sep="\n")


def _examples(options: argparse.Namespace) -> None:
    files = [
        file
        for file in sorted(Path(folder_of("ratslite.examples")).iterdir())
        if file.is_file() and file.suffix != ".py"
    ]
    make_folder(options.folder)
    for file in files:
        target = options.folder / file.name
        content = read_bytes(file)
        if not target.exists():
            Gate().write_outputs({target: content})
        elif read_bytes(target) != content:
            _warn(f"{target} differs from the example and is left as it is")
    print(f"The examples are in {options.folder}. Try: ratslite {options.folder / 'hetero1.prg'}")


def _kernel(options: argparse.Namespace) -> None:
    place = import_module("ratslite.jupyter.install").install(options.prefix)
    print(f"The ratslite kernel is installed in {place}")


def _lsp(options: argparse.Namespace) -> None:
    optional("pygls", "the language server")
    import_module("ratslite.lsp.server").serve(Library(options.procedures), options.path)


def _grammar(options: argparse.Namespace) -> None:
    sys.stdout.write(import_module("ratslite.help.textmate").grammar_text(Library()))


def _reference(options: argparse.Namespace) -> None:
    files = import_module("ratslite.help.reference").reference_files(Library())
    index = options.folder / "README.md"
    if index.exists() and not read_bytes(index).startswith(b"# Reference\n"):
        raise DataError(
            f"{options.folder} holds other pages", "give the reference a folder of its own"
        )
    make_folder(options.folder)
    Gate().write_outputs({options.folder / name: text.encode() for name, text in files.items()})
    print(f"{len(files)} pages written to {options.folder}")


def main(arguments: list[str]) -> int:
    data = argparse.ArgumentParser(add_help=False)
    data.add_argument(
        "file", type=Path, metavar="IN", help="a data file in any format that DATA reads"
    )
    data.add_argument("--sheet", help="a workbook's sheet, or a file in a .zip")
    data.add_argument("--org", choices=("columns", "rows"), help="how the series run")
    data.add_argument("--dateform", metavar="d/m/y", help="the order of a date's parts")
    data.add_argument("--decimal", choices=("point", "comma"))
    data.add_argument("--encoding")
    data.add_argument("--skiplines", type=int, default=0, metavar="N")
    for edge, (default, meaning) in _EDGES.items():
        data.add_argument(f"--{edge}", type=int, default=default, metavar="N", help=meaning)
    data.add_argument("--missing", type=float, metavar="CODE", help="the number that stands for NA")
    data.add_argument("--nolabels", action="store_true", help="there are no names: use X1, X2 ...")
    parser = argparse.ArgumentParser("ratslite")
    commands = parser.add_subparsers(required=True)
    convert = commands.add_parser("convert", parents=[data], description="Convert a data file.")
    convert.add_argument(
        "out", type=Path, metavar="OUT", help=f"ending in {', '.join(writing.EXTENSIONS)}"
    )
    convert.add_argument(
        "--to",
        choices=sorted({*writing.EXTENSIONS.values(), "free"}),
        help="the format, whatever the ending",
    )
    convert.set_defaults(run=_convert)
    commands.add_parser(
        "list", parents=[data], description="Show a data file's series."
    ).set_defaults(run=_list)
    copy = commands.add_parser(
        "examples", description="Copy the examples. Files of yours are never replaced."
    )
    copy.add_argument("folder", type=Path, metavar="DIR")
    copy.set_defaults(run=_examples)
    kernel = commands.add_parser("kernel", description="Install the Jupyter kernel for this user.")
    kernel.add_argument("--prefix", metavar="DIR", help="install under this prefix instead")
    kernel.set_defaults(run=_kernel)
    lsp = commands.add_parser("lsp", description="Serve an editor over standard input and output.")
    for flag, meaning in (
        ("--path", "look for .src files"),
        ("--procedures", "use the Python procedures"),
    ):
        lsp.add_argument(
            flag,
            type=folder,
            action="append",
            default=[],
            metavar="DIR",
            help=f"also {meaning} here",
        )
    lsp.add_argument(
        "--stdio", action="store_true", help=argparse.SUPPRESS
    )  # which some editors add
    lsp.set_defaults(run=_lsp)
    commands.add_parser("grammar", description="Print the TextMate grammar.").set_defaults(
        run=_grammar
    )
    reference = commands.add_parser("reference", description="Write the reference, as Markdown.")
    reference.add_argument("folder", type=Path, metavar="DIR")
    reference.set_defaults(run=_reference)
    options = parser.parse_args(arguments)
    with np.errstate(all="ignore"):
        options.run(options)
    return 0
