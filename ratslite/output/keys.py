"""Draws the key of a plot, or the one that a page's plots share."""

from collections.abc import Sequence
from typing import Any

from ratslite.output.lettering import wrap
from ratslite.output.traces import as_lines
from ratslite.results.graphs import Graph, Plot, Trace

Entry = tuple[Any, str]  # what matplotlib drew, and its label
_MOST_COLUMNS = 4
_BESIDE = 0.4  # the share of the width that a key at the side may take
_MARK_WIDTH = 3.6  # of the sample before a label, with its margins, in sizes of the font
_CORNERS = {
    "upleft": "upper left",
    "upright": "upper right",
    "loleft": "lower left",
    "loright": "lower right",
}


def _legend(
    axes: Any, entries: Sequence[Entry], font: dict[str, Any], room: float, **where: Any
) -> None:
    """With fewer columns, and then with wrapped labels, until it is within `room` inches."""
    from matplotlib.legend_handler import HandlerTuple

    marks, side_by_side = [drawn for drawn, _ in entries], {tuple: HandlerTuple(ndivide=None)}
    for columns in range(min(where.pop("ncols", 1), len(entries)), 0, -1):
        # The labels are set afterwards, or those that start with an underscore would be left out.
        key = axes.legend(
            marks, ["."] * len(marks), prop=font, ncols=columns, handler_map=side_by_side, **where
        )
        for text, (_, label) in zip(key.get_texts(), entries, strict=True):
            text.set_text(label)
        if key.get_window_extent().width <= room * axes.figure.dpi:
            return
    for text in key.get_texts():
        wrap(text, room - _MARK_WIDTH * text.get_size() / 72)


def own_key(
    axes: Any, plot: Plot, entries: list[Entry], font: dict[str, Any], scale: float, width: float
) -> None:
    """`width` is the plot's, in inches."""
    from matplotlib.transforms import ScaledTranslation

    entries = [entry for entry in entries if entry[1]]
    if plot.key == "none" or not entries:
        return
    across = {"ncols": _MOST_COLUMNS, "frameon": False}
    below = -2.2 - 1.4 * len(as_lines(plot.x.label, plot.footer).splitlines())
    above = 0.3 + 1.6 * len(as_lines(plot.header, plot.subheader).splitlines())
    side = 4.5 * any(trace.second_scale for trace in plot.traces)

    def outside(loc: str, anchor: tuple[float, float], x: float, y: float) -> dict[str, Any]:
        """Moved from the anchor by so many lines of text."""
        shift = ScaledTranslation(x * scale / 8, y * scale / 8, axes.figure.dpi_scale_trans)
        return {"loc": loc, "bbox_to_anchor": anchor, "bbox_transform": axes.transAxes + shift}

    places = {
        "below": outside("upper center", (0.5, 0), 0, below) | across,
        "above": outside("lower center", (0.5, 1), 0, above) | across,
    } | {name: {"loc": loc, "edgecolor": "#d0d0d0"} for name, loc in _CORNERS.items()}
    right = outside("center left", (1, 0.5), side, 0) | {"frameon": False}
    room = width if plot.key in places else _BESIDE * width
    _legend(axes, entries, font, room, **places.get(plot.key, right))


def _shared_entries(graph: Graph, drawn: list[tuple[Trace, Any]]) -> list[Entry]:
    """One for each colour and style. A colour's styles share one if they mean the same."""
    looks: dict[tuple[int, str], tuple[Any, dict[str, None]]] = {}
    for trace, handle in drawn:
        look = (0 if trace.style == "fan" else trace.pen, trace.style)
        looks.setdefault(look, (handle, {}))[1][trace.label] = None
    labels_name_colours = 0 < len(graph.key_labels) <= len({pen for pen, _ in looks})
    merged: dict[tuple[int, frozenset[str]], tuple[list[Any], dict[str, None]]] = {}
    for (pen, _), (handle, names) in looks.items():
        meaning = frozenset(() if labels_name_colours else names)
        handles, every = merged.setdefault((pen, meaning), ([], {}))
        handles.append(handle)
        every.update(names)
    labels = [", ".join(filter(None, names)) for _, names in merged.values()]
    labels[: len(graph.key_labels)] = graph.key_labels
    pairs = zip(merged.values(), labels, strict=False)
    return [(tuple(handles), as_lines(label)) for (handles, _), label in pairs if label]


def shared_key(
    axes: Any, graph: Graph, drawn: list[tuple[Trace, Any]], font: dict[str, Any], width: float
) -> None:
    """On axes of its own, on a page of so many inches."""
    axes.set_axis_off()
    if entries := _shared_entries(graph, drawn):
        is_beside = graph.key in ("left", "right")
        columns, room = (1, _BESIDE * width) if is_beside else (_MOST_COLUMNS, 0.85 * width)
        _legend(axes, entries, font, room, loc="center", ncols=columns, frameon=False)
