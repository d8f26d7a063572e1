"""Asks the questions in an order in which each can allow for the answers before it."""

from dataclasses import replace

import numpy as np

from ratslite.api import Estimation, Session
from ratslite.stats.distributions import special
from ratslite.stats.specification.influence import cooks_distances

from . import form, independence, instruments, stationarity
from .advice import Findings, advise, errors_needed
from .errors import Menu
from .recipe import Recipe
from .sheet import Row, Sheet
from .subject import Subject
from .variance import Variance

FEWEST_ROWS, FEWEST_DEGREES = 20, 10
_MOST_INFLUENTIAL = 3


class Checkup:
    """Without `is_shown`, the tests that decide nothing are left out."""

    def __init__(self, session: Session, latest: Estimation, boot: int, is_shown: bool) -> None:
        self.subject = subject = Subject(session, latest)
        self.recipe = Recipe.of(session, latest)
        surplus = subject.fit.surplus_instruments
        self.sheet = sheet = Sheet(2 + independence.applies(subject) + bool(surplus))
        self.variance = Variance(subject, sheet, boot, is_shown)
        if is_shown:
            independence.add_course_tests(subject, sheet)
        self.dependence = independence.examine(subject, sheet)
        self.menu = Menu(subject, self.recipe, len(self.dependence.autoregression))
        self.found = self._on_errors()
        self.influential: list[int] = []
        if self.found.is_too_small:
            self.roots = stationarity.Stationarity()
            self.form = form.Form()
            for row in sheet.rows:
                row.decides = ""
        else:
            self._on_estimates(is_shown)
        self.advice = advise(self.found, self.menu.users_fall_short())

    def _on_errors(self) -> Findings:
        subject = self.subject
        found = Findings(
            is_too_small=subject.rows < FEWEST_ROWS or subject.estimates.ndf < FEWEST_DEGREES,
            is_serial=self.dependence.is_serial,
            is_grouped=self.dependence.is_grouped,
            shares_periods=self.dependence.shares_periods,
            has_own_lag=self.dependence.reaches_own_lag,
            individuals=subject.individuals,
            surplus_instruments=subject.fit.surplus_instruments,
            estimator=subject.estimator,
            chosen=self.menu.users.kind,
            clusters_hold_neighbours=self.menu.clusters_hold_neighbours,
        )
        if found.is_dependent or found.shares_periods:  # then the variance tests reject too often
            return found
        self.variance.decide()
        is_heteroskedastic = self.sheet.verdict("variance")
        return replace(
            found, is_heteroskedastic=is_heteroskedastic, has_arch=self.variance.is_only_arch
        )

    def _on_estimates(self, is_shown: bool) -> None:
        subject, sheet, found = self.subject, self.sheet, self.found
        self.roots = stationarity.examine(subject, sheet)
        self.form = form.Form()
        robust = self.menu.preferring_users(errors_needed(found)).robust
        if is_shown:
            form.add_course_tests(subject, sheet)
        needs_leads = self.roots.roots == "cointegrated" and not self.roots.has_leads_and_lags
        is_biased = self.roots.roots == "spurious" or found.has_own_lag or found.shares_periods
        if not (needs_leads or is_biased):  # these would pass for a wrong form
            clusters = robust.clusters if robust else None
            omissions = form.Omissions(subject, self.dependence.autoregression, clusters)
            self.form = form.examine(subject, sheet, omissions, self.roots.may_lack_trend)
        misbehave = found.is_dependent or bool(found.is_heteroskedastic)
        self.found = replace(
            found,
            roots=self.roots.roots,
            has_leads_and_lags=self.roots.has_leads_and_lags,
            is_misshapen=self.form.is_misshapen,
            **instruments.examine(subject, sheet, robust, misbehave)._asdict(),
        )
        if is_shown and not subject.instruments:
            self._influence()

    def _influence(self) -> None:
        """Cook's rule: without the row, the estimates would leave their 50% confidence region."""
        subject = self.subject
        distances = cooks_distances(subject.design, subject.fit.resid)
        bound = float(special().fdtri(subject.fit.rank, subject.fit.ndf, 0.5))
        worst = np.argsort(-distances)[:_MOST_INFLUENTIAL]
        self.influential = subject.sample.entries[worst[distances[worst] > bound]].tolist()
        label = subject.calendar.label(int(subject.sample.entries[worst[0]]))
        self.sheet.rows.append(
            Row(("Cook", label), float(distances[worst[0]]), bound=bound, decides="influence")
        )
