"""ratslite: a free interpreter for the RATS econometrics language."""

TYPE_CHECKING = False  # importing typing would leave time for a Ctrl-C that nothing catches

if TYPE_CHECKING:
    from typing import Any

    from ratslite.driver.interpreter import Interpreter, run, run_file
    from ratslite.driver.outcome import Run
    from ratslite.errors import (
        DataError,
        EstimationError,
        RatsError,
        RatsSyntaxError,
        UnknownNameError,
        UnsupportedError,
    )

__version__ = "0.1.0"
__all__ = [
    "DataError",
    "EstimationError",
    "Interpreter",
    "RatsError",
    "RatsSyntaxError",
    "Run",
    "UnknownNameError",
    "UnsupportedError",
    "run",
    "run_file",
]


def __getattr__(name: str) -> "Any":
    # Everything loads on first use, so that `ratslite --help` answers at once.
    from importlib import import_module

    if name == "errors":
        return import_module("ratslite.errors")
    if name in __all__:
        home = "errors" if name.endswith("Error") else "driver.interpreter"
        return getattr(import_module(f"ratslite.{home}"), name)
    raise AttributeError(f"module 'ratslite' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})


def load_ipython_extension(shell: "Any") -> None:
    """`%load_ext ratslite` adds the %%rats cell magic."""
    from importlib import import_module

    import_module("ratslite.jupyter.magic").register(shell)
