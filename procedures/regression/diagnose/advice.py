"""The decision: from what was found to what to do. No test and no wording is in here."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

Cure = Literal[
    "none", "robust", "hac", "cluster", "dynamics", "differences", "cointegration", "instruments",
    "form",
]  # fmt: skip
Errors = Literal["ordinary", "robust", "hac", "cluster"]
Estimator = Literal["plain", "weighted", "ar1", "gmm"]
Roots = Literal["stationary", "spurious", "cointegrated", "dynamic"]

FEWEST_CLUSTERS = 10  # with fewer individuals, each gets an intercept instead


@dataclass(frozen=True)
class Findings:
    """The answers to the questions, and what the user has done already. None is not known."""

    is_too_small: bool = False
    roots: Roots | None = None
    is_weak: bool | None = None
    is_invalid: bool | None = None
    is_endogenous: bool | None = None
    is_serial: bool | None = None
    is_grouped: bool | None = None  # the errors of an individual, or of a cluster, share a part
    shares_periods: bool | None = None  # as do those of a period of a panel
    is_misshapen: bool | None = None
    is_heteroskedastic: bool | None = None
    has_arch: bool = False

    has_own_lag: bool = False  # of the dependent variable, and one that the errors are related to
    has_leads_and_lags: bool = False
    individuals: int = 0
    surplus_instruments: int | None = None
    estimator: Estimator = "plain"
    chosen: Errors = "ordinary"
    clusters_hold_neighbours: bool = False

    @property
    def is_dependent(self) -> bool:
        return bool(self.is_serial or self.is_grouped)


class Advice(NamedTuple):
    """`step` names the words and the program lines. A remark has the cure "none"."""

    cure: Cure
    step: str


def errors_needed(found: Findings) -> Errors:
    """The kind of standard errors that the findings call for: the user's, if those will do."""
    if found.is_dependent:
        if found.chosen == "cluster" and found.clusters_hold_neighbours:
            return "cluster"
        if found.individuals >= FEWEST_CLUSTERS:
            return "cluster"
        return "hac" if found.is_serial or found.chosen == "hac" else "cluster"
    if found.is_heteroskedastic and found.chosen == "ordinary":
        return "robust"
    return found.chosen


def advise(found: Findings, errors_fall_short: bool = False) -> list[Advice]:
    """The advice in order of concern: the estimates, their standard errors, then efficiency.

    `errors_fall_short` says that the user's errors are of the right kind, but clearly too small.
    """
    if found.is_too_small:
        return [Advice("none", "too small")]
    if found.roots == "spurious":
        remark = [Advice("none", "ar1 root")] if found.estimator == "ar1" else []
        return [Advice("differences", "differences"), *remark]
    advice = _on_estimates(found)
    if not any(one.cure == "dynamics" or one.step in ("intercepts", "periods") for one in advice):
        advice += _on_errors(found, errors_fall_short)
    cures = {one.cure for one in advice} - {"none"}
    if cures and cures <= {"robust", "hac"}:
        advice += _on_efficiency(found)
    if not cures:
        advice.insert(0, Advice("none", _all_clear(found)))
    return advice + _on_the_users_cure(found) + _remarks(found)


def leading(advice: list[Advice]) -> Cure:
    return next((one.cure for one in advice if one.cure != "none"), "none")


def _on_estimates(found: Findings) -> list[Advice]:
    advice = []
    if found.is_weak:
        advice.append(Advice("instruments", "weak"))
    elif found.is_invalid and not (found.has_own_lag and found.is_dependent):  # that explains it
        advice.append(Advice("instruments", "invalid"))
    if found.is_grouped and 0 < found.individuals < FEWEST_CLUSTERS:
        advice.append(Advice("form", "intercepts"))
    elif found.has_own_lag and found.is_grouped and found.individuals:
        advice.append(Advice("dynamics", "dynamic panel"))
    elif found.shares_periods:
        advice.append(Advice("form", "periods"))
    elif found.has_own_lag and found.is_serial:
        advice.append(Advice("dynamics", "dynamics"))
    elif found.is_misshapen:
        advice.append(Advice("form", "form"))
    return advice


def _on_errors(found: Findings, errors_fall_short: bool) -> list[Advice]:
    if found.roots == "cointegrated" and not found.has_leads_and_lags:
        return [Advice("cointegration", "cointegration")]
    needed = errors_needed(found)
    if needed == "ordinary" or not (found.is_dependent or found.is_heteroskedastic):
        return []
    other_clusters = (
        needed == "cluster" and found.is_dependent and not found.clusters_hold_neighbours
    )
    if needed != found.chosen or other_clusters:
        return [Advice(needed, needed)]
    return [Advice(needed, "widen")] if errors_fall_short else []


def _on_efficiency(found: Findings) -> list[Advice]:
    if found.estimator != "plain" or found.surplus_instruments == 0:
        return []
    if found.surplus_instruments:
        return [Advice("none", "gmm")]
    if found.is_serial:
        return [Advice("none", "ar1")]
    return [Advice("none", "garch" if found.has_arch else "fgls")]


def _all_clear(found: Findings) -> str:
    if found.is_dependent or found.is_heteroskedastic:
        return "gmm worked" if found.estimator == "gmm" else "errors worked"
    if found.is_heteroskedastic is None:
        return "untested"
    return "no cure" if found.chosen == "ordinary" else "keep"


def _on_the_users_cure(found: Findings) -> list[Advice]:
    steps = []
    if found.estimator == "weighted" and found.is_heteroskedastic is not None:
        steps.append("weights failed" if found.is_heteroskedastic else "weights worked")
    if found.estimator == "ar1" and found.is_serial is not None:
        steps.append("ar1 failed" if found.is_serial else "ar1 worked")
    if found.roots == "cointegrated" and found.has_leads_and_lags:
        steps.append("leads worked")
    return [Advice("none", step) for step in steps]


def _remarks(found: Findings) -> list[Advice]:
    steps = {
        "exogenous": found.is_endogenous is False and not (found.is_weak or found.is_invalid),
        "effects": found.is_grouped
        and found.individuals >= FEWEST_CLUSTERS
        and not found.has_own_lag,
        "own root": found.roots == "dynamic",
    }
    return [Advice("none", step) for step, applies in steps.items() if applies]
