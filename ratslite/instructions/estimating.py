"""Options and steps that the estimators share."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from ratslite.base.array_types import Floats
from ratslite.base.lazy import lazy
from ratslite.errors import EstimationError, RatsError
from ratslite.output.number_formats import covariance_table
from ratslite.results import Sample
from ratslite.runtime import types
from ratslite.runtime.commands import Output, Vector
from ratslite.runtime.equations import Equation, store_equation
from ratslite.runtime.estimation import Estimation, record
from ratslite.runtime.formulas import Formula, linear_formula
from ratslite.runtime.series import Series
from ratslite.runtime.session import Session
from ratslite.stats.covariance import Robust
from ratslite.syntax.tree import Instruction

Window = Literal["neweywest", "bartlett", "damped", "parzen", "quadratic", "flat", "panel", "white"]


@dataclass(frozen=True)
class RobustOptions:
    robusterrors: bool = False
    hc: int | None = None
    lags: float = 0.0
    lwindow: Window | None = None
    damp: float = 0.0
    lwform: Vector | None = None
    cluster: Formula | None = None
    prewhiten: bool = False

    @lazy
    def wanted(self) -> bool:
        asked = self.robusterrors or self.lags or self.lwindow or self.cluster or self.prewhiten
        return bool(asked) or self.hc is not None or self.lwform is not None

    def on(self, sample: Sample) -> Robust:
        """The covariance that these options ask for, over the sample's rows."""
        hc, clusters = self.hc or 0, None
        if hc not in (0, 1, 2, 3) or self.lags < 0 or self.lags != self.lags:
            raise RatsError("HC is 0, 1, 2 or 3, and LAGS cannot be negative")
        if self.cluster is not None:
            clusters = values_on(self.cluster, sample)
            if missing := int(np.isnan(clusters).sum()):
                raise EstimationError(f"CLUSTER is NA in {missing} of the {len(clusters)} rows")
        elif self.lwindow == "panel":
            clusters = (sample.entries - 1.0) // sample.calendar.panel_entry(2, 0)
        lags = 0.0 if self.lwindow == "white" else self.lags
        serial = lags > 0 or self.lwform is not None
        if serial and (self.cluster is not None or hc > 1):
            raise RatsError("LAGS does not go with CLUSTER, nor with HC=2 or 3: give one")
        if self.prewhiten and (clusters is not None or not serial):
            raise RatsError("PREWHITEN needs LAGS", "write: lags=4,lwindow=neweywest,prewhiten")
        window = self.lwindow or ("damped" if self.damp else "flat")
        if window == "neweywest" or (window == "damped" and self.damp == 1):
            window = "bartlett"
        weights = self.lwform
        if weights is not None:
            if len(weights) % 2 == 0 or not np.allclose(weights, weights[::-1]):
                raise RatsError("LWFORM needs symmetric weights for the lags from -L to L")
            weights = weights[len(weights) // 2 :]
        times = sample.times if serial else None
        return Robust(hc, lags, window, self.damp, weights, clusters, times, self.prewhiten)

    def if_wanted(self, sample: Sample) -> Robust | None:
        return self.on(sample) if self.wanted else None


def values_on(formula: Formula, sample: Sample) -> Floats:
    entries = sample.entries
    return formula.values(int(entries[0]), int(entries[-1]))[entries - entries[0]]


@dataclass(frozen=True)
class Outputs:
    print: bool = True
    vcv: bool = False
    title: str | None = None
    define: Output | None = None
    frml: Output | None = None

    def deliver(
        self, session: Session, estimation: Estimation, resids: Series | None = None
    ) -> None:
        """Record the estimation, and print and store what was asked for."""
        if estimation.statement is None and isinstance(session.current, Instruction):
            estimation.statement = session.current
        if self.title:
            stem, joint, _ = estimation.title.partition(" - Estimation by ")
            estimation.title = f"{stem}{joint}{self.title}"
        record(session, estimation, resids, self.print)
        if self.vcv:
            title = "Covariance\\Correlation Matrix of Coefficients"
            session.emit(covariance_table(title, estimation.labels, estimation.fit.covariance))
        if self.define is not None:
            store_equation(self.define, Equation.of(estimation))
        if self.frml is not None:
            equation = Equation.of(estimation)
            formula = linear_formula(self.frml.scope, equation.terms, equation.beta().tolist())
            formula.dependent = equation.dependent
            self.frml.assign(formula, types.FRML)
