"""Univariate GARCH models.

    h = C + sum A u² + sum B h + sum D u² [u < 0]                        (plain and asymmetric)
    log h = C + sum A |u|/sqrt(h) + sum B log h + sum D u/sqrt(h)        (exponential)

The mean may hold h and its lags, and lags of u. Before the sample, u is zero in the mean, and
u² and h both equal the least-squares residual variance of the mean's other regressors.
"""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy.signal import lfilter
from scipy.special import gammaln, poch

from ratslite.base.array_types import Array, Floats
from ratslite.base.lazy import lazy
from ratslite.errors import EstimationError
from ratslite.stats.covariance import Robust
from ratslite.stats.iterative.search import Search
from ratslite.stats.least_squares import Design, is_rounding_noise
from ratslite.stats.optimize import Optimum, maximize

# Sums of the A and of the B weights to start from.
_GARCH_GUESSES = ((0.1, 0.8), (0.03, 0.96), (0.2, 0.3), (0.001, 0.9))
_ARCH_GUESSES = ((0.3, 0.0), (0.05, 0.0), (0.8, 0.0))
NORMAL_SHAPE = 1e4  # degrees of freedom beyond which a t is taken to change no more


def _lag_labels(name: str, count: int) -> list[str]:
    return [name] if count == 1 else [f"{name}{{{lag}}}" for lag in range(1, count + 1)]


@dataclass(frozen=True, eq=False)
class GarchModel:
    """The coefficients are in the order of `_sizes`. Integration fixes some; the rest are free."""

    y: Floats
    x: Floats  # the mean's regressors
    z: Floats  # the variance's
    p: int
    q: int
    asymmetric: bool = False
    exponential: bool = False
    variance_lags: tuple[int, ...] = ()  # of h in the mean
    error_lags: tuple[int, ...] = ()  # of u in the mean
    distribution: str = "normal"
    shape: float | None = None
    integrated: str = "none"

    @lazy
    def _least_squares(self) -> tuple[Floats, float]:
        beta, resid = Design(self.x).solve(self.y)
        if is_rounding_noise(resid, self.y):
            raise EstimationError("the mean model fits perfectly, so there is no variance to model")
        return beta, float(resid @ resid / len(resid))

    @lazy
    def _sizes(self) -> dict[str, int]:
        return {
            "x": self.x.shape[1],
            "h": len(self.variance_lags),
            "u": len(self.error_lags),
            "C": 1,
            "A": self.q,
            "B": self.p,
            "D": self.q * self.asymmetric,
            "z": self.z.shape[1],
            "Shape": int(self.distribution != "normal" and self.shape is None),
        }

    @lazy
    def _places(self) -> dict[str, slice]:
        ends = np.cumsum(list(self._sizes.values())).tolist()
        sizes = zip(self._sizes.items(), ends, strict=True)
        return {name: slice(end - size, end) for (name, size), end in sizes}

    @lazy
    def _closing(self) -> int:
        """The weight that integration makes up from the others."""
        return self._places["B" if self.p else "A"].stop - 1

    @lazy
    def is_free(self) -> Array:
        free = np.full(sum(self._sizes.values()), True)
        free[self._places["x"].start + np.array(Design(self.x).dropped, dtype=int)] = False
        free[self._places["C"]] = self.integrated != "nodrift"
        free[self._closing] = self.integrated == "none"
        return free

    @lazy
    def _expansion(self) -> tuple[Floats, Floats]:
        """The coefficients are an offset plus a matrix times the free ones."""
        count = len(self.is_free)
        offset, matrix = np.zeros(count), np.eye(count)
        if self.integrated != "none":
            offset[self._closing] = 1.0
            shares = {"B": 1.0} if self.exponential else {"A": 1.0, "B": 1.0, "D": 0.5}
            for name, share in shares.items():
                matrix[self._closing, self._places[name]] = -share
        return offset, matrix[:, self.is_free]

    def expanded(self, free: Floats) -> Floats:
        offset, matrix = self._expansion
        return offset + matrix @ free

    def labels(self, name: str) -> list[str]:
        return _lag_labels(name, self._sizes[name])

    def free_labels(self, name: str) -> list[str]:
        return _lag_labels(name, int(self.is_free[self._places[name]].sum()))

    def _guess(self, a: float, b: float) -> Floats:
        beta, variance = self._least_squares
        c = (1 - a - b) * variance
        if self.exponential:
            b = b if self.integrated == "none" else 1.0
            c = (1 - b) * math.log(variance) - a * 0.8
        elif self.integrated != "none":
            a, b, c = (a, 1 - a, a * variance / 10) if self.p else (1.0, 0.0, c)
        shape = 8.0 if self.distribution == "t" else 1.0
        guesses = {"C": c, "A": a / self.q, "B": b / max(self.p, 1), "Shape": shape}
        coefficients = np.zeros(len(self.is_free))
        coefficients[self._places["x"]] = beta
        for name, guess in guesses.items():
            coefficients[self._places[name]] = guess
        return self.expanded(coefficients[self.is_free])

    def guesses(self) -> list[Floats]:
        """Starting values, the likeliest first."""

        def misfit(coefficients: Floats) -> float:
            return float(np.nan_to_num(-self.terms(coefficients).sum(), nan=np.inf))

        sums = _GARCH_GUESSES if self.p else _ARCH_GUESSES
        first, *rest = sorted((self._guess(a, b) for a, b in sums), key=misfit)
        if self.p > 1:
            rest.append(first.copy())
            weights = rest[-1][self._places["B"]]
            weights[:] = np.append(np.zeros(self.p - 1), weights.sum())
        return [first, *(guess for guess in rest if np.isfinite(self.terms(guess)).all())]

    def estimate(self, starts: list[Floats], search: Search, robust: Robust | None) -> Optimum:
        """Later starts are tried while the result is in doubt, and the best is kept."""
        best = self._from(starts[0], search, robust)
        if search.only_evaluates or search.method == "simplex":
            return best
        for start in starts[1:]:
            if best.converged and self._is_well_determined(best):
                break
            found = self._from(start, search, robust)
            if found.converged and (not best.converged or found.value > best.value + 1e-6):
                best = found
        return best

    def _from(self, start: Floats, search: Search, robust: Robust | None) -> Optimum:
        free = start[self.is_free]
        found = maximize(lambda free: self.terms(self.expanded(free)), free, search, robust)
        coefficients = self.expanded(found.beta)
        matrix = self._expansion[1]
        if found.how is not None and self.looks_normal(coefficients):
            # The likelihood has no peak in the shape, so the rest are estimated with it held.
            held = replace(self, shape=NORMAL_SHAPE)._from(coefficients[:-1], search, robust)
            assert held.how is not None
            how = held.how._replace(iterations=found.how.iterations + held.how.iterations)
            covariance = np.pad(held.covariance, (0, 1))
            return Optimum(np.append(held.beta, NORMAL_SHAPE), covariance, held.value, how)
        return found._replace(beta=coefficients, covariance=matrix @ found.covariance @ matrix.T)

    def _is_well_determined(self, found: Optimum) -> bool:
        """Where no news or some lag of h is insignificant, the likelihood may have other peaks."""
        margins = found.beta - 2 * np.sqrt(np.abs(np.diag(found.covariance)))
        news = np.append(margins[self._places["A"]], margins[self._places["D"]])
        return not self.p or bool(news.max() > 0 and margins[self._places["B"]].min() > 0)

    def looks_normal(self, coefficients: Floats) -> bool:
        """Whether the t's degrees of freedom have run off towards infinity."""
        is_estimated = self.distribution == "t" and self.shape is None
        return is_estimated and bool(coefficients[-1] > NORMAL_SHAPE / 2)

    def has_negative_weight(self, coefficients: Floats) -> bool:
        """The variance can then be driven to zero at one entry, where the likelihood has no top."""
        weights = coefficients[self._places["A"].start : self._places["B"].stop]
        return not self.exponential and bool((weights < 0).any())

    def filtered(self, coefficients: Floats) -> tuple[Floats, Floats]:
        """The residuals and their variances."""
        parts = {name: coefficients[place] for name, place in self._places.items()}
        resid, before = self.y - self.x @ parts["x"], self._least_squares[1]
        drive = parts["C"] + self.z @ parts["z"]
        if self.variance_lags:
            return self._step_by_step(parts, resid.tolist(), drive.tolist(), self.error_lags)
        if self.error_lags:
            moving = np.bincount([0, *self.error_lags], [1.0, *parts["u"]])
            resid = lfilter([1.0], moving, resid)
        if self.exponential:
            return self._step_by_step(parts, resid.tolist(), drive.tolist(), ())
        squares = resid * resid
        for weights, news, earlier in (
            (parts["A"], squares, before),
            (parts["D"], squares * (resid < 0), before / 2),
        ):
            if len(weights):
                drive += np.convolve(
                    np.append([earlier] * len(weights), news[:-1]), weights, "valid"
                )
        if not self.p:
            return resid, drive
        carried = before * np.cumsum(parts["B"][::-1])[::-1]
        return resid, lfilter([1.0], np.append(1.0, -parts["B"]), drive, zi=carried)[0]

    def _step_by_step(
        self,
        parts: dict[str, Floats],
        errors: list[float],
        drive: list[float],
        error_lags: tuple[int, ...],
    ) -> tuple[Floats, Floats]:
        before, exponential = self._least_squares[1], self.exponential
        depth = max(self.p, self.q, *self.variance_lags, *error_lags)
        earlier = (1.0, math.log(before), 0.0) if exponential else (before, before, before / 2)
        sizes, levels, signs, variances, resid = ([v] * depth for v in (*earlier, before, 0.0))
        variance_taps = [
            (history, -lag, weight)
            for history, name in ((sizes, "A"), (levels, "B"), (signs, "D"))
            for lag, weight in enumerate(parts[name].tolist(), 1)
        ]
        # The current variance is in its list by the time the mean reads it; the error is not.
        mean_taps = [
            (history, -lag - ahead, weight)
            for history, name, lags, ahead in (
                (variances, "h", self.variance_lags, 1),
                (resid, "u", error_lags, 0),
            )
            for lag, weight in zip(lags, parts[name].tolist(), strict=False)
        ]
        for u, level in zip(errors, drive, strict=True):
            for history, lag, weight in variance_taps:
                level += weight * history[lag]
            if not (abs(level) < 600 if exponential else 0 < level < 1e150):
                break
            variances.append(h := math.exp(level) if exponential else level)
            for history, lag, weight in mean_taps:
                u -= weight * history[lag]
            news = u / math.sqrt(h) if exponential else u * u
            resid.append(u)
            levels.append(level)
            sizes.append(abs(news))
            signs.append(news if exponential or u < 0 else 0.0)
        unreached = [math.nan] * (len(errors) + depth - len(resid))
        return np.array(resid[depth:] + unreached), np.array(variances[depth:] + unreached)

    def terms(self, coefficients: Floats) -> Floats:
        """Each row's log likelihood. The t and the GED are scaled to have variance h."""
        resid, variances = self.filtered(coefficients)
        squares = resid * resid / variances
        shape = self.shape or coefficients[-1]
        density: Floats
        if self.distribution == "t":
            shape = min(shape, NORMAL_SHAPE)
            # The ratio of gamma functions keeps its digits when the shape is large; logs do not.
            constant = np.log(poch(shape / 2, 0.5)) - np.log(np.pi * (shape - 2)) / 2
            density = constant - (shape + 1) / 2 * np.log1p(squares / (shape - 2))
        elif self.distribution == "ged":
            # RATS's shape is 1 for the Normal, and larger for fatter tails.
            spread = gammaln(shape / 2) - gammaln(3 * shape / 2)
            density = (
                -((squares / np.exp(spread)) ** (1 / shape))
                - np.log(shape)
                - gammaln(shape / 2)
                - spread / 2
            )
        else:
            density = -(np.log(2 * np.pi) + squares) / 2
        return density - np.log(variances) / 2
