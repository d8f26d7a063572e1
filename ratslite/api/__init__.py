"""What a Python procedure uses, besides the numerics in ratslite.stats. See docs/procedures.md."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from ratslite.api.regressions import (
    dependent_lags,
    ordered_regression,
    program_text,
    term_text,
    weighted_estimation,
)
from ratslite.api.residuals import ResidualData, assumption, bootstrap, residual_data
from ratslite.api.time_series import (
    correlogram,
    define_var,
    in_order,
    range_line,
    starred,
    unbroken,
)
from ratslite.base.array_types import Floats
from ratslite.commands.cards import Card, Cards
from ratslite.commands.declaration import (
    VAR_EXAMPLE,
    Function,
    Integers,
    Labels,
    Matrix,
    NewSeries,
    Output,
    Reals,
    Regressors,
    SeriesArray,
    SeriesCard,
    Vector,
    procedure,
)
from ratslite.commands.saving import store, store_columns, store_paths
from ratslite.compiler.formulas import Formula
from ratslite.errors import EstimationError, RatsError
from ratslite.estimators.delivery import Outputs, warn_dropped
from ratslite.estimators.iteration import Iteration
from ratslite.estimators.latest import as_left, function_of_coefficients, instrument_list
from ratslite.estimators.likelihood import Likelihood, estimate_likelihood
from ratslite.estimators.robust_options import RobustOptions
from ratslite.output.number_formats import decomposition_tables
from ratslite.results import Cell, Heading, Regression, Sample, Table, TestResult, Text
from ratslite.results.graphs import Axis, Caption, Graph, Plot, Trace
from ratslite.session.estimation import Estimation, Kind, TableLayout
from ratslite.session.pages import draw
from ratslite.session.session import Session
from ratslite.values.equations import Equation, Model
from ratslite.values.series import Series, Term
from ratslite.workspace.sampling import spread_over, store_rows
from ratslite.workspace.spans import Span, chosen_entries, workspace_range, write_chosen

# These load when a name is first asked for, so that a short program does not wait for them.
# They are searched in turn, so the slow ones come last.
_LATE = (
    "api.forecasts",
    "api.unit_roots",
    "api.var_draws",
    "api.var_views",
    "session.solving",
    "estimators.lag_options",
    "results.comparison",
    "api.papers",
    "session.table_files",
    "estimators.arima",
)
if TYPE_CHECKING:
    from ratslite.api.forecasts import report_comparison
    from ratslite.api.papers import KeptEstimates, latest_estimates, latest_estimations
    from ratslite.api.unit_roots import (
        AugmentingLags,
        Deterministic,
        EngleGranger,
        critical_table,
        deterministic_terms,
        long_run_estimation,
        run_lines,
    )
    from ratslite.api.var_draws import (
        Drawing,
        accumulated,
        by_function,
        keep_responses,
        kept_responses,
        latest_var,
        positions,
    )
    from ratslite.api.var_views import Bands, ResponseNames, ResponsePages
    from ratslite.estimators.arima import Arima
    from ratslite.estimators.lag_options import season
    from ratslite.results.comparison import compare
    from ratslite.session.solving import covariance_of, shock_responses, warn_if_partial
    from ratslite.session.table_files import save_table
else:

    def __getattr__(name: str) -> Any:
        for module in _LATE if name in __all__ else ():
            if hasattr(loaded := import_module(f"ratslite.{module}"), name):
                return globals().setdefault(name, getattr(loaded, name))
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


__all__ = [
    "VAR_EXAMPLE",
    "Arima",
    "AugmentingLags",
    "Axis",
    "Bands",
    "Caption",
    "Card",
    "Cards",
    "Cell",
    "Deterministic",
    "Drawing",
    "EngleGranger",
    "Equation",
    "Estimation",
    "EstimationError",
    "Floats",
    "Formula",
    "Function",
    "Graph",
    "Heading",
    "Integers",
    "Iteration",
    "KeptEstimates",
    "Kind",
    "Labels",
    "Likelihood",
    "Matrix",
    "Model",
    "NewSeries",
    "Output",
    "Outputs",
    "Plot",
    "RatsError",
    "Reals",
    "Regression",
    "Regressors",
    "ResidualData",
    "ResponseNames",
    "ResponsePages",
    "RobustOptions",
    "Sample",
    "Series",
    "SeriesArray",
    "SeriesCard",
    "Session",
    "Span",
    "Table",
    "TableLayout",
    "Term",
    "TestResult",
    "Text",
    "Trace",
    "Vector",
    "accumulated",
    "as_left",
    "assumption",
    "bootstrap",
    "by_function",
    "chosen_entries",
    "compare",
    "correlogram",
    "covariance_of",
    "critical_table",
    "decomposition_tables",
    "define_var",
    "dependent_lags",
    "deterministic_terms",
    "draw",
    "estimate_likelihood",
    "function_of_coefficients",
    "in_order",
    "instrument_list",
    "keep_responses",
    "kept_responses",
    "latest_estimates",
    "latest_estimations",
    "latest_var",
    "long_run_estimation",
    "ordered_regression",
    "positions",
    "procedure",
    "program_text",
    "range_line",
    "report_comparison",
    "residual_data",
    "run_lines",
    "save_table",
    "season",
    "shock_responses",
    "spread_over",
    "starred",
    "store",
    "store_columns",
    "store_paths",
    "store_rows",
    "term_text",
    "unbroken",
    "warn_dropped",
    "warn_if_partial",
    "weighted_estimation",
    "workspace_range",
    "write_chosen",
]
