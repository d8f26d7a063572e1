"""The pages that SPGRAPH has open, on which graphs are placed."""

from dataclasses import dataclass, field, replace

from ratslite.results.graphs import Graph, Plot
from ratslite.session.session import Session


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
        close_page(session)
        pages.append(page := Page(page.graph, page.by_rows))
    count = len(page.cells) % (rows * columns)
    free = divmod(count, columns) if page.by_rows else divmod(count, rows)[::-1]
    row = free[0] if row is None else row - 1
    column = free[1] if column is None else column - 1
    if not (0 <= row < rows and 0 <= column < columns):
        session.warn(
            f"the SPGRAPH has {rows} rows and {columns} columns, and no such field; "
            "the next one is used"
        )
        row, column = free
    page.cells.append((row, column, picture))


def close_page(session: Session) -> None:
    if (finished := session.workspace.state(Pages).pop()).cells:
        draw(session, replace(finished.graph, cells=tuple(finished.cells)))


def close_all_pages(session: Session) -> None:
    while session.workspace.state(Pages):
        session.warn("an SPGRAPH was never closed with spgraph(done)")
        close_page(session)
