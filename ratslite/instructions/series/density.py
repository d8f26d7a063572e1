"""DENSITY: kernel estimates and histograms."""

from typing import Literal

from ratslite.commands.declaration import NewSeries, instruction
from ratslite.compiler.formulas import Formula
from ratslite.errors import RatsError
from ratslite.session.session import Session
from ratslite.stats import density as densities
from ratslite.values.series import Series, Term
from ratslite.workspace.spans import Span, union_range


@instruction("density", "density y / points heights", unbuilt="derivative weight")
def density(
    session: Session,
    series: Series,
    span: Span,
    points: NewSeries,
    heights: NewSeries,
    *,
    type: Literal[
        "epanechnikov", "triangular", "gaussian", "logistic", "flat", "parzen", "histogram"
    ] = "epanechnikov",
    grid: Literal["automatic", "input"] = "automatic",
    maxgrid: int | None = None,
    bandwidth: float | None = None,
    smoothing: float = 1.0,
    counts: bool = False,
    smpl: Formula | None = None,
    print: bool = False,
) -> None:
    """A kernel estimate of the density, or a histogram, on a grid of points.

    The bandwidth defaults to 0.79 times the interquartile range times T to the power -1/5.
    """
    values = session.gather([Term(series)], span, smpl)[1][:, 0]
    size = maxgrid or (20 if type == "histogram" else 100)
    if not 1 <= size <= 100_000:
        raise RatsError("MAXGRID must be from 1 to 100,000")
    start, where = 1, densities.midpoints(values, size)
    if grid == "input":
        start, end = union_range(session.workspace, Span(*points.valid_range()), [points])
        where = points.window(start, end)
    if type == "histogram":
        estimate = densities.histogram(values, where, counts)
    else:
        width = (bandwidth or densities.bandwidth(values)) * smoothing
        estimate = densities.kernel_density(values, where, type, width)
        session.workspace.set_results(ebw=width)
    points.replace(start, where.copy())
    heights.replace(start, estimate)
