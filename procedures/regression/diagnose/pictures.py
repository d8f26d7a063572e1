"""Pictures of the residuals."""

import numpy as np

from ratslite.api import Axis, Floats, Graph, Plot, Trace
from ratslite.stats.distributions import special
from ratslite.stats.linear import ols, with_constant
from ratslite.stats.specification import lags_of

from .subject import Subject
from .words import Words

_MOST_REGRESSORS = 9


def _cloud(header: str, x: Floats, y: Floats, across: str, up: str, line: bool = False) -> Plot:
    lines: tuple[tuple[float, float], ...] = ()
    if line and len(x) > 2:
        intercept, slope = ols(y, with_constant(x)).beta.tolist()
        lines = ((intercept, slope),)
    return Plot((Trace(x, y, style="dots"),), header, x=Axis(across), y=Axis(up), lines=lines)


def residual_page(subject: Subject, say: Words) -> Graph:
    latest, resid, count = subject.latest, subject.estimates.resid, subject.rows
    fitted = subject.x @ subject.estimates.beta[: subject.x.shape[1]]
    plots = [_cloud(say("against fit"), fitted, resid, say("fitted"), "e")]
    for position in subject.varying[:_MOST_REGRESSORS]:
        label = latest.labels[position]
        plots.append(
            _cloud(say("against", label), subject.x[:, position], resid**2, label, "e²", line=True)
        )
    if subject.is_ordered and not subject.calendar.panel:
        entries = subject.sample.entries.astype(float)
        calendar = subject.calendar if subject.calendar.frequency else None
        plots.append(
            Plot((Trace(entries, resid),), say("over time"), y=Axis("e"), calendar=calendar)
        )
    earlier = lags_of(resid, latest.sample.times, 1)[:, 0]
    paired = ~np.isnan(earlier)
    plots.append(
        _cloud(say("against lag"), earlier[paired], resid[paired], "e(t-1)", "e(t)", line=True)
    )
    quantiles = special().ndtri((np.arange(count) + 0.625) / (count + 0.25))
    ordered = Trace(quantiles, np.sort(resid - resid.mean()) / resid.std(), style="dots")
    plots.append(
        Plot(
            (ordered,),
            say("q-q"),
            x=Axis(say("quantiles")),
            y=Axis(say("standardised")),
            lines=((0.0, 1.0),),
            zero_line=False,
        )
    )
    return Graph.of(
        *plots, columns=2 if len(plots) <= 4 else 3, header=say("page", latest.table().dependent)
    )
