"""HELP."""

from ratslite.instructions.flow import RawText
from ratslite.results import Text
from ratslite.runtime.commands import instruction
from ratslite.runtime.manual import help_text
from ratslite.runtime.session import Session


@instruction("help", "help linreg")
def help_(session: Session, topic: RawText | None = None) -> None:
    """Explain an instruction, @procedure or %function, or search by topic. An extension."""
    session.emit(Text(help_text(session.library, str(topic or ""))))
