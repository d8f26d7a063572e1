"""Draws graphs with matplotlib: the page and the axes."""

import io
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from ratslite.base.dates import Calendar
from ratslite.data.columns import Warn
from ratslite.data.disk import optional
from ratslite.output import keys
from ratslite.output.lettering import Lettering, wrap
from ratslite.output.traces import (
    AREAS,
    BARS,
    COLOURS,
    as_lines,
    draw_traces,
)
from ratslite.results.graphs import Axis, Caption, Graph, Plot, Trace

_STYLE = {
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.linewidth": 0.7,
    "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-5, 7),
    "text.parse_math": False,  # a $ in a user's label is a dollar sign
    "text.usetex": False,
    "svg.hashsalt": "ratslite",
    "pdf.fonttype": 42,
    "agg.path.chunksize": 10_000,
}
_BESIDE_AXES = 0.6  # inches that the ticks and labels take, at the usual size of letters
_NO_DATES = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}


def picture(graph: Graph, format: str = "png", warn: Warn = lambda message: None) -> bytes:
    """The graph as a file in one of the PICTURE_FORMATS."""
    matplotlib = optional("matplotlib", "drawing a graph")
    from matplotlib.figure import Figure

    buffer, letters = io.BytesIO(), Lettering(graph.fonts, warn)
    with _reworded_warnings(warn), matplotlib.rc_context(_STYLE | letters.style):
        figure = Figure(_size(graph), layout="constrained")
        _page(figure, graph, letters)
        figure.savefig(buffer, format=format, dpi=160, metadata=_NO_DATES.get(format))
    return buffer.getvalue()


def show(graph: Graph, warn: Warn) -> None:
    """Open the graph in a window, without waiting for it to be closed."""
    pyplot = optional("matplotlib.pyplot", "drawing a graph")
    letters = Lettering(graph.fonts, warn)
    with _reworded_warnings(warn), pyplot.rc_context(_STYLE | letters.style):
        _page(pyplot.figure(figsize=_size(graph), layout="constrained"), graph, letters)
        pyplot.show(block=False)
        pyplot.pause(0.05)


@contextmanager
def _reworded_warnings(warn: Warn) -> Iterator[None]:
    """matplotlib's own quote lines of Python, which mean nothing to a user."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        yield
    texts = dict.fromkeys(str(one.message) for one in caught if one.category is UserWarning)
    glyphs = [re.match(r"Glyph (\d+) ", text) for text in texts]
    if letters := " ".join(chr(int(glyph[1])) for glyph in glyphs if glyph):
        warn(f"the graph's font has no {letters}, so a box is drawn instead")
    if any("constrained_layout" in text for text in texts):
        warn("the graph's titles and labels do not fit, and may overlap")


def _extent(graph: Graph) -> tuple[int, int]:
    inner = [_extent(cell) for _, _, cell in graph.cells if isinstance(cell, Graph)] or [(1, 1)]
    return graph.rows * max(r for r, _ in inner), graph.columns * max(c for _, c in inner)


def _size(graph: Graph) -> tuple[float, float]:
    rows, columns = _extent(graph)
    width, height = min(max(6.8, 3.4 * columns), 24), min(max(4.2, 2.4 * rows + 0.4), 24)
    scale = graph.width / width if graph.width else graph.height / height if graph.height else 1.0
    return graph.width or width * scale, graph.height or height * scale


def _grid(figure: Any, graph: Graph) -> tuple[Any, Any]:
    """The plots' places, and that of a shared key: a thin strip, which its text pushes wider."""
    if graph.key == "none":
        return figure.add_gridspec(graph.rows, graph.columns), None
    first = graph.key in ("left", "above")
    ratios = [1e-3, 1.0] if first else [1.0, 1e-3]
    if graph.key in ("left", "right"):
        halves = figure.add_gridspec(1, 2, width_ratios=ratios)
    else:
        halves = figure.add_gridspec(2, 1, height_ratios=ratios)
    return halves[int(first)].subgridspec(graph.rows, graph.columns), halves[int(not first)]


def _page(figure: Any, graph: Graph, letters: Lettering) -> list[tuple[Trace, Any]]:
    """Returns each trace with what was drawn for it."""
    (grid, strip), drawn = _grid(figure, graph), []
    width, height = figure.bbox.size / figure.dpi
    margin = _BESIDE_AXES * letters.scale
    nested = any(isinstance(cell, Graph) for _, _, cell in graph.cells)
    for row, column, cell in graph.cells:
        place = grid[row, column]
        if isinstance(cell, Graph):
            drawn += _page(figure.add_subfigure(place), cell, letters)
            continue
        axes = figure.add_subfigure(place).add_subplot() if nested else figure.add_subplot(place)
        drawn += _plot(axes, cell, _most_ticks(graph), letters, width / graph.columns - margin)
        if row == 0 and column < len(graph.column_labels):
            title = axes.set_title(as_lines(graph.column_labels[column], axes.get_title()))
            letters.set("matrixlabels", [title])
        if column == 0 and row < len(graph.row_labels):
            text = as_lines(graph.row_labels[row], axes.get_ylabel())
            letters.set("matrixlabels", [axes.set_ylabel(text, fontsize=10.5 * letters.scale)])
        side = axes.yaxis.label
        wrap(side, height / graph.rows - margin)
        more_lines = side.get_text().count("\n") * 1.2 * side.get_size() / 72
        for across in (axes.title, axes.xaxis.label):
            wrap(across, width / graph.columns - margin - more_lines)
    labels = (
        (
            "header" if graph.header else "subheader",
            figure.suptitle,
            as_lines(graph.header, graph.subheader),
            12,
        ),
        ("footer", figure.supxlabel, as_lines(graph.footer), 9),
        ("vlabel", figure.supylabel, as_lines(graph.side_label), 10.5),
    )
    for part, write, text, size in labels:
        if text:
            letters.set(part, [written := write(text, fontsize=size * letters.scale)])
            wrap(written, 0.96 * (height if part == "vlabel" else width))
    if strip is not None:
        font = letters.settings("keylabeling")
        keys.shared_key(figure.add_subplot(strip), graph, drawn, font, width)
    return drawn


def _most_ticks(graph: Graph) -> int:
    is_narrow = graph.columns > 1 or (graph.width or 9) < 5
    return 4 if is_narrow else 8


def _plot(
    axes: Any, plot: Plot, most_ticks: int, letters: Lettering, width: float
) -> list[tuple[Trace, Any]]:
    second = axes.twinx() if any(trace.second_scale for trace in plot.traces) else None
    handles = []
    for scale, target in ((False, axes), (True, second)):
        traces = [trace for trace in plot.traces if trace.second_scale == scale]
        handles += draw_traces(target, traces, plot.patterns)
    axes.set_title(as_lines(plot.header, plot.subheader))
    axes.set_xlabel(as_lines(plot.x.label, plot.footer))
    axes.set_ylabel(as_lines(plot.y.label))
    if not any(trace.style in ("dots", "symbols", *BARS) for trace in plot.traces):
        axes.margins(x=0.005)
    _scale(axes, "x", plot.x)
    _scale(axes, "y", plot.y)
    if second is not None:
        second.spines["right"].set_visible(True)
        second.set_ylabel(as_lines(plot.second.label))
        _scale(second, "y", plot.second)
    # Solid shapes on the second scale would hide the first, so they go behind it.
    behind = any(trace.second_scale and trace.style in (*BARS, *AREAS) for trace in plot.traces)
    if behind:
        axes.set_zorder(1)
        axes.patch.set_visible(False)
    low, high = axes.get_ylim()
    if plot.zero_line and low < 0 < high:
        axes.axhline(0, color="#808080", linewidth=0.6, zorder=0.8)
    ends = np.array(axes.get_xlim())
    for intercept, slope in plot.lines:
        axes.plot(
            ends,
            intercept + slope * ends,
            color=COLOURS[2],
            linewidth=1.2,
            scalex=False,
            scaley=False,
        )
    _ticks(axes, plot, most_ticks)
    for caption in plot.captions:
        _caption(axes, caption)
    top = axes if behind or second is None else second
    keys.own_key(top, plot, handles, letters.settings("keylabeling"), letters.scale, width)
    letters.set("header" if plot.header else "subheader", [axes.title])
    letters.set("hlabel" if plot.x.label else "footer", [axes.xaxis.label])
    for own in filter(None, (axes, second)):
        letters.set("vlabel", [own.yaxis.label])
        if letters.settings("axislabeling"):
            letters.set("axislabeling", [*own.get_xticklabels(), *own.get_yticklabels()])
    ordered = sorted(plot.traces, key=lambda trace: trace.second_scale)
    return [(trace, handle) for trace, (handle, _) in zip(ordered, handles, strict=True)]


def _scale(axes: Any, which: str, axis: Axis) -> None:
    across = which == "x"
    if axis.log:
        (axes.set_xscale if across else axes.set_yscale)("log")
        from matplotlib.ticker import LogFormatter

        ruler = axes.xaxis if across else axes.yaxis
        ruler.set_major_formatter("{x:g}")
        ruler.set_minor_formatter(LogFormatter(minor_thresholds=(2, 0.5)))
    low, high = (
        end if end is not None and np.isfinite(end) else None for end in (axis.low, axis.high)
    )
    (axes.set_xlim if across else axes.set_ylim)(low, high)
    for value in axis.grid:
        (axes.axvline if across else axes.axhline)(
            value, color="#808080", linewidth=0.7, linestyle="--", zorder=0.8
        )
    for start, end in axis.shading:
        (axes.axvspan if across else axes.axhspan)(
            start, end, color="black", alpha=0.11, linewidth=0, zorder=0.5
        )


def _ticks(axes: Any, plot: Plot, most: int) -> None:
    from matplotlib.ticker import MaxNLocator

    every = np.concatenate([trace.x for trace in plot.traces])
    if not plot.x.ticks:
        axes.set_xticks([])
    elif plot.x.names:
        axes.set_xticks(
            every.min() + np.arange(len(plot.x.names)), [as_lines(name) for name in plot.x.names]
        )
    elif plot.calendar is not None:
        axes.set_xticks(*_date_ticks(plot.calendar, int(every.min()), int(every.max()), most))
    elif not plot.x.log:
        axes.xaxis.set_major_locator(
            MaxNLocator(most + 1, steps=[1, 2, 5, 10], integer=bool((every % 1 == 0).all()))
        )


def _date_ticks(
    calendar: Calendar, first: int, last: int, most: int
) -> tuple[list[int], list[str]]:
    """At round years or individuals where there are enough, else at evenly spaced entries."""
    if calendar.frequency is not None and not calendar.panel:
        start, end = (calendar.year_and_period(entry)[0] for entry in (first, last))
        step = next(
            s for s in (1, 2, 5, 10, 20, 50, 100, 500, 5000) if (end - start) / s <= most + 1
        )
        years = {calendar.entry(y, 1): str(y) for y in range(start, end + 1) if y % step == 0}
        shown = {entry: text for entry, text in years.items() if first <= entry <= last}
        if len(shown) >= 3 or step > 1:
            return list(shown), list(shown.values())
    step = max(1, -(-(last - first) // max(most - 2, 2)))
    if (periods := calendar.panel) and last - first > periods:
        first, step = first + (1 - first) % periods, step + -step % periods
    entries = list(range(first, last + 1, step))
    return entries, [calendar.label(entry) for entry in entries]


def _caption(axes: Any, caption: Caption) -> None:
    text = as_lines(caption.text)
    if caption.x is not None and caption.y is not None:
        axes.annotate(text, (caption.x, caption.y), ha=caption.align, va="center")
        return
    right = "right" in caption.corner
    low = caption.corner.startswith(("lo", "bottom"))
    place = 0.98 if right else 0.02, 0.03 if low else 0.97
    axes.text(
        *place,
        text,
        transform=axes.transAxes,
        ha="right" if right else "left",
        va="bottom" if low else "top",
    )
