"""Forecast error statistics."""

import numpy as np

from ratslite.api import Cell, Floats, Series, Session, Span, Table, Term, procedure


@procedure(
    "linreg y 1 50\n# constant y{1}\nuforecast(static) ahead 51 60\n@uforeerrors y ahead",
    topics="forecasting",
)
def uforeerrors(
    session: Session,
    actual: Series,
    forecast: Series,
    span: Span,
    *,
    theildecomp: bool = False,
    print: bool = True,
    title: str = "",
) -> None:
    """The size of forecast errors, actual less forecast.

    Sets %%FERRMEAN, %%FERRMAE and %%FERRMSE, which as in RATS is the root mean square. If the
    actual values are all positive, %%FERRMPE, %%FERRMAPE and %%FERRMSPE are the same as fractions
    of them. Theil's U is the RMSE over that of forecasting no change. THEILDECOMP adds his
    inequality measure, and the shares of the mean square that are bias, variance and covariance.
    """
    sample, data = session.gather([Term(actual), Term(forecast)], span)
    errors = data[:, 0] - data[:, 1]
    relative = errors / data[:, 0] if (data[:, 0] > 0).all() else np.full(len(errors), np.nan)
    naive = data[:, 0] - session.columns([Term(actual, 1)], sample)[:, 0]
    figures = {
        "me": ("Mean Error", errors.mean()),
        "mae": ("Mean Absolute Error", np.abs(errors).mean()),
        "rmse": ("Root Mean Square Error", np.sqrt((errors**2).mean())),
        "mse": ("Mean Square Error", (errors**2).mean()),
        "theilu": ("Theil's U", np.sqrt((errors @ errors) / (naive @ naive))),
        "mpe": ("Mean Pct Error", relative.mean()),
        "mape": ("Mean Abs Pct Error", np.abs(relative).mean()),
        "rmspe": ("Root Mean Square Pct Error", np.sqrt((relative**2).mean())),
    }
    found = {key: float(value) for key, (_, value) in figures.items()}
    found |= {"mean": found["me"], "mse": found["rmse"], "mspe": found["rmspe"]}  # RATS's names
    session.workspace.set_results(nobs=len(errors), **{f"%ferr{k}": v for k, v in found.items()})
    shown = [*figures.values(), *(_theil(data[:, 0], data[:, 1]) if theildecomp else ())]
    if print:
        rows = tuple(
            (Cell.of(name), Cell.of(float(value), 8)) for name, value in shown if np.isfinite(value)
        )
        first, last = (sample.calendar.label(int(sample.rows[end])) for end in (0, -1))
        session.emit(
            Table(
                (title or f"Forecast Analysis for {actual.label}", f"From {first} to {last}"),
                (),
                rows,
            )
        )


def _theil(actual: Floats, forecast: Floats) -> list[tuple[str, float]]:
    errors = actual - forecast
    square = (errors**2).mean()
    sizes = np.sqrt((actual**2).mean()) + np.sqrt((forecast**2).mean())
    spread = (actual.std() - forecast.std()) ** 2
    return [
        ("Theil Inequality Measure", np.sqrt(square) / sizes),
        ("  Bias", errors.mean() ** 2 / square),
        ("  Variance", spread / square),
        ("  Covariance", (errors.var() - spread) / square),
    ]
