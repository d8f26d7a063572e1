"""Declares built-in functions. A function's annotations say how its arguments are converted."""

import inspect
import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated, Any, get_args, get_origin

from ratslite.base.array_types import Array, Floats
from ratslite.base.lazy import lazy
from ratslite.compiler.operators import finite
from ratslite.values import types
from ratslite.values.series import NA, Series
from ratslite.values.types import Type

Matrix = Annotated[Floats, types.RECTANGULAR]
Vector = Annotated[Floats, types.VECTOR]
Symmetric = Annotated[Floats, types.SYMMETRIC]
IntegerVector = Annotated[Array, types.INTEGERS]
StringVector = Annotated[Array, types.STRINGS]
Numbers = Annotated[Floats, "numbers"]  # a real array in its own shape
Value = Annotated[Any, "value"]  # a number or an array; in a formula, a series is read at T
Stored = Annotated[Array, "stored"]  # an array's stored elements, in RATS's order
Listed = Annotated[Array, "listed"]  # the same for a list of series, which may be a single one

# The functions whose names have no %.
PLAIN_FUNCTIONS = frozenset("LOG EXP SQRT ABS SIN COS TAN FIX FLOAT INV TR".split())

_TYPES = {
    float: types.REAL,
    int: types.INTEGER,
    complex: types.COMPLEX,
    str: types.STRING,
    Series: types.SERIES,
}


class ArgumentError(ArithmeticError):
    """A function's complaint, to which the caller adds the arguments' names and sizes."""


def meaning(annotation: Any) -> Any:
    """A RATS type, the name of a special conversion, or None for a value taken as it is."""
    if get_origin(annotation) is Annotated:
        return get_args(annotation)[1]
    return _TYPES.get(annotation) or getattr(annotation, "rats_type", None)


@dataclass
class Function:
    name: str
    single: Callable[..., Any]
    whole: Callable[..., Any] | None = None  # the same on arrays; a draw is also given the count
    draws: bool = False
    changes: bool = False  # writes to one of its arguments, or reads series behind the scenes
    keeps_type: bool = False  # returns the type of its first argument
    inline: str = ""  # for the hottest functions, source in place of a call; {0} is an argument

    @lazy
    def _signature(self) -> inspect.Signature:
        return inspect.signature(self.single)

    @lazy
    def needs_session(self) -> bool:
        return "session" in self._signature.parameters

    @lazy
    def parameters(self) -> list[inspect.Parameter]:
        return [p for p in self._signature.parameters.values() if p.name != "session"]

    @lazy
    def returns(self) -> Type | None:
        found = meaning(self._signature.return_annotation)
        return found if isinstance(found, Type) else None

    @property
    def summary(self) -> str:
        return " ".join((self.single.__doc__ or "").split())

    @property
    def usage(self) -> str:
        return f"{self.name.lower()}({', '.join(p.name for p in self.parameters)})"


def function(name: str, **traits: Any) -> Callable[[Callable[..., Any]], Function]:
    """Declare a function. A first parameter named `session` is supplied by the interpreter."""
    return lambda single: Function(name.upper(), single, **traits)


def real_function(
    usage: str,
    summary: str,
    whole: Callable[..., Any],
    single: Callable[..., float] | None = None,
    inline: str = "",
) -> Function:
    """A function of reals, given as an array formula. Where it is undefined it is NA."""
    name, _, rest = usage.partition("(")
    compute = single or whole

    def guarded(*arguments: float) -> float:
        try:
            result = float(compute(*arguments))
        except (ValueError, OverflowError, ZeroDivisionError):
            return NA
        return result if math.isfinite(result) else NA

    kind = inspect.Parameter.POSITIONAL_ONLY
    parameters = [inspect.Parameter(p, kind, annotation=float) for p in rest[:-1].split(",")]
    guarded.__signature__ = inspect.Signature(parameters, return_annotation=float)  # type: ignore[attr-defined]
    guarded.__doc__ = summary
    return Function(name.upper(), guarded, lambda *arrays: finite(whole(*arrays)), inline=inline)
