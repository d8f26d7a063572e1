"""SPGRAPH: pages that hold several graphs."""

from dataclasses import dataclass, field, replace
from typing import Literal

from ratslite.results.graphs import Caption, Graph, Plot
from ratslite.runtime.commands import Items, Labels, instruction
from ratslite.runtime.session import Session

_MOST_FIELDS = 400


@dataclass(frozen=True)
class Titles:
    header: str = ""
    subheader: str = ""
    footer: str = ""
    hlabel: str = ""
    vlabel: str = ""


@dataclass
class Page:
    graph: Graph
    by_rows: bool
    cells: list[tuple[int, int, Plot | Graph]] = field(default_factory=list)


class Pages(list[Page]):
    """The SPGRAPHs that are open, outermost first."""


def draw(
    session: Session, picture: Plot | Graph, row: int | None = None, column: int | None = None
) -> None:
    """Show a plot or page, or place it on the open SPGRAPH."""
    pages = session.workspace.state(Pages)
    if not pages:
        session.emit(picture if isinstance(picture, Graph) else Graph.of(picture))
        return
    page = pages[-1]
    rows, columns = page.graph.rows, page.graph.columns
    if row is None and column is None and len(page.cells) >= rows * columns:
        session.warn(f"the SPGRAPH has room for {rows * columns} only, so a new page is started")
        _close_page(session)
        pages.append(page := Page(page.graph, page.by_rows))
    count = len(page.cells) % (rows * columns)
    free = divmod(count, columns) if page.by_rows else divmod(count, rows)[::-1]
    row, column = free[0] if row is None else row - 1, free[1] if column is None else column - 1
    if not (0 <= row < rows and 0 <= column < columns):
        session.warn(
            f"the SPGRAPH has {rows} rows and {columns} columns, and no such field; "
            "the next one is used"
        )
        row, column = free
    page.cells.append((row, column, picture))


def _close_page(session: Session) -> None:
    if (finished := session.workspace.state(Pages).pop()).cells:
        draw(session, replace(finished.graph, cells=tuple(finished.cells)))


def _close_all_pages(session: Session) -> None:
    while session.workspace.state(Pages):
        session.warn("an SPGRAPH was never closed with spgraph(done)")
        _close_page(session)


@instruction(
    "spgraph",
    "spgraph(vfields=2)\ngraph\n# y\ngraph\n# x\nspgraph(done)",
    cosmetic="window height width samesize xpos ypos key klabels style patterns kbox",
    essential="done",
    topics="graphs",
)
def spgraph(
    session: Session,
    *,
    hfields: int = 1,
    vfields: int = 1,
    done: bool = False,
    titles: Titles,
    xlabels: Labels | None = None,
    ylabels: Labels | None = None,
    fillby: Literal["columns", "rows"] = "columns",
) -> None:
    """Lay the following graphs out on one page, column by column, until SPGRAPH(DONE)."""
    pages = session.workspace.state(Pages)
    if not done:
        if min(hfields, vfields) < 1 or hfields * vfields > _MOST_FIELDS:
            session.warn(f"a page holds from 1 to {_MOST_FIELDS} graphs, so each gets its own")
            hfields = vfields = 1
        footer = "\\\\".join(filter(None, (titles.hlabel, titles.footer)))
        page = Graph(
            (),
            vfields,
            hfields,
            titles.header,
            titles.subheader,
            footer,
            tuple(xlabels or ()),
            tuple(ylabels or ()),
            titles.vlabel,
        )
        pages.append(Page(page, fillby == "rows"))
        session.at_end.add(_close_all_pages)
    elif pages:
        _close_page(session)


@instruction(
    "grtext",
    'spgraph\ngraph\n# y\ngrtext(position=upleft) "Note"\nspgraph(done)',
    cosmetic="size font bold italics box nobox valign direction transparent",
    essential="",
)
def grtext(
    session: Session,
    text: Items,
    *,
    entry: float | None = None,
    x: float | None = None,
    y: float | None = None,
    position: Literal[
        "upleft",
        "upright",
        "loleft",
        "loright",
        "leftmargin",
        "rightmargin",
        "topmargin",
        "bottommargin",
    ] = "upleft",
    alignment: Literal["centered", "left", "right"] = "centered",
) -> None:
    """Add text to the latest graph of an open SPGRAPH, at a point or in a corner."""
    pages = session.workspace.state(Pages)
    if not (pages and pages[-1].cells and isinstance(plot := pages[-1].cells[-1][2], Plot)):
        session.warn("GRTEXT is left out: it must follow a graph, inside an SPGRAPH")
        return
    words = " ".join(str(item.value()) for item in text)
    caption = Caption(
        words, x if entry is None else entry, y, position, alignment.removesuffix("ed")
    )
    pages[-1].cells[-1] = (
        *pages[-1].cells[-1][:2],
        replace(plot, captions=(*plot.captions, caption)),
    )


@instruction(
    "grparm",
    "grparm header 18",
    aliases="gsave",
    cosmetic="bold italics font patterns define portrait landscape format import recall save",
    essential="",
)
def grparm(session: Session, settings: Items) -> None:
    """Fonts and file names of graphs: ignored with a warning. See --graphs and --graph-format."""
    session.warn("GRPARM and GSAVE are ignored: see --graphs and --graph-format")
