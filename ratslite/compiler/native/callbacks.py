"""Calls from machine code back to Python, for functions of reals that need NumPy or SciPy.

An exception cannot pass through C, and Ctrl-C can strike before any `try` is entered. So a call
that did not finish hands its pass back, and Ctrl-C is raised when the machine code has returned.
"""

import ctypes
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from ratslite.compiler.native.assembler import REAL, TRUTH, Assembler, Value


class Callbacks:
    def __init__(self, code: Assembler) -> None:
        self._code = code
        self._finished = ctypes.c_int64()
        self.kept: list[Any] = []  # for as long as the machine code holds their addresses

    def call(self, function: Callable[..., float], arguments: list[Any]) -> Value:
        code, finished = self._code, self._finished

        def noting_the_end(*numbers: float) -> float:
            try:
                result = function(*numbers)
            except Exception:  # Python meets it again, and places it
                return 0.0
            finished.value = 1
            return result

        numbers = [code.converted(number, REAL) for number in arguments]
        signature = ctypes.CFUNCTYPE(ctypes.c_double, *[ctypes.c_double] * len(numbers))
        self.kept.append(signature(noting_the_end))
        flag = code.op("ptr", f"inttoptr i64 {ctypes.addressof(finished)} to ptr")
        code.emit(f"store volatile i64 0, {flag}")
        result = code.call(ctypes.cast(self.kept[-1], ctypes.c_void_p).value or 0, REAL, *numbers)
        has_finished = code.op("i64", f"load volatile i64, {flag}")
        code.bail_if(code.op(TRUTH, f"icmp eq {has_finished}, 0"))
        return result


@contextmanager
def deferring_interrupts() -> Iterator[None]:
    interrupts: list[BaseException] = []
    usual = sys.unraisablehook

    def hook(report: Any) -> None:
        if isinstance(report.exc_value, KeyboardInterrupt):
            interrupts.append(report.exc_value)
        else:
            usual(report)

    sys.unraisablehook = hook
    try:
        yield
    finally:
        sys.unraisablehook = usual
    if interrupts:
        raise interrupts[0]
