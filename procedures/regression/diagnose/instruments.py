"""Are the instruments strong, are they valid, and are they needed?"""

from contextlib import suppress
from typing import NamedTuple

from ratslite.api import EstimationError
from ratslite.stats import endogeneity
from ratslite.stats.covariance import Robust
from ratslite.stats.distributions import Statistic
from ratslite.stats.endogeneity.weak_instruments import FirstStage

from .sheet import LEVEL, Row, Sheet
from .subject import Subject


class Instruments(NamedTuple):
    is_weak: bool | None = None
    is_invalid: bool | None = None
    is_endogenous: bool | None = None


def examine(subject: Subject, sheet: Sheet, robust: Robust | None, misbehave: bool) -> Instruments:
    """The robust tests decide if there are robust errors. `misbehave` voids the classic ones."""
    if subject.instruments is None:
        return Instruments()
    stage, fit = FirstStage(subject.fit), subject.fit
    is_weak = _strength(subject, sheet, stage, robust) if stage.positions else None
    classic = []
    if fit.surplus_instruments:
        classic.append(
            sheet.add(("Sargan",), lambda: _j(subject, None), "" if robust else "validity")
        )
        if robust:
            sheet.add(("Hansen",), lambda: _j(subject, robust), "validity")
    else:
        sheet.refuse(("Sargan",), ("exactly identified", fit.rank))
    hausman = sheet.add(("Hausman",), lambda: endogeneity.hausman(fit))
    classic.append(hausman)
    if robust:
        hausman = sheet.add(("Robust Hausman",), lambda: endogeneity.hausman(fit, robust=robust))
    hausman.decides = "" if hausman.invalid else "endogeneity"
    for row in classic if misbehave else ():
        row.invalid = row.invalid or ("needs well-behaved errors",)
    is_endogenous = None if hausman.invalid or is_weak else hausman.p_value < LEVEL
    return Instruments(is_weak, None if is_weak else sheet.verdict("validity"), is_endogenous)


def _j(subject: Subject, robust: Robust | None) -> Statistic:
    is_users = robust is not None and robust is subject.latest.moments
    test = (
        subject.estimates.overidentification
        if is_users
        else endogeneity.sargan(subject.fit, robust)
    )
    assert test is not None
    return test


def _strength(subject: Subject, sheet: Sheet, stage: FirstStage, robust: Robust | None) -> bool:
    joint = {"Cragg-Donald": stage.joint()}
    tests = endogeneity.first_stages(subject.fit)
    name = "First stage"
    if robust is not None:
        with suppress(EstimationError):
            joint["Kleibergen-Paap"] = stage.joint(robust)
            tests = endogeneity.first_stages(subject.fit, robust)
            name = "Robust first stage"
    for position, test in tests.items():
        sheet.rows.append(
            Row((name, subject.latest.labels[position]), test.value, test.p_value, test.name)
        )
    bound = stage.critical.threshold
    sheet.rows += [Row((name,), value, bound=bound) for name, value in joint.items()]
    sheet.rows[-1].decides = "strength"
    bias, size = stage.critical
    if bias:
        sheet.notes.append(("bias", bias))
    if size:
        sheet.notes.append(("size", size))
    if not any(stage.critical):
        sheet.notes.append(("rule of thumb",))
    return sheet.rows[-1].value < bound
