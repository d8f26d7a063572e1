"""Ramsey (1969)."""

from ratslite.api import Kind, Session, TestResult, procedure
from ratslite.stats.specification import reset


@procedure("linreg y\n# constant x\n@regreset(h=3)", unbuilt="pc", topics="functional form")
def regreset(session: Session, *, h: int = 2, print: bool = True, title: str = "") -> None:
    """Test the latest regression's functional form: the F test of the fit's powers 2 to H."""
    fit = session.latest().testable(Kind.LINEAR, Kind.VAR)[0]
    title = title or f"RESET Test with Powers 2 to {h} of the Fitted Values"
    session.report(TestResult(reset(fit, h), title, "The Linear Form Is Right", fit.nobs), print)
