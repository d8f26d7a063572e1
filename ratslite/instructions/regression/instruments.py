"""INSTRUMENTS."""

from ratslite.commands.declaration import TermList, instruction
from ratslite.estimators.latest import Instruments
from ratslite.results import Text
from ratslite.session.session import Session


@instruction("instruments", "instruments constant z x{1}", topics="endogeneity")
def instruments(
    session: Session,
    regressors: TermList,
    *,
    add: bool = False,
    drop: bool = False,
    print: bool = False,
) -> None:
    """Set the instruments. Nothing is included unless listed, not even CONSTANT."""
    held = session.workspace.state(Instruments)
    if drop:
        held[:] = [term for term in held if term not in regressors]
    elif regressors or not print:
        held[:] = dict.fromkeys([*held, *regressors] if add else regressors)
    session.workspace.set_results(ninstr=len(held))
    if print:
        session.emit(Text(" ".join(term.label for term in held)))
