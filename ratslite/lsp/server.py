"""Speaks the Language Server Protocol, through pygls."""

import os
import re
import sys
from collections.abc import Sequence
from contextlib import redirect_stdout
from functools import cache
from pathlib import Path

from lsprotocol import types as lsp
from pygls.lsp.server import LanguageServer
from pygls.uris import to_fs_path

from ratslite import __version__
from ratslite.commands.library import Library
from ratslite.driver.checking import Checker
from ratslite.driver.interpreter import room_to_compute
from ratslite.errors import Location, RatsError, UnsupportedError
from ratslite.lsp.document import Document
from ratslite.syntax.source import Source

Request = lsp.CompletionParams | lsp.HoverParams | lsp.DefinitionParams | lsp.SignatureHelpParams
Change = (
    lsp.DidOpenTextDocumentParams | lsp.DidChangeTextDocumentParams | lsp.DidSaveTextDocumentParams
)


class Server(LanguageServer):
    def __init__(self, library: Library, paths: Sequence[Path]) -> None:
        super().__init__(
            "ratslite", __version__, text_document_sync_kind=lsp.TextDocumentSyncKind.Full
        )
        self.library, self.paths = library, paths

    def source(self, uri: str) -> Source:
        path = to_fs_path(uri) if uri.startswith("file:") else None
        return Source(
            self.workspace.get_text_document(uri).source, uri, Path(path) if path else None
        )

    def units(self, text: str) -> int:
        """The text's length as the editor counts it, which is in UTF-16 as a rule."""
        return self.workspace.position_codec.client_num_units(text)

    def place(self, request: Request) -> tuple[Document, int]:
        source, position = self.source(request.text_document.uri), request.position
        lines = source.text.split("\n")
        line = lines[position.line] if position.line < len(lines) else ""
        column = sum(
            self.units(line[:end]) <= position.character for end in range(1, len(line) + 1)
        )
        offset = min(sum(len(one) + 1 for one in lines[: position.line]) + column, len(source.text))
        return Document(source, self.library, self.paths), offset

    def word_range(self, place: Location | None) -> lsp.Range:
        place = place or Location("", 1, 1, "")
        before, rest = place.text[: place.column - 1], place.text[place.column - 1 :]
        word = re.match(r"[@%\w]+|.?", rest)
        ends = self.units(before), self.units(before + (word[0] if word else ""))
        return lsp.Range(*(lsp.Position(place.line - 1, end) for end in ends))


def check(server: Server, change: Change) -> None:
    """What --check says. What ratslite lacks is a note there, and is information here."""
    uri, levels = change.text_document.uri, lsp.DiagnosticSeverity
    source = server.source(uri)
    document = Document(source, server.library, server.paths)
    # Cached, or every call of a procedure would read its file again.
    checker = Checker(source, server.library, server.paths, cache(document.own_options))
    try:
        with room_to_compute():
            problems = checker.problems()
    except RatsError as error:
        problems = [error]
    found = [
        (
            one.location,
            "\n".join(filter(None, [one.message, one.hint])),
            levels.Information if isinstance(one, UnsupportedError) else levels.Error,
        )
        for one in problems
    ]
    found += [(one.location, one.message, levels.Warning) for one in checker.warnings]
    diagnostics = [
        lsp.Diagnostic(server.word_range(place), message, severity=level, source="ratslite")
        for place, message, level in found
    ]
    server.text_document_publish_diagnostics(
        lsp.PublishDiagnosticsParams(uri=uri, diagnostics=diagnostics)
    )


def close(server: Server, closed: lsp.DidCloseTextDocumentParams) -> None:
    nothing = lsp.PublishDiagnosticsParams(uri=closed.text_document.uri, diagnostics=[])
    server.text_document_publish_diagnostics(nothing)


def complete(server: Server, request: lsp.CompletionParams) -> list[lsp.CompletionItem]:
    document, offset = server.place(request)
    length, names = document.completions(offset)
    end, typed = request.position, document.source.text[offset - length : offset]
    replaced = lsp.Range(lsp.Position(end.line, max(end.character - server.units(typed), 0)), end)
    return [lsp.CompletionItem(name, text_edit=lsp.TextEdit(replaced, name)) for name in names]


def hover(server: Server, request: lsp.HoverParams) -> lsp.Hover | None:
    document, offset = server.place(request)
    text = document.help(offset)
    return (
        lsp.Hover(lsp.MarkupContent(lsp.MarkupKind.Markdown, f"````text\n{text}\n````"))
        if text
        else None
    )


def signature(server: Server, request: lsp.SignatureHelpParams) -> lsp.SignatureHelp | None:
    document, offset = server.place(request)
    text = document.signature(offset)
    return lsp.SignatureHelp([lsp.SignatureInformation(text)]) if text else None


def definition(server: Server, request: lsp.DefinitionParams) -> lsp.Location | None:
    document, offset = server.place(request)
    if (place := document.definition(offset)) is None:
        return None
    uri = place.file if place.file == request.text_document.uri else Path(place.file).as_uri()
    return lsp.Location(uri, server.word_range(place))


def serve(library: Library, paths: Sequence[Path]) -> None:
    server = Server(library, paths)
    for event in (
        lsp.TEXT_DOCUMENT_DID_OPEN,
        lsp.TEXT_DOCUMENT_DID_CHANGE,
        lsp.TEXT_DOCUMENT_DID_SAVE,
    ):
        server.feature(event)(check)
    server.feature(lsp.TEXT_DOCUMENT_DID_CLOSE)(close)
    server.feature(
        lsp.TEXT_DOCUMENT_COMPLETION, lsp.CompletionOptions(trigger_characters=[*"@%(,="])
    )(complete)
    server.feature(lsp.TEXT_DOCUMENT_HOVER)(hover)
    server.feature(
        lsp.TEXT_DOCUMENT_SIGNATURE_HELP, lsp.SignatureHelpOptions(trigger_characters=["("])
    )(signature)
    server.feature(lsp.TEXT_DOCUMENT_DEFINITION)(definition)
    # pygls closes its stream, and what a user's procedure prints on import must stay out of it.
    with open(os.dup(sys.stdout.fileno()), "wb") as replies, redirect_stdout(sys.stderr):
        server.start_io(stdout=replies)
