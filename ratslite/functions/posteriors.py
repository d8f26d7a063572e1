"""Steps of a Gibbs sampler for regressions. A cross-moment matrix has the regressors first."""

import numpy as np

from ratslite.compiler.signatures import ArgumentError, Matrix, Numbers, Symmetric, Vector, function
from ratslite.functions.checks import complete, conformable, square
from ratslite.session.session import Session

_LOST_IN_ROUNDING = 1e-14


def _factor(precision: Matrix) -> Matrix:
    refusal = ArgumentError("the posterior precision is not positive definite")
    try:
        factor = np.linalg.cholesky(square(precision))
    except np.linalg.LinAlgError:
        raise refusal from None
    if (np.diag(factor) ** 2 < _LOST_IN_ROUNDING * np.diag(precision)).any():
        raise refusal
    return factor


@function("%ranmvposthb", draws=True)
def ranmvposthb(session: Session, precision: Matrix, weighted_mean: Vector) -> Vector:
    """A Normal draw with covariance inv(precision) and mean inv(precision)*weighted_mean."""
    conformable(len(precision), len(complete(weighted_mean)))
    factor = _factor(precision)
    shocks = session.random.standard_normal(len(factor))
    return np.linalg.solve(factor.T, np.linalg.solve(factor, weighted_mean) + shocks)


@function("%ranmvpost", draws=True)
def ranmvpost(
    session: Session, precision1: Matrix, mean1: Vector, precision2: Matrix, mean2: Vector
) -> Vector:
    """A draw from the posterior that combines two Normals, each given by precision and mean."""
    conformable(len(mean1), len(mean2), *precision1.shape, *precision2.shape)
    weighted_mean = precision1 @ mean1 + precision2 @ mean2
    return ranmvposthb.single(session, precision1 + precision2, weighted_mean)


@function("%ranmvpostcmom", draws=True)
def ranmvpostcmom(
    session: Session, cmom: Matrix, precision: float, prior_precision: Matrix, prior_mean: Vector
) -> Vector:
    """A posterior draw of a regression's coefficients. cmom has the dependent variable last,
    and precision is 1 over the error variance."""
    conformable(len(prior_mean), len(square(cmom)) - 1, *prior_precision.shape)
    if not precision >= 0:
        raise ArgumentError("the precision of the errors must be 0 or more")
    moments = precision * cmom
    weighted_mean = moments[:-1, -1] + prior_precision @ prior_mean
    return ranmvposthb.single(session, moments[:-1, :-1] + prior_precision, weighted_mean)


@function("%ranmvkroncmom", draws=True)
def ranmvkroncmom(
    session: Session, cmom: Matrix, precision: Matrix, prior_precision: Matrix, prior_mean: Numbers
) -> Matrix:
    """A posterior draw of a system's coefficients, a column per equation. precision is the
    inverse of the errors' covariance, and the prior is for the columns stacked."""
    count = len(square(cmom)) - len(square(precision))
    conformable(count * len(precision), prior_mean.size, *prior_precision.shape)
    from_data = (cmom[:count, count:] @ precision).ravel("F")
    weighted_mean = from_data + prior_precision @ prior_mean.ravel("F")
    combined = np.kron(precision, cmom[:count, :count]) + prior_precision
    draw: Vector = ranmvposthb.single(session, combined, weighted_mean)
    return draw.reshape((count, -1), order="F")


@function("%sigmacmom")
def sigmacmom(cmom: Matrix, coefficients: Matrix) -> Symmetric:
    """The residuals' sums of squares and products, for a column of coefficients per equation.
    cmom has the dependent variables last."""
    conformable(sum(coefficients.shape), *cmom.shape)
    weights = np.vstack([-coefficients, np.eye(coefficients.shape[1])])
    return weights.T @ cmom @ weights


@function("%rsscmom")
def rsscmom(cmom: Matrix, coefficients: Vector) -> float:
    """The sum of squared residuals at these coefficients. cmom has the dependent variable last."""
    return float(sigmacmom.single(cmom, coefficients[:, None])[0, 0])
