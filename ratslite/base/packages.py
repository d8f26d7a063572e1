"""Finds the folder of one of ratslite's own packages."""

import os
import sys
from importlib import import_module
from importlib.machinery import PathFinder
from importlib.util import module_from_spec


def folder_of(package: str) -> str:
    """Also makes the package importable.

    Python started in a clone imports the clone, whatever is installed. There the grammar, the
    procedures and the examples lie beside ratslite, and not inside it.
    """
    try:
        return import_module(package).__path__[0]
    except ModuleNotFoundError:
        clone = os.path.dirname(import_module("ratslite").__path__[0])
        if (spec := PathFinder.find_spec(package, [clone])) is None:
            raise
    sys.modules[package] = module_from_spec(spec)  # their __init__.py files hold no code
    return sys.modules[package].__path__[0]
