"""What a Python procedure uses, besides the numerics in ratslite.stats. See docs/procedures.md."""

from ratslite.base.array_types import Floats
from ratslite.errors import EstimationError, RatsError
from ratslite.instructions.estimating import Outputs, RobustOptions
from ratslite.instructions.pages import draw
from ratslite.results import Cell, Heading, Regression, Sample, Table, TestResult, Text
from ratslite.results.graphs import Axis, Caption, Graph, Plot, Trace
from ratslite.runtime.cards import Card, Cards
from ratslite.runtime.commands import Matrix, NewSeries, Output, Regressors, Vector, procedure
from ratslite.runtime.estimation import (
    Estimation,
    as_left,
    function_of_coefficients,
    instrument_list,
    warn_dropped,
)
from ratslite.runtime.formulas import Formula
from ratslite.runtime.sampling import spread_over
from ratslite.runtime.series import Series, Term
from ratslite.runtime.session import Session
from ratslite.runtime.spans import Span
from ratslite.toolkit import (
    AugmentingLags,
    ResidualData,
    assumption,
    bootstrap,
    correlogram,
    critical_table,
    define_var,
    dependent_lags,
    program_text,
    residual_data,
    term_text,
    unbroken,
    weighted_estimation,
)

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
