"""What is drawn: read back from matplotlib's figure after it was laid out, in the page's pixels."""

import numpy as np
import pytest
from helpers import close, run
from matplotlib.figure import Figure

from ratslite.output.pictures import picture

SERIES = "cal(q) 1993:3\nall 2004:2\nset up = t\nset down = 50-t\nset late 9 20 = 5\n"


@pytest.fixture
def drawn(monkeypatch):
    figures, save = [], Figure.savefig

    def keep(figure, *arguments, **settings):
        figures.append(figure)
        save(figure, *arguments, **settings)

    def axes_of(program):
        picture(run(SERIES + program, None).graphs[0])
        return figures[-1].axes

    monkeypatch.setattr(Figure, "savefig", keep)
    return axes_of


def place(axes, x, y):
    """As shares of the plot's width and height, from its lower left corner."""
    return axes.transAxes.inverted().transform(axes.transData.transform((x, y)))


def curves(axes):
    return [line for line in axes.lines if len(line.get_xdata()) > 2]


def test_a_rising_series_runs_from_lower_left_to_upper_right(drawn):
    (axes,) = drawn("graph 2\n# up\n# late")
    up, late = curves(axes)
    close(up.get_xydata(), np.arange(1, 45).repeat(2).reshape(-1, 2))
    close([place(axes, 1, 1), place(axes, 44, 44)], [[0, 0], [1, 1]], 0, 0.06)
    close(late.get_xdata()[[0, -1]], [9, 20])
    assert up.get_color() != late.get_color()


@pytest.mark.parametrize(
    ("calendar", "ticks"),
    [
        ("", {f"{year}": 3 + 4 * (year - 1994) for year in range(1994, 2005, 2)}),
        ("cal(m) 1999:11", {"2000": 3, "2001": 15, "2002": 27, "2003": 39}),
        ("cal(a) 1951:1", {f"{year}": year - 1950 for year in range(1955, 1995, 5)}),
    ],
)
def test_each_year_stands_at_its_first_entry(calendar, ticks, drawn):
    (axes,) = drawn(f"{calendar}\ngraph\n# up")
    assert {label.get_text(): label.get_position()[0] for label in axes.get_xticklabels()} == ticks


def test_a_short_daily_range_is_labelled_by_day(drawn):
    (axes,) = drawn("cal(7) 2020:2:27\ngraph\n# up 1 7")
    labels = {label.get_position()[0]: label.get_text() for label in axes.get_xticklabels()}
    assert (labels[1], labels[4]) == ("2020:02:27", "2020:03:01")


@pytest.mark.parametrize(
    ("key", "x", "y"),
    [
        ("below", (0, 1), (-9, 0)),
        ("above", (0, 1), (1, 9)),
        ("right", (1, 9), (0, 1)),
        ("upleft", (0, 0.5), (0.5, 1)),
        ("loright", (0.5, 1), (0, 0.5)),
    ],
)
def test_the_key_names_each_line_in_its_colour_and_is_where_it_was_asked(key, x, y, drawn):
    (axes,) = drawn(f"graph(key={key}) 2\n# up\n# down{{1}}")
    legend = axes.get_legend()
    assert [text.get_text() for text in legend.get_texts()] == ["UP", "DOWN{1}"]
    assert [one.get_color() for one in legend.get_lines()] == [
        one.get_color() for one in curves(axes)
    ]
    box = legend.get_window_extent().transformed(axes.transAxes.inverted())
    assert x[0] <= box.x0 < box.x1 <= x[1] and y[0] <= box.y0 < box.y1 <= y[1]


def test_there_is_no_key_unless_asked(drawn):
    assert drawn("graph\n# up")[0].get_legend() is None


def test_shading_covers_its_entries_and_a_grid_marks_its_own(drawn):
    (axes,) = drawn("graph(shading=t>=5.and.t<=8.or.t==30,grid=t==12,vgrid=||20.0||)\n# up")
    boxes = [
        patch.get_window_extent().transformed(axes.transData.inverted()) for patch in axes.patches
    ]
    close([(box.x0, box.x1) for box in boxes], [(4.5, 8.5), (29.5, 30.5)])
    assert all(patch.get_facecolor()[3] > 0.05 for patch in axes.patches)
    rules = [line.get_xydata().tolist() for line in axes.lines if line.get_linestyle() == "--"]
    assert rules == [[[12, 0], [12, 1]], [[0, 20], [1, 20]]]


def test_a_log_scale_spaces_ratios_evenly(drawn):
    (axes,) = drawn("graph(log=10,min=1,max=100)\n# up")
    close([place(axes, 1, value)[1] for value in (1, 10, 100)], [0, 0.5, 1], 0, 1e-9)
    (axes,) = drawn("scatter(hlog=10,hmin=1,hmax=100,vmin=0,vmax=100)\n# up down")
    close(place(axes, 10, 10), [0.5, 0.1])


def test_a_scatter_has_its_first_series_across_and_its_line(drawn):
    (axes,) = drawn('scatter(lines=||50.0,-1.0||,hlabel="H",vlabel="V",header="Top")\n# up down')
    points, line = axes.lines[0], axes.lines[-1]
    assert (points.get_xydata()[0].tolist(), points.get_linestyle()) == ([1, 49], "None")
    close(line.get_ydata(), 50 - line.get_xdata())
    assert (axes.get_xlabel(), axes.get_ylabel(), axes.get_title()) == ("H", "V", "Top")


def test_an_overlay_has_a_scale_of_its_own(drawn):
    left, right = drawn("set big = 1000*t\ngraph(overlay=line,omin=0,omax=50000) 2\n# down\n# big")
    assert (curves(left)[0].get_ydata()[0], curves(right)[0].get_ydata()[0]) == (49, 1000)
    assert (left.get_ylim()[1] < 60, right.get_ylim()) == (True, (0, 50000))


def test_bars_stand_side_by_side_or_on_each_other(drawn):
    (axes,) = drawn("graph(style=bargraph) 2\n# up 1 2\n# down 1 2")
    close(
        [(bar.get_center()[0], bar.get_height()) for bar in axes.patches],
        [(0.8, 1), (1.8, 2), (1.2, 49), (2.2, 48)],
    )
    (axes,) = drawn("graph(style=stacked) 2\n# up 1 2\n# down 1 2")
    close(
        [(bar.get_y(), bar.get_height()) for bar in axes.patches],
        [(0, 1), (0, 2), (1, 49), (2, 48)],
    )


def test_a_gap_is_left_open_and_zero_is_marked(drawn):
    (axes,) = drawn("set g = %if(t==7,%na,t-20)\ngraph\n# g")
    assert np.flatnonzero(np.isnan(curves(axes)[0].get_ydata())).tolist() == [6]
    assert list(axes.lines[-1].get_ydata()) == [0, 0]


def test_a_page_is_filled_down_its_columns(drawn):
    graphs = "".join(f'graph(header="{name}")\n# up\n' for name in "ABCD")
    plots = drawn(f'spgraph(vfields=2,hfields=2,header="Page")\n{graphs}spgraph(done)')
    corners = {
        axes.get_title(): axes.get_position().get_points().mean(axis=0) > 0.5 for axes in plots
    }
    wanted = {"A": [False, True], "B": [False, False], "C": [True, True], "D": [True, False]}
    assert {name: right_and_top.tolist() for name, right_and_top in corners.items()} == wanted
    assert plots[0].figure.get_suptitle() == "Page"


def key_of(axes):
    return [text.get_text() for text in axes.get_legend().get_texts()]


def test_keys_keep_their_lags_and_underscores(drawn):
    (axes,) = drawn('labels down\n# "_d$1$"\ngraph(key=below) 3\n# up\n# up{4}\n# down{-1}')
    assert key_of(axes) == ["UP", "UP{4}", "_d$1${-1}"]
    assert key_of(drawn("scatter(key=right)\n# up down{2}")[0]) == ["DOWN{2}"]


@pytest.mark.parametrize(
    "call",
    [
        "graph\n# up",
        "graph(nodates)\n# up",
        "scatter(style=line)\n# down up",
        "linreg up\n# down\n@regactfit",
    ],
)
def test_a_line_breaks_between_individuals(call, drawn):
    line = curves(drawn(f"cal(panelobs=11)\n{call}")[0])[0].get_ydata()
    assert list(np.flatnonzero(np.isnan(line))) == [11, 23, 35] and len(line) == 47


def test_a_panels_ticks_are_where_individuals_start(drawn):
    (axes,) = drawn("cal(panelobs=11)\ngraph\n# up 3 44")
    assert list(axes.get_xticks()) == [12, 23, 34]


@pytest.mark.parametrize(
    "call",
    [
        "graph(width=3.4,fontsize=8,{0})\n# up",
        "spgraph(hfields=2,width=5,height=4,header={1},footer={1})\ngraph(header={1})\n# up\ngraph(header={1})\n# up\nspgraph(done)",
    ],
)
def test_long_labels_are_wrapped_to_stay_on_the_page(call, drawn):
    words = "The return to schooling among American men, in $ of 1980, and by our own $ sums"
    every = drawn(call.format(f'header="{words}",footer="{words}",vlabel="{words}"', f'"{words}"'))
    figure = every[0].figure
    texts = [own for axes in every for own in (axes.title, axes.xaxis.label, axes.yaxis.label)]
    texts = [own for own in [*texts, *figure.texts] if own.get_text()]
    assert {" ".join(own.get_text().split()) for own in texts} == {words}
    figure.draw_without_rendering()
    boxes = [own.get_window_extent() for own in texts]
    assert all(figure.bbox.contains(*box.min) and figure.bbox.contains(*box.max) for box in boxes)
    assert all(box.count_overlaps(boxes) == 1 for box in boxes)


@pytest.mark.parametrize("side", ["below", "above", "right", "upleft", "shared", "shared left"])
@pytest.mark.parametrize(
    "label", ["Unemployment rate", "The rate of unemployment among men of 25 to 54 years"]
)
def test_a_key_stays_on_a_narrow_page_and_leaves_room_for_the_plot(side, label, drawn):
    text = f'labels up down late\n# "Real GDP growth" "{label}" "Inflation"\n'
    cards = " 3\n# up\n# down\n# late\n"
    if side.startswith("shared"):
        text += f"spgraph(width=3.4,key={side[7:] or 'below'})\ngraph{cards}spgraph(done)"
    else:
        text += f"graph(width=3.4,key={side}){cards}"
    every = drawn(text)
    page = every[0].figure
    page.draw_without_rendering()
    key = every[-1].get_legend().get_window_extent()
    assert key.x0 >= 0 and key.x1 <= page.bbox.x1 and every[0].get_position().width > 0.4
    assert " ".join(key_of(every[-1])[1].split()) == label


@pytest.mark.parametrize(
    ("labels", "second", "wanted"),
    [
        ("", "up", ["UP", "DOWN"]),
        ("", "late", ["UP", "DOWN", "LATE"]),
        (',klabels=||"a","b"||', "late", ["a", "b"]),
    ],
)
def test_lines_and_bars_of_one_colour_and_meaning_share_an_entry(labels, second, wanted, drawn):
    panes = f"graph 2\n# up\n# down\ngraph(style=bar) 2\n# {second}\n# down\n"
    assert (
        key_of(drawn(f"spgraph(hfields=2,key=below{labels})\n{panes}spgraph(done)")[-1]) == wanted
    )


def test_size_and_lettering(drawn):
    text = 'grparm(font="monospace",bold,italics) header 40 axis *\n'
    (axes,) = drawn(
        text + 'graph(width=3.4,height=2,font="serif",fontsize=7,header="H",vlabel="V")\n# up'
    )
    close(axes.figure.get_size_inches(), [3.4, 2])
    title, label, tick = axes.title, axes.yaxis.label, axes.get_xticklabels()[0]
    assert (title.get_size(), title.get_family(), title.get_weight()) == (20, ["monospace"], "bold")
    assert (label.get_size(), label.get_family(), tick.get_size(), tick.get_style()) == (
        7,
        ["serif"],
        7,
        "italic",
    )
    (axes,) = drawn(
        f'com kept=%grparm()\n{text}grparm(recall=kept)\ngraph(width=3.4,header="H")\n# up'
    )
    close([*axes.figure.get_size_inches(), axes.title.get_size()], [3.4, 2.1, 10.5])


@pytest.mark.parametrize(
    ("side", "axis", "is_after"),
    [("below", 1, False), ("above", 1, True), ("right", 0, True), ("left", 0, False)],
)
def test_a_shared_key_stands_clear_of_the_plots(side, axis, is_after, drawn):
    panes = "graph 2\n# up\n# down\ngraph 2\n# up\n# late\n"
    *plots, strip = drawn(f'spgraph(hfields=2,key={side},footer="F")\n{panes}spgraph(done)')
    assert key_of(strip) == ["UP", "DOWN, LATE"]
    key = strip.get_legend().get_window_extent().get_points()[:, axis]
    edges = [plot.get_window_extent().get_points()[int(is_after), axis] for plot in plots]
    assert key.min() > max(edges) if is_after else key.max() < min(edges)
    assert key_of(
        drawn(f'spgraph(vfields=2,key={side},klabels=||"a","b"||)\n{panes}spgraph(done)')[-1]
    ) == ["a", "b"]
