"""SIMULATE and STEPS: forecasts with random shocks, and one step at a time."""

import numpy as np

from ratslite.base.array_types import Floats
from ratslite.commands.arguments import Argument
from ratslite.commands.cards import Cards
from ratslite.commands.declaration import Matrix, Output, instruction
from ratslite.errors import RatsError
from ratslite.instructions.time_series.forecasting import (
    FORECAST_RANGE,
    Horizon,
    model_from_cards,
    path_table,
    series_for,
    write_to_cards,
)
from ratslite.session import solving
from ratslite.session.session import Session
from ratslite.stats.responses import cholesky
from ratslite.values import types
from ratslite.values.equations import Model


@instruction(
    "simulate",
    "linreg(define=rule) y\n# constant y{1}\nsimulate(steps=4,print) 1\n# rule path",
    cosmetic="window iterations cvcrit damp",
    unbuilt="skipsave",
    own_range=FORECAST_RANGE,
    topics="forecasting, var",
)
def simulate(
    session: Session,
    equations: int | None = None,
    number_of_steps: int | None = None,
    start: int | None = None,
    covariance: Matrix | None = None,
    *,
    equation_and_series: Cards,
    model: Model | None = None,
    horizon: Horizon,
    results: Output | None = None,
    cv: Matrix | None = None,
    factor: Matrix | None = None,
    decomp: Matrix | None = None,
    print: bool = False,
) -> None:
    """FORECAST, with Normal shocks added at every step.

    Their covariance matrix is CV=, or FACTOR= times its transpose, or else the model's own.
    Identities go last, and get none. A card is `# equation series newstart column`, where the
    column is the equation's place in that matrix.
    """
    fields: list[list[Argument | None]] = []
    if model is None:
        model, fields = model_from_cards(
            equation_and_series, equations, "equation series newstart column"
        )
    first, steps = horizon.resolve(session, start, number_of_steps, model.end)
    loadings = _loadings(
        model, covariance if cv is None else cv, decomp if factor is None else factor
    )
    rows = [field[2].integer() - 1 if field[2] else at for at, field in enumerate(fields)]
    if any(field[2] for field in fields):
        if not all(0 <= row < len(loadings) for row in rows):
            raise RatsError(f"a card's column must be from 1 to {len(loadings)}")
        loadings = loadings[rows]
    count = len(model.members)
    if not len(model.stochastic) <= len(loadings) <= count:
        raise RatsError(
            f"the model has {count} equations, and the shocks' matrix is {types.size_of(loadings)}"
        )
    shocks = session.random.standard_normal((steps, loadings.shape[1])) @ loadings.T
    values = solving.forecast(
        session, model, first, steps, shocks=np.pad(shocks, ((0, 0), (0, count - len(loadings))))
    )
    solving.write_columns(series_for(results, count) or model.outputs, first, values)
    write_to_cards(fields, first, values)
    if print:
        session.emit(path_table(session, "", [s.label for s in model.dependents], first, values))


def _loadings(model: Model, covariance: Floats | None, factor: Floats | None) -> Floats:
    if factor is not None:
        if covariance is not None or not np.isfinite(factor).all():
            raise RatsError("give CV or FACTOR, not both, and with no missing values")
        return factor
    try:
        return cholesky(solving.covariance_of(model) if covariance is None else covariance)
    except np.linalg.LinAlgError:
        raise RatsError("the shocks' covariance matrix is not positive semi-definite") from None


@instruction(
    "steps",
    "linreg(define=rule) y\n# constant y{1}\nsteps(from=2,to=5) 1\n# rule fitted",
    cosmetic="window iterations cvcrit damp",
    own_range="By default it is that of the estimation. It takes no notice of SMPL(SERIES=).",
    topics="forecasting, var",
)
def steps(
    session: Session,
    equations: int | None = None,
    number_of_steps: int | None = None,
    start: int | None = None,
    *,
    equation_and_series: Cards,
    model: Model | None = None,
    horizon: Horizon,
    results: Output | None = None,
    errors: Output | None = None,
    print: bool = True,
) -> None:
    """Forecast each entry from the actual data before it, as FORECAST(STATIC) does.

    A card is `# equation series newstart errors`.
    """
    fields: list[list[Argument | None]] = []
    if model is None:
        model, fields = model_from_cards(
            equation_and_series, equations, "equation series newstart errors"
        )
    first, count = horizon.within(session, start, number_of_steps, model)
    values = solving.forecast(session, model, first, count, static=True)
    misses, size = model.actuals(first, count) - values, len(model.members)
    solving.write_columns(series_for(results, size) or model.outputs, first, values)
    solving.write_columns(series_for(errors, size), first, misses)
    write_to_cards(fields, first, values)
    write_to_cards([[field[2], field[1]] for field in fields], first, misses)
    if print:
        session.emit(path_table(session, "", [s.label for s in model.dependents], first, values))
