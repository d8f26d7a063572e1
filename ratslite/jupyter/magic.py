"""The %%rats cell magic."""

import argparse
import shlex
import sys
from typing import Any

from IPython.core.error import UsageError
from IPython.display import display

from ratslite.driver.interpreter import Interpreter
from ratslite.driver.outcome import Run
from ratslite.errors import RatsError
from ratslite.jupyter.bundles import bundle
from ratslite.results import Text


def _show(run: Run) -> None:
    for notice in run.warnings:
        print(notice, file=sys.stderr)
    for result in run.results:
        if isinstance(result, Text):
            print(result.text)
        else:
            display(bundle(result), raw=True)


def register(shell: Any) -> None:
    parser = argparse.ArgumentParser("%%rats", add_help=False, exit_on_error=False)
    parser.add_argument("-d", "--data")
    parser.add_argument("-o", "--out")
    parser.add_argument("--reset", action="store_true")
    held = [Interpreter()]

    def rats(line: str, cell: str) -> None:
        """%%rats [--data FRAME] [--out NAME] [--reset]: run RATS in a workspace that lasts."""
        try:
            options, unknown = parser.parse_known_args(shlex.split(line))
        except (argparse.ArgumentError, ValueError) as error:
            raise UsageError(str(error)) from None
        if unknown or (options.data and options.data not in shell.user_ns):
            raise UsageError(f"{(unknown or [options.data])[0]} is not known. {rats.__doc__}")
        if options.reset:
            held[0] = Interpreter()
        try:
            run = held[0].run(cell, shell.user_ns.get(options.data))
        except RatsError as error:
            _show(error.partial)
            raise UsageError(str(error)) from None  # which IPython shows without a traceback
        _show(run)
        if options.out:
            shell.user_ns[options.out] = run

    shell.register_magic_function(rats, "cell", "rats")
