"""What an iterative search is asked to do, and when it has converged."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ratslite.base.array_types import Floats
from ratslite.stats.iterative.derivatives import jacobian


class Constraint(NamedTuple):
    """It holds where the slack is zero or, unless it is an equality, above."""

    slack: Callable[[Floats], float]
    is_equality: bool = False

    def holds(self, beta: Floats) -> bool:
        slack = self.slack(beta)
        return abs(slack) < 1e-7 or (slack > 0 and not self.is_equality)

    def binds(self, beta: Floats) -> bool:
        return self.is_equality or self.slack(beta) < 1e-8


def binding_slopes(constraints: Sequence[Constraint], beta: Floats) -> Floats | None:
    """The derivatives of the constraints that bind, a row each."""
    binding = [c.slack for c in constraints if c.binds(beta)]
    return jacobian(lambda b: np.array([slack(b) for slack in binding]), beta) if binding else None


@dataclass(frozen=True)
class Search:
    method: str = "bfgs"
    iterations: int = 100
    tolerance: float = 1e-5
    simplex_first: int = 0
    constraints: Sequence[Constraint] = ()
    pulse: Callable[[], None] = lambda: None  # called at each evaluation, to show progress

    @property
    def only_evaluates(self) -> bool:
        return self.method == "evaluate" or self.iterations <= 0

    def allows(self, beta: Floats) -> bool:
        return all(constraint.holds(beta) for constraint in self.constraints)


def step_size(step: Floats, beta: Floats, covariance: Floats) -> float:
    """The largest change, relative to its parameter or to the standard error if that is larger."""
    scale = np.maximum(np.abs(beta), np.sqrt(np.abs(np.diag(covariance))))
    return float(np.max(np.abs(step) / np.where(scale > 0, scale, 1.0), initial=0.0))
