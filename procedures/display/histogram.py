"""A histogram."""

from typing import Literal

import numpy as np

from ratslite.api import (
    Axis,
    Caption,
    Formula,
    Plot,
    RatsError,
    Series,
    Session,
    Span,
    Term,
    Trace,
    draw,
    procedure,
)
from ratslite.stats import density
from ratslite.stats.descriptive import moments


@procedure(
    "@histogram(distrib=normal,stats) y", cosmetic="window", topics="graphs, descriptive statistics"
)
def histogram(
    session: Session,
    series: Series,
    span: Span,
    *,
    maxgrid: int = 20,
    counts: bool = False,
    distribution: Literal["none", "normal"] = "none",
    stats: bool = False,
    smpl: Formula | None = None,
    header: str = "",
    title: str = "",
    footer: str = "",
) -> None:
    """Draw a histogram of MAXGRID bars, as a density or with COUNTS. STATS adds the moments."""
    if not 2 <= maxgrid <= 10_000:
        raise RatsError("MAXGRID must be from 2 to 10,000")
    values = session.gather([Term(series)], span, smpl)[1][:, 0]
    centres = density.midpoints(values, maxgrid)
    summary = moments(values)
    traces = [
        Trace(centres, density.histogram(values, centres, counts), series.label, "stackedbar")
    ]
    if distribution == "normal":
        x = np.linspace(values.min(), values.max(), 200)
        heights = np.exp(-((x - summary.mean) ** 2) / (2 * summary.variance)) / np.sqrt(
            2 * np.pi * summary.variance
        )
        traces.append(
            Trace(
                x,
                heights * (len(values) * (centres[1] - centres[0]) if counts else 1),
                "Normal",
                pen=2,
            )
        )
    figures = {
        "Mean": summary.mean,
        "Std Error": summary.variance**0.5,
        "Skewness": summary.skewness,
        "Excess Kurtosis": summary.kurtosis,
    }
    caption = Caption(
        "\n".join(f"{name} {value:.4g}" for name, value in figures.items()), corner="upright"
    )
    heading = header or title or f"Histogram of {series.label}"
    up = Axis("Count" if counts else "Density")
    draw(
        session,
        Plot(
            tuple(traces),
            heading,
            footer=footer,
            x=Axis(series.label),
            y=up,
            captions=(caption,) * stats,
        ),
    )
