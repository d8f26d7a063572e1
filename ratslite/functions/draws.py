"""Random numbers, all from the session's one stream."""

from collections.abc import Callable
from typing import Annotated, Any

import numpy as np

from ratslite.compiler.operators import finite
from ratslite.compiler.signatures import (
    ArgumentError,
    Function,
    IntegerVector,
    Matrix,
    Symmetric,
    Vector,
    function,
)
from ratslite.errors import RatsError
from ratslite.functions.checks import complete
from ratslite.session.session import Session
from ratslite.stats.distributions.normal import truncated_quantile
from ratslite.values import types
from ratslite.values.conversion import check_size

Draws = Annotated[Any, types.REAL]


def _positive(parameter: Any) -> Any:
    if not (parameter > 0 if isinstance(parameter, float | int) else np.all(parameter > 0)):
        raise RatsError("the parameters of this distribution must be above zero")
    return parameter


def _draw(name: str, inline: str = "") -> Callable[[Callable[..., Any]], Function]:
    """One definition serves a single draw and, given their number, a whole array."""

    def declare(draw: Callable[..., Any]) -> Function:
        declared = function(name, whole=draw, draws=True, inline=inline)(draw)
        declared.parameters = declared.parameters[:-1]
        return declared

    return declare


@_draw("%ran", "({1}*{0}.random.standard_normal())")
def ran(session: Session, sd: float, count: Any = None) -> Draws:
    """A Normal draw with mean 0 and this standard deviation."""
    draws: Any = session.random.standard_normal(count)
    return draws if type(sd) is float and sd == 1.0 else sd * draws


@_draw("%uniform", "(({x}:={1})+({2}-{x})*{0}.random.random())")
def uniform(session: Session, low: float, high: float, count: Any = None) -> Draws:
    """A uniform draw."""
    draw: Any = session.random.random(count)
    return low + (high - low) * draw


@_draw("%rangamma")
def rangamma(session: Session, shape: float, count: Any = None) -> Draws:
    """A gamma draw with scale 1."""
    return session.random.standard_gamma(_positive(shape), count)


@_draw("%ranchisqr")
def ranchisqr(session: Session, df: float, count: Any = None) -> Draws:
    """A chi-squared draw."""
    return session.random.chisquare(_positive(df), count)


@_draw("%rant")
def rant(session: Session, df: float, count: Any = None) -> Draws:
    """A draw from Student's t."""
    return session.random.standard_t(_positive(df), count)


@_draw("%ranbeta")
def ranbeta(session: Session, a: float, b: float, count: Any = None) -> Draws:
    """A beta draw."""
    return session.random.beta(_positive(a), _positive(b), count)


@_draw("%rantruncate")
def rantruncate(
    session: Session, mean: float, sd: float, low: float, high: float, count: Any = None
) -> Draws:
    """A draw from the Normal with this mean and sd, cut to low..high. A bound of %NA is none."""
    if np.any(sd <= 0):
        raise RatsError("the standard deviation of %RANTRUNCATE must be above zero")
    if np.any(low >= high):
        raise RatsError("the lower bound of %RANTRUNCATE must be below the upper one")
    bottom = np.where(np.isnan(low), -np.inf, low)
    top = np.where(np.isnan(high), np.inf, high)
    fraction = session.random.random(count)
    standard = truncated_quantile(fraction, (bottom - mean) / sd, (top - mean) / sd)
    draws = finite(np.clip(mean + sd * standard, bottom, top))  # rounding can step over a bound
    return float(draws) if count is None else draws


@function("%raninteger", draws=True)
def raninteger(session: Session, low: int, high: int) -> int:
    """A whole number from low to high."""
    _positive(high - low + 1)
    return int(session.random.integers(low, high + 1))


@function("%ranflip", draws=True)
def ranflip(session: Session, p: float) -> int:
    """1 with probability p, else 0."""
    return int(session.random.random() < p)


@function("%ranpermute", draws=True)
def ranpermute(session: Session, n: int) -> IntegerVector:
    """The numbers 1 to n in random order."""
    return session.random.permutation(*check_size(n)) + 1


@function("%rancombo", draws=True)
def rancombo(session: Session, n: int, k: int) -> IntegerVector:
    """k different numbers from 1 to n, in random order."""
    if not 0 <= k <= n:
        raise ArgumentError(f"{k} different numbers cannot be drawn from {n}")
    return session.random.choice(check_size(n)[0], k, replace=False) + 1


@function("%ranbranch", draws=True)
def ranbranch(session: Session, weights: Vector) -> int:
    """A position in the vector, drawn in proportion to the weights, which need not sum to 1."""
    if not complete(weights).any() or weights.min() < 0:
        raise ArgumentError("the weights must be 0 or more, and not all 0")
    reached = np.cumsum(weights / weights.max())
    return int(np.searchsorted(reached / reached[-1], session.random.random(), "right")) + 1


@function("%randirichlet", draws=True)
def randirichlet(session: Session, counts: Vector) -> Vector:
    """A Dirichlet draw: shares that sum to 1, with means in proportion to the counts."""
    if not complete(counts).size:
        raise ArgumentError("the vector is empty")
    return session.random.dirichlet(_positive(counts))


@function("%ranmat", draws=True)
def ranmat(session: Session, rows: int, columns: int) -> Matrix:
    """A matrix of standard Normal draws."""
    return session.random.standard_normal(check_size(columns, rows)).T


@function("%ranmvnormal", draws=True)
def ranmvnormal(session: Session, factor: Matrix) -> Vector:
    """A Normal vector with covariance factor*tr(factor)."""
    return factor @ session.random.standard_normal(factor.shape[1])


@function("%ranmvkron", draws=True)
def ranmvkron(session: Session, sigma_factor: Matrix, xx_factor: Matrix) -> Matrix:
    """A Normal matrix, a column per equation, whose covariance is the Kronecker product."""
    return (
        xx_factor
        @ session.random.standard_normal((xx_factor.shape[1], sigma_factor.shape[1]))
        @ sigma_factor.T
    )


@function("%ransphere", draws=True)
def ransphere(session: Session, n: int) -> Vector:
    """A point on the unit sphere."""
    draws = session.random.standard_normal(check_size(n))
    return draws / np.sqrt(draws @ draws)


def _wishart(session: Session, factor: Matrix, df: float) -> Symmetric:
    """By Bartlett's decomposition."""
    n = factor.shape[1]
    if not df > n - 1:
        raise RatsError(f"a {n}x{n} Wishart needs more than {n - 1} degrees of freedom")
    triangle = np.tril(session.random.standard_normal((n, n)), -1)
    root = factor @ (triangle + np.diag(np.sqrt(session.random.chisquare(df - np.arange(n)))))
    return root @ root.T


@function("%ranwishart", draws=True)
def ranwishart(session: Session, n: int, df: float) -> Symmetric:
    """A Wishart matrix with the identity as its scale."""
    return _wishart(session, np.eye(check_size(n, n)[0]), df)


@function("%ranwishartf", draws=True)
def ranwishartf(session: Session, factor: Matrix, df: float) -> Symmetric:
    """A Wishart matrix with scale factor*tr(factor)."""
    return _wishart(session, factor, df)


@function("%ranwisharti", draws=True)
def ranwisharti(session: Session, factor: Matrix, df: float) -> Symmetric:
    """The inverse of a Wishart matrix with scale factor*tr(factor)."""
    return np.linalg.inv(_wishart(session, factor, df))
