"""An estimator's result. The latest is what tests, forecasts and the % variables refer to."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import InitVar, dataclass, field, replace
from enum import StrEnum
from typing import TYPE_CHECKING, Any, Literal

from ratslite.base.array_types import Floats
from ratslite.commands.parmsets import Parameters
from ratslite.errors import EstimationError
from ratslite.results import (
    LEAST_SQUARES,
    LOG_LIKELIHOOD,
    USABLE,
    HeaderFigure,
    Regression,
    Sample,
    Section,
)
from ratslite.stats.correlation import QTest
from ratslite.stats.covariance import Robust
from ratslite.stats.fit import Fit
from ratslite.stats.least_squares import Design
from ratslite.syntax.tree import Instruction
from ratslite.values.equations import Equation, Model
from ratslite.values.series import Series, Term
from ratslite.workspace.sampling import spread_over

if TYPE_CHECKING:
    from ratslite.stats.choice.model import Choice
    from ratslite.stats.garch.forecasts import VarianceModel
    from ratslite.stats.panel.regression import PanelFit


class Kind(StrEnum):
    """Which tests and cures apply. Weights and instruments leave a regression LINEAR."""

    LINEAR = "linear"
    RESTRICTED = "restricted"
    AR1 = "ar1"
    ARIMA = "arima"
    GARCH = "garch"
    VAR = "var"
    NONLINEAR = "nonlinear"
    LIKELIHOOD = "likelihood"
    PANEL = "panel"
    SYSTEM = "system"
    RECURSIVE = "recursive"
    QUANTILE = "quantile"
    SEARCH = "search"
    COINTEGRATING = "cointegrating"
    REGIMES = "regimes"


Figure = Literal[
    "f", "rsquared", "rbarsq", "uncentered", "mean", "deviation", "logl", "durbin", "nobs"
]


@dataclass(frozen=True)
class TableLayout:
    """Where a table departs from that of least squares."""

    omit: frozenset[Figure] = frozenset()
    dependent: str | None = None  # in place of the series' label
    labels: tuple[str, ...] | None = None  # in place of the coefficients' own
    robust: str | None = None  # in place of the line on the standard errors
    q: QTest | None = None
    rule_before: int | None = None  # a coefficient that is set apart, as RHO is
    logl_label: str = LOG_LIKELIHOOD
    notes: tuple[str, ...] = ()
    more: tuple[HeaderFigure, ...] = ()
    sections: tuple[Section, ...] = ()  # then the terms are those of each section in turn
    nobs_label: str = USABLE
    facts: Mapping[str, str] = field(default_factory=dict)  # lines of @REGTABLE, added or replaced


WITHOUT_F = TableLayout(omit=frozenset({"f"}))


@dataclass(eq=False)
class Estimation:
    """What every estimator returns. `fit` has the numbers, and the rest says what they are."""

    fit: Fit
    sample: Sample
    dependent: Series | None
    terms: list[Term]  # the leading coefficients' regressors
    title: str = LEAST_SQUARES
    robust: Robust | None = None
    raw_resid: Floats | None = None  # y - Xb, where the fit's own residuals are weighted
    extra_labels: tuple[str, ...] = ()  # the coefficients after those of the terms
    table_options: InitVar[Mapping[str, Any] | None] = None  # `layout`, in the first release's form
    kind: Kind = Kind.LINEAR
    equation: Callable[[], Equation] | None = (
        None  # where the terms and coefficients are not enough
    )
    statement: Instruction | None = None
    parameters: Parameters | None = None  # the variables that hold a non-linear model's estimates
    rho: float | None = None
    arma_terms: int = 0  # the estimated terms that the residuals' Q test allows for
    instruments: list[Term] = field(default_factory=list)
    moments: Robust | None = None  # the covariance that GMM's weights came from
    layout: TableLayout = TableLayout()
    is_warm_up: bool = False  # only meant to improve starting values, so it need not converge
    panel: "PanelFit | None" = None
    choice: "Choice | None" = None  # after DDV and LDV
    variance_model: "VarianceModel | None" = None  # after a GARCH that can be forecast
    # Each leading coefficient's regressor or None, in a model that is no equation in `terms`.
    sources: Sequence[Term | None] | None = None

    def __post_init__(self, table_options: Mapping[str, Any] | None) -> None:
        if table_options:
            self._take_table_options(table_options)
        self.robust = self.robust or self.fit.robust
        has_breaks = self.sample.calendar.panel or not isinstance(self.sample.rows, range)
        if has_breaks and not (self.panel and self.panel.method == "between"):
            self.fit = replace(self.fit, times=self.sample.times)

    def _take_table_options(self, options: Mapping[str, Any]) -> None:
        fields = dict(options)
        statistic = fields.pop("q", None)
        lags = fields.pop("q_lags", 0)
        if statistic is not None:
            fields["q"] = QTest(statistic, lags)
        self.layout = replace(self.layout, **fields)

    @property
    def has_residuals(self) -> bool:
        return len(self.resid) > 0

    @property
    def design(self) -> Design | None:
        """The regressors, or a non-linear model's derivatives. A likelihood has none."""
        return self.fit.design

    @property
    def failed_to_converge(self) -> bool:
        how = self.fit.convergence
        return how is not None and not how.converged and not self.is_warm_up

    @property
    def has_converged(self) -> bool:
        """An estimator that need not iterate has; a likelihood that was only evaluated, not."""
        if self.fit.convergence is not None:
            return self.fit.convergence.converged
        return self.fit.maximum is None or self.kind in (Kind.PANEL, Kind.SYSTEM, Kind.SEARCH)

    @property
    def is_weighted(self) -> bool:
        has_own_residuals = self.panel or self.choice or self.kind == Kind.RECURSIVE
        return self.raw_resid is not None and not has_own_residuals

    @property
    def labels(self) -> tuple[str, ...]:
        own = (*(term.label for term in self.terms), *self.extra_labels)
        if not self.layout.sections:
            return own
        names = [one.name for one in self.layout.sections for _ in range(one.size)]
        return tuple(
            f"{name}:{label}" if name else label for name, label in zip(names, own, strict=True)
        )

    @property
    def resid(self) -> Floats:
        return self.fit.resid if self.raw_resid is None else self.raw_resid

    @property
    def errors(self) -> Robust | None:
        """What the standard errors allow for, whether by a sandwich or by GMM's weights."""
        return self.moments or self.robust

    @property
    def lagged_dependent(self) -> list[Term]:
        return [term for term in self.terms if term.series is self.dependent and term.lag > 0]

    def as_equation(self) -> Equation:
        """For forecasts and fitted values."""
        if self.equation is not None:
            return self.equation()
        if self.layout.sections:
            raise EstimationError("the latest estimation has several equations, not one")
        if not self.terms:
            raise EstimationError("the latest estimation is not a linear equation")
        return self.fill(Equation(self.dependent, self.terms, None))

    def fill(self, equation: Equation) -> Equation:
        """Give an equation the estimates of its terms, their variance and the residuals."""
        equation.coefficients = self.fit.beta[: len(equation.terms)].copy()
        equation.variance = self.fit.seesq
        lacks_effects = self.panel is not None and self.panel.method in ("fixed", "fd")
        equation.caution = "leave out the fixed effects, and so lack a level" * lacks_effects
        if self.has_residuals:
            equation.resid.replace(*spread_over(self.sample, self.resid))
        return equation

    def table(self) -> Regression:
        layout = self.layout
        errors = self.robust.description if self.robust else ""
        if self.moments and (count := self.moments.cluster_count):
            errors = f"With Clustered Weights ({count} Clusters)"
        return Regression(
            self.fit,
            layout.dependent or (self.dependent.label if self.dependent else ""),
            layout.labels or self.labels,
            self.sample,
            self.title,
            errors if layout.robust is None else layout.robust,
            layout.omit,
            q=layout.q.statistic if layout.q else None,
            q_lags=layout.q.lags if layout.q else 0,
            rule_before=layout.rule_before,
            logl_label=layout.logl_label,
            notes=layout.notes,
            more=layout.more,
            sections=layout.sections,
            nobs_label=layout.nobs_label,
        )

    def testable(self, *kinds: Kind) -> tuple[Fit, Design]:
        """The fit and its regressors, if its residuals can be tested and it is of such a kind."""
        is_of_kind = self.kind in kinds if kinds else self.panel is None
        if self.fit.design is None or not is_of_kind:
            raise EstimationError(
                f"this needs a LINREG before it; the latest estimation is {self.title}"
            )
        if self.fit.is_perfect:
            rows = self.fit.nobs
            raise EstimationError(
                f"the fit is perfect: all {rows} residuals are zero but for rounding"
            )
        return self.fit, self.fit.design


# Procedures of the first release may also assign to it.
Estimation.table_options = property(lambda _: {}, Estimation._take_table_options)  # type: ignore[attr-defined]


class Latest:
    estimation: Estimation | None = None
    before_failure: Estimation | None = None  # the latest when a statement last failed
    failure_went_unseen = False  # the run went on by itself, and not from a prompt
    system: Model | None = None
    equations: Sequence[Estimation] = ()  # of that system
    resids: Series | None = None  # %RESIDS, filled when it is read
