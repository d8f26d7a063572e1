"""HELP."""

from ratslite.commands.declaration import instruction
from ratslite.commands.file_names import RawText
from ratslite.help.manual import help_text
from ratslite.results import Text
from ratslite.session.session import Session


@instruction("help", "help linreg")
def help_(session: Session, topic: RawText | None = None) -> None:
    """Explain an instruction, @procedure or %function, or search by topic. An extension."""
    session.emit(Text(help_text(session.library, str(topic or ""))))
