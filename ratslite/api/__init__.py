"""What a Python procedure uses, besides the numerics in ratslite.stats. See docs/procedures.md."""

from ratslite.api.regressions import dependent_lags, program_text, term_text, weighted_estimation
from ratslite.api.residuals import ResidualData, assumption, bootstrap, residual_data
from ratslite.api.time_series import (
    AugmentingLags,
    correlogram,
    critical_table,
    define_var,
    unbroken,
)
from ratslite.base.array_types import Floats
from ratslite.commands.cards import Card, Cards
from ratslite.commands.declaration import Matrix, NewSeries, Output, Regressors, Vector, procedure
from ratslite.compiler.formulas import Formula
from ratslite.errors import EstimationError, RatsError
from ratslite.estimators.delivery import Outputs, warn_dropped
from ratslite.estimators.iteration import Iteration
from ratslite.estimators.latest import as_left, function_of_coefficients, instrument_list
from ratslite.estimators.likelihood import Likelihood, estimate_likelihood
from ratslite.estimators.robust_options import RobustOptions
from ratslite.results import Cell, Heading, Regression, Sample, Table, TestResult, Text
from ratslite.results.graphs import Axis, Caption, Graph, Plot, Trace
from ratslite.session.estimation import Estimation, Kind, TableLayout
from ratslite.session.pages import draw
from ratslite.session.session import Session
from ratslite.values.series import Series, Term
from ratslite.workspace.sampling import spread_over
from ratslite.workspace.spans import Span

__all__ = [
    "AugmentingLags",
    "Axis",
    "Caption",
    "Card",
    "Cards",
    "Cell",
    "Estimation",
    "EstimationError",
    "Floats",
    "Formula",
    "Graph",
    "Heading",
    "Iteration",
    "Kind",
    "Likelihood",
    "Matrix",
    "NewSeries",
    "Output",
    "Outputs",
    "Plot",
    "RatsError",
    "Regression",
    "Regressors",
    "ResidualData",
    "RobustOptions",
    "Sample",
    "Series",
    "Session",
    "Span",
    "Table",
    "TableLayout",
    "Term",
    "TestResult",
    "Text",
    "Trace",
    "Vector",
    "as_left",
    "assumption",
    "bootstrap",
    "correlogram",
    "critical_table",
    "define_var",
    "dependent_lags",
    "draw",
    "estimate_likelihood",
    "function_of_coefficients",
    "instrument_list",
    "procedure",
    "program_text",
    "residual_data",
    "spread_over",
    "term_text",
    "unbroken",
    "warn_dropped",
    "weighted_estimation",
]
