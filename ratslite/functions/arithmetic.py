"""Functions of single numbers."""

import math
from typing import Any

import numpy as np

from ratslite.compiler.signatures import function, real_function
from ratslite.errors import RatsError
from ratslite.values.conversion import as_integer
from ratslite.values.series import NA


def _annuity(payment: Any, rate: Any, periods: Any) -> Any:
    discounted = -np.expm1(-periods * np.log1p(rate))
    return payment * np.where(rate == 0, periods, np.divide(discounted, rate))


REAL_FUNCTIONS = (
    real_function(
        "log(x)",
        "The natural logarithm.",
        np.log,
        math.log,
        "(log({x}) if 0.0<({x}:={a})<1e999 else NA)",
    ),
    real_function(
        "sqrt(x)",
        "The square root.",
        np.sqrt,
        math.sqrt,
        "(sqrt({x}) if 0.0<=({x}:={a})<1e999 else NA)",
    ),
    real_function("exp(x)", "The exponential.", np.exp, math.exp),
    real_function("abs(x)", "The absolute value.", np.abs, abs),
    real_function("float(n)", "An INTEGER as a REAL.", np.asarray, float),
    real_function("sin(x)", "The sine.", np.sin, math.sin),
    real_function("cos(x)", "The cosine.", np.cos, math.cos),
    real_function("tan(x)", "The tangent.", np.tan, math.tan),
    real_function("%asin(x)", "The arc sine.", np.arcsin, math.asin),
    real_function("%acos(x)", "The arc cosine.", np.arccos, math.acos),
    real_function("%atan(x)", "The arc tangent.", np.arctan, math.atan),
    real_function("%sinh(x)", "The hyperbolic sine.", np.sinh, math.sinh),
    real_function("%cosh(x)", "The hyperbolic cosine.", np.cosh, math.cosh),
    real_function("%tanh(x)", "The hyperbolic tangent.", np.tanh, math.tanh),
    real_function("%log10(x)", "The logarithm to base 10.", np.log10, math.log10),
    real_function("%sign(x)", "-1, 0 or 1.", np.sign),
    real_function("%frac(x)", "The part after the point.", lambda x: x - np.trunc(x)),
    real_function("%floor(x)", "The nearest whole number below.", np.floor),
    real_function("%ceil(x)", "The nearest whole number above.", np.ceil),
    real_function("%plus(x)", "x if it is positive, else 0.", lambda x: np.maximum(x, 0.0)),
    real_function("%minus(x)", "x if it is negative, else 0.", lambda x: np.minimum(x, 0.0)),
    real_function(
        "%max(x,y)", "The larger.", np.maximum, lambda x, y: x if x >= y or x != x else y
    ),
    real_function(
        "%min(x,y)", "The smaller.", np.minimum, lambda x, y: x if x <= y or x != x else y
    ),
    real_function(
        "%round(x,decimals)",
        "Rounded, with halves away from zero.",
        lambda x, d: (
            np.sign(x) * np.floor(np.abs(x) * np.float_power(10, d) + 0.5) / np.float_power(10, d)
        ),
    ),
    real_function(
        "%boxcox(x,power)",
        "The Box-Cox transformation.",
        lambda x, power: np.where(power == 0, np.log(x), np.expm1(power * np.log(x)) / power),
    ),
    real_function("%logistic(x,top)", "top/(1+exp(-x)).", lambda x, top: top / (1 + np.exp(-x))),
    real_function(
        "%annuity(payment,rate,periods)",
        "The present value of a payment at the end of each period. A rate of 5% is .05.",
        _annuity,
    ),
    real_function(
        "%noprec(x)",
        "1 if x is lost in rounding beside 1, else 0.",
        lambda x: np.where(np.isnan(x), NA, 1 + x == 1),
    ),
    real_function("%const(x)", "Assigned to an array, fills it with x.", np.asarray, float),
    real_function(
        "%mscalar(x)", "Assigned to a matrix, makes it x times the identity.", np.asarray, float
    ),
)


@function("fix", whole=lambda x: np.where(np.abs(x) < 2**63, np.trunc(x), NA))
def fix(x: float) -> int:
    """Cut off the fraction, giving an INTEGER."""
    return int(x) if abs(x) < 2**63 else NA  # type: ignore[return-value]


@function("%valid", whole=lambda x: np.isfinite(x).astype(float))
def valid(x: float) -> int:
    """0 for NA, else 1."""
    return int(math.isfinite(x))


@function("%imax")
def imax(m: int, n: int) -> int:
    """The larger INTEGER."""
    return max(m, n)


@function("%imin")
def imin(m: int, n: int) -> int:
    """The smaller INTEGER."""
    return min(m, n)


@function("%iabs")
def iabs(n: int) -> int:
    """The absolute value of an INTEGER."""
    return abs(n)


def _modulus(n: int) -> int:
    if n == 0 if type(n) is int else np.any(n == 0):
        raise RatsError("a remainder cannot be taken on division by 0")
    return n


@function("%mod", whole=lambda m, n: np.mod(m, _modulus(n)))
def mod(m: int, n: int) -> int:
    """The remainder, from 0 to n-1."""
    return m % _modulus(n)


@function("%clock", whole=lambda m, n: np.mod(m - 1, _modulus(n)) + 1)
def clock(m: int, n: int) -> int:
    """The remainder, from 1 to n."""
    return (m - 1) % _modulus(n) + 1


@function("%block")
def block(m: int, n: int) -> int:
    """Which block of n holds m, counting from 1."""
    return as_integer((m - 1) // _modulus(n) + 1)
