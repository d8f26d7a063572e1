"""Standard errors of each kind, fitted to the sample and to what the user chose."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ratslite.api import EstimationError, Floats
from ratslite.stats.covariance import Robust

from .advice import Errors
from .recipe import Recipe
from .subject import Subject

SMALL_SAMPLE = 250  # up to here Long and Ervin (2000) advise HC3
_HIGH_LEVERAGE = 0.2
_MANY_CLUSTERS = 50
_ROWS_TO_PREWHITEN = 8  # for each coefficient
_CLEARLY_LARGER = 1.15


class Choice(NamedTuple):
    """A covariance matrix, and the options that ask for it."""

    robust: Robust | None = None
    options: tuple[str, ...] = ()

    @property
    def kind(self) -> Errors:
        if self.robust is None:
            return "ordinary"
        return (
            "cluster" if self.robust.cluster_count else "hac" if self.robust.is_serial else "robust"
        )

    def with_hc(self, hc: int) -> "Choice":
        assert self.robust is not None
        others = (option for option in self.options if not option.startswith("hc="))
        return Choice(replace(self.robust, hc=hc), (*others, f"hc={hc}"))


def newey_west_lags(rows: int, order: int = 1) -> int:
    """Newey and West's (1994) rule, or more to span an autoregression of a higher order."""
    rule = max(1, int(4 * (rows / 100) ** (2 / 9)))
    return max(rule, min(3 * order, rows // 6)) if order > 1 else rule


class Menu:
    def __init__(self, subject: Subject, recipe: Recipe, order: int) -> None:
        self.subject, self.order = subject, order
        self.users = Choice(subject.errors, recipe.errors)
        clusters = subject.errors.clusters if subject.errors else None
        self.clusters_hold_neighbours = clusters is not None and self._hold_neighbours(clusters)

    def _hold_neighbours(self, clusters: Floats) -> bool:
        later = self.subject.pairs
        if not self.subject.has_neighbours:
            return True
        share = np.mean(clusters[later] == clusters[later - 1])
        return bool(share == 1 if self.subject.individuals > 1 else share >= 0.75)

    def suits(self, kind: Errors) -> bool:
        """Whether the user's errors are of this kind. A panel's clusters must hold individuals."""
        is_astray = (
            kind == "cluster" and self.subject.individuals and not self.clusters_hold_neighbours
        )
        return kind == self.users.kind and not is_astray

    def preferring_users(self, kind: Errors, added: int = 0) -> Choice:
        """`of`, but the user's errors stay as they are if they are of this kind."""
        return self.users if self.suits(kind) else self.of(kind, added)

    def of(self, kind: Errors, added: int = 0) -> Choice:
        """The user's choice if it is of this kind, strengthened for a small sample.

        `added` counts the regressors that a cure will add.
        """
        if kind == "ordinary":
            return Choice()
        if kind == "hac":
            return self._hac(added)
        choice = self._clustered() if kind == "cluster" else self._white()
        assert choice.robust is not None
        subject, count = self.subject, choice.robust.cluster_count
        is_small = subject.rows <= SMALL_SAMPLE or subject.leverage > _HIGH_LEVERAGE
        if subject.is_gmm or not (count < _MANY_CLUSTERS if count else is_small):
            return choice
        hc = 3 if count else subject.white().hc
        return choice if choice.robust.hc >= hc else choice.with_hc(hc)

    def _white(self) -> Choice:
        return self.users if self.users.kind == "robust" else Choice(Robust(), ("robusterrors",))

    def _clustered(self) -> Choice:
        if self.suits("cluster"):
            return self.users
        individual = self.subject.sample.individuals.astype(float)
        choice = Choice(Robust(clusters=individual), ("cluster=%indiv(t)",))
        return choice.with_hc(self._users_hc) if self._users_hc else choice

    @property
    def _users_hc(self) -> int:
        return self.users.robust.hc if self.users.robust else 0

    def _hac(self, added: int) -> Choice:
        subject, choice = self.subject, self.users
        if choice.kind != "hac":
            lags = newey_west_lags(subject.rows, self.order)
            robust = Robust(lags=lags, window="bartlett", times=subject.times)
            choice = Choice(robust, ("robusterrors", f"lags={lags}", "lwindow=neweywest"))
            choice = choice.with_hc(1) if self._users_hc == 1 else choice  # 2 and 3 take no lags
        assert choice.robust is not None
        scores = (subject.instruments or subject.design).rank + added
        if choice.robust.prewhiten or len(subject.pairs) < _ROWS_TO_PREWHITEN * scores:
            return choice
        return Choice(replace(choice.robust, prewhiten=True), (*choice.options, "prewhiten"))

    def users_fall_short(self) -> bool:
        """Whether the strengthened form of the user's errors is clearly larger for some slope."""
        subject, better = self.subject, self.of(self.users.kind)
        if better.options == self.users.options or subject.is_gmm:
            return False
        try:
            theirs, ours = (subject.standard_errors(one.robust) for one in (self.users, better))
        except EstimationError:
            return False
        slopes = subject.varying or [0]
        return bool((ours[slopes] > _CLEARLY_LARGER * theirs[slopes]).any())
