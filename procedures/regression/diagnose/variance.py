"""Is the variance of the errors constant?"""

from collections.abc import Callable
from functools import partial

import numpy as np

from ratslite.api import EstimationError, Floats, bootstrap
from ratslite.stats import specification
from ratslite.stats.descriptive import moments
from ratslite.stats.distributions import Statistic
from ratslite.stats.heteroskedasticity import GoldfeldQuandt, VarianceRegression, White

from .sheet import LEVEL, Phrase, Row, Sheet
from .subject import Subject

_ROWS_PER_TERM = 20  # with fewer, White's test rejects too often far out in its tail
_MANY_TERMS, _MANY_DUMMIES = 300, 10
OnResiduals = Callable[[Floats], Statistic]


class Variance:
    """The course's tests are run in the order in which they use the bootstrap's draws."""

    def __init__(self, subject: Subject, sheet: Sheet, boot: int, is_shown: bool) -> None:
        self.subject, self.sheet, self.boot = subject, sheet, boot
        # After IV only the instruments are known to be unrelated to the errors.
        basis = subject.instruments or subject.design
        z = subject.x if subject.is_ar1 and not subject.instruments else basis.x[:, basis.kept]
        if is_shown or boot:
            self._goldfeld_quandt()
        terms = White(z)
        self.linear = self._add(("Breusch-Pagan",), lambda: VarianceRegression(z).breusch_pagan)
        if _is_too_wide(terms, z):
            self.white = sheet.refuse(("White",), ("too wide", len(terms.terms)))
        else:
            self.white = self._add(("White",), lambda: lambda resid: terms.test(resid)[0])
        deciding = [self.linear, self.white]
        is_wide = self.white.invalid or len(terms.terms) * _ROWS_PER_TERM > subject.rows
        if subject.is_weighted or is_wide:
            short = sheet.add(("White, short",), partial(self._short_white, z))
            deciding = [short] if subject.is_weighted else [self.linear, short]
        self.on_regressors = deciding
        self.arch = [sheet.add(("ARCH",), self._arch)] if subject.has_neighbours else []

    def decide(self) -> None:
        for row in self.on_regressors + self.arch:
            row.decides = "" if row.invalid else "variance"

    @property
    def headline(self) -> Row | None:
        return next((row for row in (self.white, self.linear) if row.statistic), None)

    @property
    def is_only_arch(self) -> bool:
        return bool(self.sheet.rejects(*self.arch)) and not self.sheet.rejects(*self.on_regressors)

    def _arch(self) -> Statistic:
        return specification.arch(self.subject.fit.resid, self.subject.times, 1, "lm")[0]

    def _short_white(self, z: Floats) -> Statistic:
        """The square of the fit stands in for the products. Weighting is undone in Z."""
        subject = self.subject
        z = z if subject.instruments else subject.x
        z = np.column_stack([z, subject.fitted])
        return White(z, products=False).test(subject.fit.resid)[0]

    def _add(self, name: Phrase, make: Callable[[], OnResiduals]) -> Row:
        subject = self.subject
        row = self.sheet.add(name, lambda: make()(subject.fit.resid))
        if row.statistic and self.boot:
            design = None if subject.instruments else subject.design
            level = bootstrap(subject.session, make(), subject.fit.resid, design, self.boot)
            assert level is not None
            is_at_floor = level[0] < 1.5 / (self.boot + 1)
            row.sharpest = min(row.p_value, level[0]) if is_at_floor else level[0]
            row.p_value = level[0]
        return row

    def _jarque_bera(self) -> Statistic:
        if self.subject.rows < 4:
            raise EstimationError("too few observations")
        return moments(self.subject.fit.resid).jarque_bera

    def _goldfeld_quandt(self) -> None:
        subject = self.subject
        is_abnormal = self.sheet.add(("Jarque-Bera",), self._jarque_bera).p_value < LEVEL
        for position in subject.varying:
            key, name = subject.x[:, position], ("Goldfeld-Quandt", subject.latest.labels[position])
            if subject.instruments:
                self.sheet.refuse(name, ("needs ols",))
            elif len(np.unique(key)) == 2:
                self.sheet.refuse(name, ("dummy",))
            else:
                row = self._add(name, partial(_sorted_by, subject.design.x, key))
                if row.statistic and is_abnormal and not self.boot:
                    row.invalid = ("needs normality",)


def _is_too_wide(white: White, z: Floats) -> bool:
    """Finding hundreds of redundant terms takes minutes, for a test with no power."""
    count = len(white.terms)
    if count <= _MANY_TERMS:
        return False
    return count > len(z) or sum(len(np.unique(column)) == 2 for column in z.T) > _MANY_DUMMIES


def _sorted_by(x: Floats, key: Floats) -> OnResiduals:
    return GoldfeldQuandt(x, key).test
