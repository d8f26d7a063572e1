"""Estimates an ARMA model, whose likelihood may have several peaks.

The search is over the ARMA parameters alone, with the regression solved at each point. Searched
for with the rest, the mean runs off to infinity as an autoregressive root nears one.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ratslite.base.array_types import Floats
from ratslite.errors import EstimationError
from ratslite.stats.arma.model import ArmaModel
from ratslite.stats.arma.process import ROOT_MARGIN
from ratslite.stats.fit import Convergence, Fit, require_rows
from ratslite.stats.iterative.search import Search
from ratslite.stats.least_squares import Design
from ratslite.stats.optimize import gauss_newton, least_squares

_MOST_GAPS_TO_EXPLORE = 100  # with more, one start is all that there is time for
_ROUGH_ITERATIONS = 30
_FINE_ITERATIONS = 10


class _Trial(NamedTuple):
    rss: float
    shape: Floats
    iterations: int


class _Peak(NamedTuple):
    shape: Floats
    rss: float
    is_explosive: bool  # in its moving average
    how: Convergence

    @property
    def is_sound(self) -> bool:
        return self.how.converged and not self.is_explosive


def _rank(peak: _Peak) -> tuple[bool, bool, float]:
    return not peak.how.converged, peak.is_explosive, peak.rss


def _lags(values: Floats, lags: list[int]) -> Floats:
    """A column for each lag, with zeros before the start."""
    columns = [np.append(np.zeros(lag), values)[: len(values)] for lag in lags]
    return np.array(columns).reshape(len(lags), len(values)).T


class _Explorer:
    def __init__(self, model: ArmaModel, search: Search) -> None:
        self.model, self.orders, self.search = model, model.orders, search

    def _guesses(self) -> list[Floats]:
        """Small values; Hannan and Rissanen's regression on past errors; the conditional fit."""
        orders, count = self.orders, len(self.orders.labels)
        guesses = [np.full(count, 0.1 / count)]
        if not (self.model.exact or orders.ma or orders.sma):
            return guesses
        errors = np.zeros(len(self.model.w))
        errors[self.model.known] = Design(self.model.x[self.model.known]).solve(
            self.model.w[self.model.known]
        )[1]
        own, moving = orders.ar + orders.sar, orders.ma + orders.sma
        longest = min(max(2 * max(own + moving), 10), 60, len(errors) // 4)
        if moving and longest:
            shocks = Design(_lags(errors, list(range(1, longest + 1)))).solve(errors)[1]
            past = np.hstack([_lags(errors, own), _lags(shocks, moving)])
            guesses.append(orders.damped(Design(past).solve(errors)[0]))
        if self.model.exact and len(self.model.w) > orders.reach + self.model.x.shape[1] + count:
            w = np.where(self.model.known, self.model.w, 0.0)
            x = np.where(self.model.known[:, None], self.model.x, 0.0)
            conditional = _Explorer(ArmaModel(w, x, orders, exact=False), self.search)._trial(
                guesses[0]
            )
            guesses.append(orders.damped(conditional.shape))
        return guesses

    def _ridge_guesses(self) -> list[Floats]:
        """Roots that nearly cancel lie on a ridge, which may have a peak towards each end."""
        orders = self.orders
        if not (orders.ar and orders.ma):
            return []
        guess = np.zeros(len(orders.labels))
        guess[0], guess[len(orders.ar + orders.sar)] = 0.9, -0.8
        return [guess, -guess]

    def _trial(self, shape: Floats) -> _Trial:
        """A rough search. Conditional sums mean little where the errors' recursion explodes."""

        def residuals(shape: Floats) -> Floats:
            resid = self.model.profile(shape)
            return resid * np.nan if not self.model.exact and self._is_explosive(shape) else resid

        done = 0
        if np.isfinite(residuals(shape)).all():
            rough = replace(
                self.search, iterations=min(self.search.iterations // 2, _ROUGH_ITERATIONS)
            )
            steps = np.full(len(shape), 1e-7)
            shape, done = gauss_newton(residuals, shape, rough, rough_steps=steps)
        shape = self.orders.reflected(shape) if self.model.exact else shape
        return _Trial(self.model.rss(shape), shape, done)

    def _trials(self, guesses: list[Floats]) -> list[_Trial]:
        """Rough searches from each guess, best first."""
        guesses = [guess for guess in guesses if np.isfinite(self.model.profile(guess)).all()]
        if (~self.model.known).sum() > _MOST_GAPS_TO_EXPLORE:
            guesses = sorted(guesses, key=self.model.rss)[:1]
        return sorted((self._trial(guess) for guess in guesses), key=lambda one: one.rss)

    def _is_computable(self, shape: Floats) -> bool:
        """Not if the errors' recursion explodes, or the mean is so large that digits are lost."""
        most_growth = np.expm1(-np.log(1e3) / len(self.model.w))
        if not (self.model.exact or self.orders.is_invertible(shape, most_growth)):
            return False
        beta, resid = self.model.regression(shape)
        error = np.linalg.norm(self.model.scaled(np.append(beta, shape)) - resid)
        size = np.linalg.norm(self.model.w[self.model.known])
        return bool(error <= 1e-4 * np.linalg.norm(resid) + 1e-10 * size)

    def _finished(self, trial: _Trial) -> _Peak:
        rest = replace(self.search, iterations=max(self.search.iterations - trial.iterations, 1))
        shape, _, how = least_squares(self.model.profile, trial.shape, rest, _FINE_ITERATIONS)
        assert how is not None
        shape = self.orders.reflected(shape) if self.model.exact else shape
        how = how._replace(
            converged=how.converged and self._is_computable(shape),
            iterations=trial.iterations + how.iterations,
        )
        if not how.converged and self._is_explosive(shape):
            shape = trial.shape  # the edge of the invertible models is a more useful place to stop
        return _Peak(shape, self.model.rss(shape), self._is_explosive(shape), how)

    def _is_explosive(self, shape: Floats) -> bool:
        return not self.orders.is_invertible(shape, -ROOT_MARGIN)

    def _peaks(self, trials: list[_Trial]) -> list[_Peak]:
        """Finish the trials in turn, until one gives a sound model."""
        peaks = []
        for trial in trials:
            peaks.append(self._finished(trial))
            if peaks[-1].is_sound:
                break
        return peaks

    def best_peak(self, start: Floats | None) -> _Peak:
        guesses = self._guesses() if start is None else [start]
        peaks = self._peaks(self._trials(guesses))
        if not peaks:
            raise EstimationError("the model cannot be evaluated at its starting values")
        best = min(peaks, key=_rank)
        if start is not None:
            return best
        if not best.is_sound or self.orders.nearly_cancel(best.shape):
            trials = self._trials(self._ridge_guesses())
            if best.is_sound:
                # The ridge often ends in a spurious peak at a unit root, which is no rival.
                trials = [trial for trial in trials if self.orders.is_invertible(trial.shape, 0.01)]
            best = self._improved(best, trials)
        if self.model.exact and not self.orders.nearly_cancel(best.shape):
            # The exact likelihood is level at a unit root, and may have a second peak there.
            trials = self._trials(self.orders.unit_root_rivals(best.shape))
            best = self._improved(best, trials)
        return best

    def _improved(self, best: _Peak, trials: list[_Trial]) -> _Peak:
        hopeful = [trial for trial in trials if trial.rss < best.rss or not best.is_sound]
        return min([best, *self._peaks(hopeful)], key=_rank)


def estimate(model: ArmaModel, y: Floats, search: Search, start: Floats | None = None) -> Fit:
    """`y` is the undifferenced series in the rows used, which R² refers to."""
    regressors = model.x.shape[1]
    count = len(model.orders.labels)
    require_rows(len(y), regressors + count, "the model")
    if start is not None and not np.isfinite(model.scaled(start)).all():
        raise EstimationError("the model cannot be evaluated at its starting values")
    if start is not None and search.only_evaluates:
        return model.fit_at(start, y, None)
    shape, how = np.full(count, 0.1 / max(count, 1)), None
    if count and not search.only_evaluates:
        peak = _Explorer(model, search).best_peak(None if start is None else start[regressors:])
        shape, how = peak.shape, peak.how
    elif regressors and not search.only_evaluates:
        how = Convergence(True, 1, 0.0, search.tolerance)
    return model.fit_at(np.append(model.regression(shape)[0], shape), y, how)
