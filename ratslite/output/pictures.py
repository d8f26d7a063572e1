"""Draws graphs with matplotlib."""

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
from ratslite.results.graphs import Axis, Caption, Graph, Plot, Trace

# Black first, as in RATS; then Okabe and Ito's colours, which colour-blind readers can tell apart.
_COLOURS = ("#1a1a1a", "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#7f7f7f")
_FILLS = ("#5b6770", *_COLOURS[1:])
_DASHES = ("-", "--", ":", "-.", (0, (6, 1, 1, 1, 1, 1)))
_HATCHES = ("", "////", "....", "xxxx", "\\\\\\\\")
_MARKERS = "os^Dv+x"
_BARS = ("bargraph", "stackedbar", "overlapbar")
_AREAS = ("polygonal", "midpolygon", "filled")
_CORNERS = {
    "upleft": "upper left",
    "upright": "upper right",
    "loleft": "lower left",
    "loright": "lower right",
}
_STYLE = {
    "font.size": 9,
    "axes.titlesize": 10.5,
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
_NO_DATES = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}
_MOST_VECTOR_POINTS = 20_000


def picture(graph: Graph, format: str = "png", warn: Warn = lambda message: None) -> bytes:
    """The graph as a PNG, SVG or PDF file."""
    matplotlib = optional("matplotlib", "drawing a graph")
    from matplotlib.figure import Figure

    buffer = io.BytesIO()
    with _reworded_warnings(warn), matplotlib.rc_context(_STYLE):
        figure = Figure(_size(graph), layout="constrained")
        _page(figure, graph)
        figure.savefig(buffer, format=format, dpi=160, metadata=_NO_DATES.get(format))
    return buffer.getvalue()


def show(graph: Graph, warn: Warn) -> None:
    """Open the graph in a window, without waiting for it to be closed."""
    pyplot = optional("matplotlib.pyplot", "drawing a graph")
    with _reworded_warnings(warn), pyplot.rc_context(_STYLE):
        _page(pyplot.figure(figsize=_size(graph), layout="constrained"), graph)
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
    return min(max(6.8, 3.4 * columns), 24), min(max(4.2, 2.4 * rows + 0.4), 24)


def _lines(*texts: str) -> str:
    return "\n".join(filter(None, texts)).replace("\\\\", "\n")


def _page(figure: Any, graph: Graph) -> None:
    grid = figure.add_gridspec(graph.rows, graph.columns)
    nested = any(isinstance(cell, Graph) for _, _, cell in graph.cells)
    for row, column, cell in graph.cells:
        if isinstance(cell, Graph):
            _page(figure.add_subfigure(grid[row, column]), cell)
            continue
        axes = (
            figure.add_subfigure(grid[row, column]).add_subplot()
            if nested
            else figure.add_subplot(grid[row, column])
        )
        _plot(axes, cell, graph.columns)
        if row == 0 and column < len(graph.column_labels):
            axes.set_title(_lines(graph.column_labels[column], axes.get_title()))
        if column == 0 and row < len(graph.row_labels):
            axes.set_ylabel(_lines(graph.row_labels[row], axes.get_ylabel()), fontsize=10.5)
    if graph.header or graph.subheader:
        figure.suptitle(_lines(graph.header, graph.subheader), fontsize=12)
    if graph.footer:
        figure.supxlabel(_lines(graph.footer), fontsize=9)
    if graph.side_label:
        figure.supylabel(_lines(graph.side_label), fontsize=10.5)


def _plot(axes: Any, plot: Plot, columns: int) -> None:
    second = axes.twinx() if any(trace.second_scale for trace in plot.traces) else None
    handles = []
    for scale, target in ((False, axes), (True, second)):
        traces = [trace for trace in plot.traces if trace.second_scale == scale]
        handles += _traces(target, traces, plot.patterns)
    axes.set_title(_lines(plot.header, plot.subheader))
    axes.set_xlabel(_lines(plot.x.label, plot.footer))
    axes.set_ylabel(_lines(plot.y.label))
    if not any(trace.style in ("dots", "symbols", *_BARS) for trace in plot.traces):
        axes.margins(x=0.005)
    _scale(axes, "x", plot.x)
    _scale(axes, "y", plot.y)
    if second is not None:
        second.spines["right"].set_visible(True)
        second.set_ylabel(_lines(plot.second.label))
        _scale(second, "y", plot.second)
    # Solid shapes on the second scale would hide the first, so they go behind it.
    behind = any(trace.second_scale and trace.style in (*_BARS, *_AREAS) for trace in plot.traces)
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
            color=_COLOURS[2],
            linewidth=1.2,
            scalex=False,
            scaley=False,
        )
    _ticks(axes, plot, 8 if columns == 1 else 4)
    for caption in plot.captions:
        _caption(axes, caption)
    _key(axes if behind or second is None else second, plot, handles)


def _traces(axes: Any, traces: list[Trace], patterns: bool) -> list[tuple[Any, str]]:
    handles, beside = [], [trace for trace in traces if trace.style == "bargraph"]
    fan = [trace for trace in traces if trace.style == "fan"]
    stacks: dict[tuple[float, bool], float] = {}
    for trace in traces:
        x, y, pen = trace.x, trace.y, (trace.pen - 1) % 30
        colour = "black" if patterns else _COLOURS[pen % len(_COLOURS)]
        fill = {"facecolor": _FILLS[pen % len(_FILLS)], "linewidth": 0}
        if patterns:
            fill = {
                "facecolor": "white" if pen else "0.6",
                "edgecolor": "black",
                "hatch": _HATCHES[pen % 5],
                "linewidth": 0.5,
            }
        common = {"rasterized": len(x) > _MOST_VECTOR_POINTS}
        if trace.style in _BARS and len(x) <= 2000:
            width = (float(np.diff(np.unique(x)).min()) if len(np.unique(x)) > 1 else 1.0) * (
                0.8 if beside else 0.94
            )
            bottom, heights = np.zeros(len(x)), np.nan_to_num(y)
            if trace.style == "bargraph":
                width /= len(beside)
                x = x + width * (
                    [other is trace for other in beside].index(True) - (len(beside) - 1) / 2
                )
            elif trace.style == "stackedbar":
                keys = list(zip(x.tolist(), (heights >= 0).tolist(), strict=True))
                bottom = np.array([stacks.get(key, 0.0) for key in keys])
                stacks |= dict(zip(keys, (bottom + heights).tolist(), strict=True))
            handle = axes.bar(x, heights, width, bottom, **fill)
        elif trace.style in (*_AREAS, *_BARS):
            handle = axes.fill_between(x, y, alpha=0.75, **fill, **common)
        elif trace.style == "fan" and len(fan) > 1:
            index = [other is trace for other in fan].index(True)
            other = fan[-1 - index]
            lower = np.interp(x, other.x, other.y, np.nan, np.nan)
            handle = axes.fill_between(
                x, y, lower, facecolor=_COLOURS[1], alpha=0.12, linewidth=0, zorder=0.9
            )
        elif trace.style in ("vertical", "spike"):
            handle = axes.vlines(x, 0, y, color=colour, linewidth=1.0, **common)
        elif trace.style in ("dots", "symbols"):
            marker = _MARKERS[pen % len(_MARKERS)] if trace.style == "symbols" else "o"
            size, alpha = (3.5, 0.75) if len(x) < 500 else (2.2, 0.45)
            (handle,) = axes.plot(
                x,
                y,
                marker,
                color=colour,
                markersize=size,
                alpha=alpha,
                markeredgewidth=0.8 * (marker in "+x"),
                **common,
            )
        else:
            dash, steps = (
                _DASHES[pen % 5] if patterns else "-",
                "steps-mid" if trace.style == "step" else "default",
            )
            known = np.pad(~np.isnan(y), 1)
            alone = (
                known[1:-1] & ~known[2:] & ~known[:-2]
            )  # a point between gaps has no line to show it
            (handle,) = axes.plot(
                x,
                y,
                color=colour,
                linestyle=dash,
                drawstyle=steps,
                linewidth=1.2 if len(x) < 600 else 0.6,
                marker="." if alone.any() else "",
                markevery=alone.tolist(),
                **common,
            )
        handles.append((handle, _lines(trace.label)))
    return handles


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
            every.min() + np.arange(len(plot.x.names)), [_lines(name) for name in plot.x.names]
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
    """At round years where there are enough of them, else at evenly spaced entries."""
    if calendar.frequency is not None and not calendar.panel:
        start, end = (calendar.year_and_period(entry)[0] for entry in (first, last))
        step = next(
            s for s in (1, 2, 5, 10, 20, 50, 100, 500, 5000) if (end - start) / s <= most + 1
        )
        years = {calendar.entry(y, 1): str(y) for y in range(start, end + 1) if y % step == 0}
        shown = {entry: text for entry, text in years.items() if first <= entry <= last}
        if len(shown) >= 3 or step > 1:
            return list(shown), list(shown.values())
    entries = list(range(first, last + 1, max(1, -(-(last - first) // max(most - 2, 2)))))
    return entries, [calendar.label(entry) for entry in entries]


def _caption(axes: Any, caption: Caption) -> None:
    text = _lines(caption.text)
    if caption.x is not None and caption.y is not None:
        axes.annotate(text, (caption.x, caption.y), ha=caption.align, va="center")
        return
    right, low = "right" in caption.corner, caption.corner.startswith(("lo", "bottom"))
    place = 0.98 if right else 0.02, 0.03 if low else 0.97
    axes.text(
        *place,
        text,
        transform=axes.transAxes,
        ha="right" if right else "left",
        va="bottom" if low else "top",
    )


def _key(axes: Any, plot: Plot, handles: list[tuple[Any, str]]) -> None:
    from matplotlib.transforms import ScaledTranslation

    handles = [(handle, label) for handle, label in handles if label]
    if plot.key == "none" or not handles:
        return
    across = {"ncols": min(len(handles), 4), "frameon": False}
    below = -2.2 - 1.4 * len(_lines(plot.x.label, plot.footer).splitlines())
    above = 0.3 + 1.6 * len(_lines(plot.header, plot.subheader).splitlines())

    def shifted(x: float, y: float) -> Any:
        """Moved by so many lines of text."""
        return axes.transAxes + ScaledTranslation(x / 8, y / 8, axes.figure.dpi_scale_trans)

    side = 4.5 * any(trace.second_scale for trace in plot.traces)
    places: dict[str, dict[str, Any]] = {
        "below": {
            "loc": "upper center",
            "bbox_to_anchor": (0.5, 0),
            "bbox_transform": shifted(0, below),
            **across,
        },
        "above": {
            "loc": "lower center",
            "bbox_to_anchor": (0.5, 1),
            "bbox_transform": shifted(0, above),
            **across,
        },
    }
    outside = {
        "loc": "center left",
        "bbox_to_anchor": (1, 0.5),
        "bbox_transform": shifted(side, 0),
        "frameon": False,
    }
    where = (
        {"loc": _CORNERS[plot.key], "edgecolor": "#d0d0d0"}
        if plot.key in _CORNERS
        else places.get(plot.key, outside)
    )
    axes.legend(*zip(*handles, strict=True), **where)
