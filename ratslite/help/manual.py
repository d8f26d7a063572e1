"""The help, which is made from the declarations."""

import textwrap

from ratslite.commands.declaration import REQUIRED, Command, Field
from ratslite.commands.library import Library
from ratslite.compiler.calls import SPECIAL_FORMS
from ratslite.errors import UnknownNameError, UnsupportedError, nearest
from ratslite.help import topics
from ratslite.help.result_meanings import MEANINGS
from ratslite.syntax import habits
from ratslite.syntax.spelling import spells
from ratslite.workspace.result_variables import RESULT_TYPES

BLOCKS = {
    "DO": ("Repeat with an INTEGER index.", "do i=1,10,2\n   display i\nend do"),
    "DOFOR": (
        "Repeat over a list of values or series.",
        "dofor s = y x\n   statistics s\nend dofor",
    ),
    "IF": (
        "Run one statement or a { } block, or else another.",
        'if 2>1\n   display "yes"\nelse\n   display "no"',
    ),
    "WHILE": ("Repeat while a condition holds.", "compute n=1\nwhile n<100 {\n   compute n=n*2\n}"),
    "UNTIL": (
        "Repeat, at least once, until a condition holds.",
        "compute n=1\nuntil n>100 {\n   compute n=n*2\n}",
    ),
    "LOOP": ("Repeat until BREAK.", "loop\n   break\nend loop"),
    "PROCEDURE": (
        "Define a procedure, which is called with @.",
        "procedure twice v\ntype real v\ndisplay 2*v\nend\n@twice 1.5",
    ),
    "FUNCTION": (
        "Define a function. Its result is assigned to its name.",
        "function half v\ncompute half=v/2\nend\ndisplay half(3.0)",
    ),
}


def option_text(command: Command, field: Field) -> str:
    """An option as it is written, with its default in brackets."""
    name, default = field.name.lower(), field.default
    if field.is_switch:
        text = f"[{name}]/no{name}" if default else name
    elif field.reads.choices:
        text = f"{name}=" + "/".join(f"[{c}]" if c == default else c for c in field.reads.choices)
    else:
        shown = default not in (None, REQUIRED, "")
        text = f"{name}=<{field.reads.noun}>" + (f" [{default}]" if shown else "")
    return text + (" (extension)" if field.name in command.extensions else "")


def _wrapped(label: str, names: list[str]) -> str:
    words = ", ".join(name.replace(" ", "\0") for name in names)
    return textwrap.fill(
        f"{label}: {words}",
        79,
        subsequent_indent="  ",
        break_on_hyphens=False,
        break_long_words=False,
    ).replace("\0", " ")


def _command_help(command: Command) -> str:
    parts = [command.usage, command.description]
    if command.options:
        parts.append(
            _wrapped("Options", [option_text(command, f) for f in command.options.values()])
        )
    if command.example:
        parts.append("Example:\n" + textwrap.indent(command.example, "  "))
    return "\n\n".join(parts)


def special_form(name: str) -> tuple[str, str]:
    usage, _, summary = " ".join((SPECIAL_FORMS[name].__doc__ or "").split()).partition(": ")
    return usage, summary[0].upper() + summary[1:]


def help_text(library: Library, topic: str) -> str:
    topic = topic.strip().upper().removesuffix("()")
    if not topic:
        instructions = sorted([*(command.name for command in library.instructions()), *BLOCKS])
        return "\n\n".join(
            [
                _wrapped("Instructions", [name.lower() for name in instructions]),
                _wrapped("Procedures", [f"@{name.lower()}" for name in library.procedure_names()]),
                _wrapped("Topics", topics.topic_names(library)),
                "Type help linreg, help @white, help %ran or help heteroskedasticity.\n"
                "help functions lists the functions, and any other word is searched for.",
            ]
        )
    topic = "IF" if topic == "ELSE" else topic
    if topic == "FUNCTIONS":
        return _wrapped("Functions", sorted(name.lower() for name in library.function_names()))
    if topic in SPECIAL_FORMS:
        return "\n\n".join(special_form(topic))
    if topic in RESULT_TYPES:
        return f"{topic} is a result variable of type {RESULT_TYPES[topic]}.\n{MEANINGS[topic]}."
    return _page_of(library, topic) or _search(library, topic)


def _page_of(library: Library, name: str) -> str:
    """The help on what has this very name, or nothing."""
    if name in BLOCKS:
        summary, example = BLOCKS[name]
        return f"{summary}\n\nExample:\n{textwrap.indent(example, '  ')}"
    if procedure := library.procedure(name.removeprefix("@")):
        return _command_help(procedure)
    pages = [
        _command_help(one) for one in library.instructions() if name in (one.name, *one.aliases)
    ]
    if function := library.function(name):
        pages = [function.usage, function.summary, *pages]
    return "\n\n".join(pages)


def _search(library: Library, query: str) -> str:
    habit = habits.INSTRUCTIONS.get(query) or habits.FUNCTIONS.get(query)
    if query[0] not in "@%" and (found := topics.declared_under(library, query)):
        return found
    names = [
        *BLOCKS,
        *(name for one in library.instructions() for name in (one.name, *one.aliases)),
    ]
    if note := habit or topics.NOTES.get(query.removesuffix("S")):
        return f"{query.lower()}: {note}."
    if meant := next((name for name in names if spells(query, name)), None):
        return _page_of(library, meant)
    if query[0] not in "@%" and (found := topics.mentioning(library, query)):
        return found
    if library.lacks(query):
        raise UnsupportedError(f"ratslite does not have the instruction {query}")
    names += [*library.function_names(), *(f"@{name}" for name in library.procedure_names())]
    hint = nearest(query, [*names, *topics.topic_names(library)]) or "help alone lists the topics"
    raise UnknownNameError(f"there is no help on {query}", hint)
