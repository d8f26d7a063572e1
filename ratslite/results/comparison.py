"""Several estimations side by side, as a paper shows them."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

from ratslite.results import Cell, Table

if TYPE_CHECKING:
    import pandas as pd

_FIGURES = {
    "nobs": "Observations",
    "rsquared": "R-squared",
    "rbarsq": "Adjusted R-squared",
    "mcfadden": "McFadden's R-squared",
    "pseudo_rsquared": "Estrella's R-squared",
    "logl": "Log likelihood",
}
_STATISTICS = ("coefficient", "std_error", "t", "p_value")
_BLANK = Cell("", "", align="^")
_RowKey = tuple[str, int | None, int]  # a label, a series where that is needed, and a count


class Coefficient(NamedTuple):
    """All but the label and the estimate are NA if it was fixed, and that too if it was dropped."""

    label: str
    coefficient: float
    std_error: float
    t: float
    p_value: float
    series: int | None = None  # its regressor's handle
    is_parameter: bool = False  # known to belong to no regressor, as GARCH's C is


class Estimates(NamedTuple):
    """One equation. `facts` are lines of text, such as the estimator's name."""

    title: str
    coefficients: tuple[Coefficient, ...]
    facts: dict[str, str]
    figures: dict[str, float]


@dataclass(frozen=True)
class Comparison(Table):
    estimates: tuple[Estimates, ...] = ()

    def to_frame(self, printed: bool = False) -> "pd.DataFrame":
        """A column for each estimation, and rows by variable and statistic, at full precision."""
        import pandas as pd

        if printed:
            return super().to_frame(printed)
        lines: list[tuple[tuple[str, str], list[float]]] = []
        for (label, *_), row in _aligned(self.estimates).items():
            for name in _STATISTICS:
                lines.append(((label, name), [getattr(one, name, math.nan) for one in row]))
        for key in _FIGURES:
            if any(key in one.figures for one in self.estimates):
                lines.append(
                    ((key, ""), [one.figures.get(key, math.nan) for one in self.estimates])
                )
        index = pd.MultiIndex.from_tuples(
            [key for key, _ in lines], names=["variable", "statistic"]
        )
        return pd.DataFrame([row for _, row in lines], index, list(self.columns[1:]))


def _aligned(estimates: Sequence[Estimates]) -> dict[_RowKey, list[Coefficient | None]]:
    """Rows go by label. Where a label is known to mean two things, they go by series as well."""
    shared = {
        label
        for own in estimates
        for label, count in Counter(one.label for one in own.coefficients).items()
        if count > 1
    }
    every = [one for own in estimates for one in own.coefficients]
    parameters = {one.label for one in every if one.is_parameter}
    shared |= {one.label for one in every if one.series is not None} & parameters
    columns: list[dict[_RowKey, Coefficient]] = []
    for own in estimates:
        seen = Counter[tuple[str, int | None]]()
        columns.append({})
        for one in own.coefficients:
            name = one.label, one.series if one.label in shared else None
            seen[name] += 1
            columns[-1][*name, seen[name]] = one
    keys = dict.fromkeys(key for column in columns for key in column)
    return {key: [column.get(key) for column in columns] for key in keys}


def _notation(one: Coefficient) -> str:
    """Three decimals, or as many as show two digits of the standard error, or an exponent."""
    size = one.std_error if one.std_error > 0 else abs(one.coefficient)
    decimals = max(3, 1 - math.floor(math.log10(size))) if 0 < size < math.inf else 3
    return ".2e" if decimals > 7 or max(abs(one.coefficient), size) >= 1e10 else f".{decimals}f"


def _number(value: float, notation: str, form: str = "{}") -> Cell:
    if not math.isfinite(value):
        return _BLANK
    return Cell(value, form.format(format(value, notation)), align="^")


def _on_the_point(column: Sequence[Cell]) -> list[Cell]:
    """Numbers padded to one width, so that their decimal points stand above each other."""
    parts = {
        at: cell.text.partition(".")
        for at, cell in enumerate(column)
        if not isinstance(cell.value, str)
    }
    left = max((len(whole) for whole, _, _ in parts.values()), default=0)
    right = max((len(point + rest) for _, point, rest in parts.values()), default=0)
    padded = list(column)
    for at, (whole, point, rest) in parts.items():
        padded[at] = column[at]._replace(text=whole.rjust(left) + (point + rest).ljust(right))
    return padded


def compare(
    estimates: Sequence[Estimates],
    title: str,
    below: str,
    levels: Sequence[float],
    digits: int | None,
) -> Comparison:
    """`below` is what stands under a coefficient: stderrs, tstats or neither."""
    rows: list[list[Cell]] = []
    for (label, *_), row in _aligned(estimates).items():
        upper, lower = [Cell.of(label)], [Cell.of("")]
        for one in row:
            if one is None or math.isnan(one.coefficient):
                upper.append(_BLANK if one is None else Cell("dropped", "dropped", align="^"))
                lower.append(_BLANK)
                continue
            notation = _notation(one) if digits is None else f".{digits}f"
            stars = "*" * sum(one.p_value < level for level in levels)
            upper.append(_number(one.coefficient, notation, "{}" + stars))
            if below == "tstats":
                lower.append(_number(one.t, ".2f", "({})"))
            else:
                lower.append(_number(one.std_error, notation, "({})"))
        rows += [upper] if below == "neither" else [upper, lower]
    rule = len(rows)
    for name in dict.fromkeys(name for one in estimates for name in one.facts):
        texts = [one.facts.get(name, "") for one in estimates]
        rows.append([Cell.of(name), *(Cell(text, text, align="^") for text in texts)])
    for key, name in _FIGURES.items():
        notation = {"nobs": ".0f", "logl": ".2f"}.get(key, ".3f")
        cells = [_number(one.figures.get(key, math.nan), notation) for one in estimates]
        if any(cell.text for cell in cells):
            rows.append([Cell.of(name), *cells])
    under = {"stderrs": "Standard errors", "tstats": "t statistics"}.get(below)
    marks = ", ".join(
        f"{'*' * at} p < {level:g}" for at, level in enumerate(sorted(levels)[::-1], 1)
    )
    return Comparison(
        (title,) if title else (),
        ("", *(one.title for one in estimates)),
        tuple(zip(*map(_on_the_point, zip(*rows, strict=True)), strict=True)),
        tuple(filter(None, [under and f"{under} in parentheses.", marks])),
        rules=(0, rule, len(rows)),
        estimates=tuple(estimates),
    )
