"""NLPAR."""

from ratslite.commands.declaration import instruction
from ratslite.estimators.iteration import Tolerance
from ratslite.session.session import Session


@instruction(
    "nlpar",
    "nlpar(cvcrit=0.000001)",
    cosmetic="criterion subiterations exactlinesearch derives alpha mutate populate",
)
def nlpar(session: Session, *, cvcrit: float | None = None) -> None:
    """Set the default tolerance of the iterative estimators."""
    if cvcrit is not None:
        session.workspace.state(Tolerance).cvcrit = cvcrit
