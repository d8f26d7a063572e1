"""The latest estimation: what tests, forecasts and the % variables refer to."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

from ratslite.base.array_types import Floats
from ratslite.commands.parmsets import Parameters
from ratslite.errors import EstimationError
from ratslite.results import LEAST_SQUARES, Regression, Sample
from ratslite.stats.covariance import Robust
from ratslite.stats.fit import Fit
from ratslite.stats.least_squares import Design
from ratslite.syntax.tree import Instruction
from ratslite.values.equations import Equation
from ratslite.values.series import Series, Term
from ratslite.workspace.sampling import spread_over

if TYPE_CHECKING:
    pass


@dataclass(eq=False)
class Estimation:
    fit: Fit
    sample: Sample
    dependent: Series | None
    terms: list[Term]  # the leading coefficients' regressors
    title: str = LEAST_SQUARES
    robust: Robust | None = None
    raw_resid: Floats | None = None  # y - Xb, where the fit's own residuals are weighted
    extra_labels: tuple[str, ...] = ()  # the coefficients after those of the terms
    table_options: dict[str, Any] = field(default_factory=dict)
    kind: str = "linear"
    equation: Callable[[], Equation] | None = (
        None  # where the terms and coefficients are not enough
    )
    statement: Instruction | None = None
    parameters: Parameters | None = None  # the variables that hold a non-linear model's estimates
    rho: float | None = None
    arma_terms: int = 0  # the estimated terms that the residuals' Q test allows for
    instruments: list[Term] = field(default_factory=list)
    moments: Robust | None = None  # the covariance that GMM's weights came from

    def __post_init__(self) -> None:
        if self.sample.calendar.panel or not isinstance(self.sample.rows, range):
            self.fit = replace(self.fit, times=self.sample.times)

    @property
    def labels(self) -> tuple[str, ...]:
        return (*(term.label for term in self.terms), *self.extra_labels)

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
        if not self.terms:
            raise EstimationError("the latest estimation is not a linear equation")
        return self.fill(Equation(self.dependent, self.terms, None))

    def fill(self, equation: Equation) -> Equation:
        """Give an equation the estimates of its terms, their variance and the residuals."""
        equation.coefficients = self.fit.beta[: len(equation.terms)].copy()
        equation.variance = self.fit.seesq
        equation.resid.replace(*spread_over(self.sample, self.resid))
        return equation

    def table(self) -> Regression:
        shown: dict[str, Any] = {
            "dependent": self.dependent.label if self.dependent else "",
            "labels": self.labels,
            "robust": self.robust.description if self.robust else "",
        }
        if self.moments and (count := self.moments.cluster_count):
            shown["robust"] = f"With Clustered Weights ({count} Clusters)"
        return Regression(
            self.fit, sample=self.sample, title=self.title, **shown | self.table_options
        )

    def testable(self, *kinds: str) -> tuple[Fit, Design]:
        """The fit and its regressors, if its residuals can be tested and it is of such a kind."""
        if self.fit.design is None or (kinds and self.kind not in kinds):
            raise EstimationError(
                f"this needs a LINREG before it; the latest estimation is {self.title}"
            )
        if self.fit.is_perfect:
            rows = self.fit.nobs
            raise EstimationError(
                f"the fit is perfect: all {rows} residuals are zero but for rounding"
            )
        return self.fit, self.fit.design


class Latest:
    estimation: Estimation | None = None
    resids: Series | None = None  # %RESIDS, filled when it is read
