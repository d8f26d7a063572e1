"""Moments of one series, with RATS's small-sample corrections."""

import math
from dataclasses import dataclass

import numpy as np

from ratslite.base.array_types import Floats
from ratslite.stats.distributions import Statistic, ratio
from ratslite.stats.least_squares import row_blocks


@dataclass(frozen=True)
class Moments:
    nobs: int
    mean: float
    variance: float
    skewness: float
    kurtosis: float  # in excess of the Normal's

    @property
    def mean_error(self) -> float:
        return math.sqrt(self.variance / self.nobs)

    @property
    def mean_test(self) -> Statistic:
        return Statistic(ratio(self.mean, self.mean_error), "t", (self.nobs - 1,))

    @property
    def skewness_test(self) -> Statistic:
        n = self.nobs
        return Statistic(self.skewness * math.sqrt((n - 1) * (n - 2) / (6 * n)), "Normal")

    @property
    def kurtosis_test(self) -> Statistic:
        n = self.nobs
        scale = math.sqrt(max((n - 1) * (n - 2) * (n - 3), 0) / (24 * n * (n + 1)))
        return Statistic(self.kurtosis * scale, "Normal")

    @property
    def jarque_bera(self) -> Statistic:
        value = self.nobs * (self.skewness**2 / 6 + self.kurtosis**2 / 24)
        return Statistic(value, "Chi-Squared", (2,))


def moments(values: Floats, weights: Floats | None = None) -> Moments:
    n = len(values)
    shares = None if weights is None else weights / weights.mean()
    # Rounding would give a constant series a mean just off its value, and so a variance.
    if values.item(0) == values.item(-1) and values.min() == values.max():
        mean = float(values[0])
    elif shares is None:
        mean = float(np.add.reduce(values)) / n
    else:
        mean = float(np.average(values, weights=shares))
    m2 = m3 = m4 = 0.0
    for rows in row_blocks(n):
        deviations = values[rows] - mean
        squares = deviations * deviations
        weighted = squares if shares is None else squares * shares[rows]
        m2 += float(np.add.reduce(weighted))
        m3 += float(weighted.dot(deviations))
        m4 += float(weighted.dot(squares))
    m2, m3, m4 = m2 / n, m3 / n, m4 / n
    variance = ratio(n * m2, n - 1)
    skewness = ratio(n * n * m3, (n - 1) * (n - 2) * variance * math.sqrt(variance))
    fourth = n * n * ((n + 1) * m4 - 3 * (n - 1) * m2 * m2)
    kurtosis = ratio(fourth, (n - 1) * (n - 2) * (n - 3) * variance * variance)
    return Moments(n, mean, variance, skewness, kurtosis)


def information_criteria(logl: float, nobs: int, parameters: int) -> dict[str, float]:
    """AIC, Schwarz, Hannan-Quinn and log FPE, each divided by the number of observations."""
    penalties = {
        "aic": 2.0 * parameters,
        "sbc": parameters * math.log(nobs),
        "hqcrit": 2 * parameters * float(np.log(np.log(nobs))),
        "logfpe": nobs * float(np.log(ratio(nobs + parameters, nobs - parameters))),
    }
    return {name: (penalty - 2 * logl) / nobs for name, penalty in penalties.items()}
