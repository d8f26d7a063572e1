"""Results as Jupyter's display data."""

import base64
from typing import Any

from ratslite.output import html, pictures
from ratslite.output.text import lines_of
from ratslite.results import Result
from ratslite.results.graphs import Graph


def bundle(result: Result) -> dict[str, Any]:
    if isinstance(result, Graph):
        return {
            "image/png": base64.b64encode(pictures.picture(result)).decode(),
            "text/plain": result.title,
        }
    return {"text/html": html.fragment([result]), "text/plain": "\n".join(lines_of(result))}
