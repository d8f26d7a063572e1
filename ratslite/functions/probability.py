"""Special functions, densities, significance levels and critical values."""

import math
from functools import lru_cache
from typing import Any

import numpy as np
from scipy import special

from ratslite.compiler.operators import finite
from ratslite.compiler.signatures import Value, Vector, function, real_function
from ratslite.functions.checks import conformable
from ratslite.stats import distributions
from ratslite.stats.distributions import concentrated_logl
from ratslite.stats.distributions.normal import bivariate_cdf
from ratslite.values.conversion import as_matrix, as_vector
from ratslite.values.series import NA

_LOG_2PI = math.log(2 * math.pi)
_NUMBER = (float, int)
_SHARES_TOLERANCE = 1e-8


def _log_gamma_ratio(a: Any, step: float) -> Any:
    """log Γ(a+step) - log Γ(a). The plain difference loses every digit when a is large."""
    return special.gammaln(step) - special.betaln(a, step)


def _log_t(x: Any, df: Any) -> Any:
    return (
        _log_gamma_ratio(df / 2, 0.5) - np.log(np.pi * df) / 2 - (df + 1) / 2 * np.log1p(x * x / df)
    )


def _t_quantile(p: Any, df: Any) -> Any:
    return np.where((p > 0) & (p < 1), special.stdtrit(df, p), NA)


def _log_gamma(x: Any, shape: Any, scale: Any) -> Any:
    kernel = special.xlogy(shape - 1, x) - np.divide(x, scale)
    value = kernel - special.gammaln(shape) - shape * np.log(scale)
    return np.where((x >= 0) & (shape > 0), value, NA)


def _log_beta(x: Any, a: Any, b: Any) -> Any:
    value = special.xlogy(a - 1, x) + special.xlog1py(b - 1, -x) - special.betaln(a, b)
    return np.where((x >= 0) & (x <= 1) & (a > 0) & (b > 0), value, NA)


def _f_critical(p: Any, df1: Any, df2: Any) -> Any:
    return (1 / special.betaincinv(df2 / 2, df1 / 2, p) - 1) * df2 / df1


FUNCTIONS = (
    real_function("%lngamma(x)", "The log of the gamma function.", special.gammaln),
    real_function("%gamma(x)", "The gamma function.", special.gamma),
    real_function("%digamma(x)", "The derivative of %lngamma.", special.digamma),
    real_function("%trigamma(x)", "The derivative of %digamma.", lambda x: special.polygamma(1, x)),
    real_function("%factorial(n)", "n!", lambda n: special.gamma(n + 1)),
    real_function("%binomial(n,k)", "The binomial coefficient.", special.binom),
    real_function("%cdf(x)", "The standard Normal distribution function.", special.ndtr),
    real_function("%logcdf(x)", "The log of %cdf.", special.log_ndtr),
    real_function(
        "%density(x)", "The standard Normal density.", lambda x: np.exp(-(_LOG_2PI + x * x) / 2)
    ),
    real_function("%invnormal(p)", "The standard Normal quantile.", special.ndtri),
    real_function(
        "%tcdf(x,df)", "Student's distribution function.", lambda x, df: special.stdtr(df, x)
    ),
    real_function("%tdensity(x,df)", "Student's density.", lambda x, df: np.exp(_log_t(x, df))),
    real_function("%invtcdf(p,df)", "Student's quantile: the inverse of %tcdf.", _t_quantile),
    real_function(
        "%bicdf(x,y,rho)",
        "P(X<=x, Y<=y) for two standard Normals with correlation rho.",
        bivariate_cdf,
    ),
    real_function(
        "%loggammadensity(x,shape,scale)",
        "The gamma log density, whose mean is shape*scale. NA where the density is 0.",
        _log_gamma,
    ),
    real_function(
        "%logbetadensity(x,a,b)", "The beta log density. NA where the density is 0.", _log_beta
    ),
    real_function("%ztest(z)", "The two-tailed Normal p-value.", distributions.normal_level),
    real_function("%ttest(t,df)", "The two-tailed t p-value.", distributions.t_level),
    real_function(
        "%chisqr(x,df)", "The upper-tail chi-squared p-value.", distributions.chi_squared_level
    ),
    real_function("%ftest(x,df1,df2)", "The upper-tail F p-value.", distributions.f_level),
    real_function(
        "%invttest(p,df)",
        "The two-tailed t critical value.",
        lambda p, df: -special.stdtrit(df, p / 2),
    ),
    real_function(
        "%invchisqr(p,df)", "The chi-squared critical value.", lambda p, df: special.chdtri(df, p)
    ),
    real_function("%invftest(p,df1,df2)", "The F critical value.", _f_critical),
)


def _log_normal(variance: Any, x: Any) -> Any:
    return finite(-(_LOG_2PI + np.log(variance) + np.divide(x * x, variance)) / 2)


def _standardised(variance: Any, x: Any) -> tuple[int, float, float]:
    """The size, log determinant and tr(x)*inv(variance)*x; NA unless positive definite."""
    covariance, vector = as_matrix(variance), as_vector(x)
    conformable(len(vector), *covariance.shape)
    try:
        factor = np.linalg.cholesky(covariance)
    except np.linalg.LinAlgError:
        return len(vector), NA, NA
    scaled = np.linalg.solve(factor, vector)
    return len(vector), float(2 * np.log(np.diag(factor)).sum()), float(scaled @ scaled)


@function("%logdensity", whole=_log_normal)
def logdensity(variance: Value, x: Value) -> float:
    """The Normal log density with mean 0. The variance may be a matrix, and x a vector."""
    if isinstance(variance, _NUMBER) and isinstance(x, _NUMBER):
        value = -(_LOG_2PI + math.log(variance) + x * x / variance) / 2 if variance > 0 else NA
        return value if value - value == 0 else NA
    size, logdet, distance = _standardised(variance, x)
    return -(size * _LOG_2PI + logdet + distance) / 2


@function("%logdensitydiag")
def logdensitydiag(variances: Vector, x: Vector) -> float:
    """The log density of independent Normals with mean 0 and these variances."""
    conformable(len(variances), len(x))
    return float(_log_normal(variances, x).sum())


def _log_scaled_t(size: int, logdet: Any, distance: Any, df: Any) -> Any:
    """Dividing by df-2, not df, makes the matrix the covariance and not the scale."""
    constant = _log_gamma_ratio(df / 2, size / 2)
    spread = size * np.log(np.pi * (df - 2)) + logdet
    return finite(constant - (spread + (df + size) * np.log1p(np.divide(distance, df - 2))) / 2)


def _log_single_t(variance: Any, x: Any, df: Any) -> Any:
    return _log_scaled_t(1, np.log(variance), np.divide(x * x, variance), df)


@lru_cache(maxsize=16)
def _t_constant(df: float) -> float:
    """A likelihood asks for the same one at every entry."""
    return float(_log_gamma_ratio(df / 2, 0.5))


@function("%logtdensity", whole=_log_single_t)
def logtdensity(variance: Value, x: Value, df: float) -> float:
    """The log density of a t with this variance, which may be a matrix, and x a vector."""
    if isinstance(variance, _NUMBER) and isinstance(x, _NUMBER):
        if not (variance > 0 and df > 2):
            return NA
        spread = math.log(math.pi * (df - 2)) + math.log(variance)
        tail = (df + 1) * math.log1p(x * x / variance / (df - 2))
        value = _t_constant(df) - (spread + tail) / 2
        return value if value - value == 0 else NA
    return float(_log_scaled_t(*_standardised(variance, x), df))


@function("%logdirichlet")
def logdirichlet(shares: Vector, counts: Vector) -> float:
    """The Dirichlet log density. NA unless the shares sum to 1 and the counts are above 0."""
    conformable(len(shares), len(counts))
    if not (abs(shares.sum() - 1) < _SHARES_TOLERANCE and shares.min() >= 0 and counts.min() > 0):
        return NA
    constant = special.gammaln(counts.sum()) - special.gammaln(counts).sum()
    return float(finite(constant + special.xlogy(counts - 1, shares).sum()))


@function("%logconcdensity")
def logconcdensity(sigma: Any, nobs: float) -> float:
    """The Normal log likelihood at its maximum, given the residuals' covariance matrix."""
    covariance = as_matrix(sigma)
    sign, logdet = np.linalg.slogdet(covariance)
    return concentrated_logl(nobs, float(logdet), len(covariance)) if sign > 0 else NA
