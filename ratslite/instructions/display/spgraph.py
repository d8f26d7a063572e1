"""SPGRAPH: pages that hold several graphs."""

from dataclasses import dataclass, replace
from typing import Literal

from ratslite.commands.declaration import Items, Labels, instruction
from ratslite.results.graphs import Caption, Graph, Plot
from ratslite.session.pages import Page, Pages, close_all_pages, close_page
from ratslite.session.session import Session

_MOST_FIELDS = 400


@dataclass(frozen=True)
class Titles:
    header: str = ""
    subheader: str = ""
    footer: str = ""
    hlabel: str = ""
    vlabel: str = ""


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
        session.at_end.add(close_all_pages)
    elif pages:
        close_page(session)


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
