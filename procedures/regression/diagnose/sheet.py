"""The tests that were run, and the rule that turns those that decide into verdicts."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field

from ratslite.api import EstimationError
from ratslite.stats.distributions import Statistic

LEVEL = 0.05
Phrase = tuple[object, ...]  # a key of the wording, and what goes into it


@dataclass
class Row:
    name: Phrase
    value: float = math.nan
    p_value: float = math.nan
    law: str = ""
    bound: float | None = None  # the 5% critical value, for a test that has no p-value
    decides: str = ""  # the question
    invalid: Phrase = ()
    statistic: Statistic | None = None
    sharpest: float = math.nan  # the p-value, beyond the least that a bootstrap can give


@dataclass
class Sheet:
    """`questions` is the number of those that can raise a false alarm. They share the level."""

    questions: int
    rows: list[Row] = field(default_factory=list)
    notes: list[Phrase] = field(default_factory=list)

    def add(self, name: Phrase, compute: Callable[[], Statistic], decides: str = "") -> Row:
        try:
            found = compute()
        except EstimationError:
            return self.refuse(name, ("cannot",))
        if math.isnan(level := found.p_value):
            return self.refuse(name, ("cannot",))
        self.rows.append(Row(name, found.value, level, found.name, None, decides, (), found, level))
        return self.rows[-1]

    def refuse(self, name: Phrase, reason: Phrase) -> Row:
        self.rows.append(Row(name, invalid=reason))
        return self.rows[-1]

    def adjusted(self, row: Row) -> float:
        """Bonferroni's p-value: the level is split among the questions, then among their tests."""
        tests = sum(other.decides == row.decides for other in self.rows)
        return min(row.sharpest * tests * self.questions, 1.0)

    def p_value(self, question: str) -> float:
        deciding = (self.adjusted(row) for row in self.rows if row.decides == question)
        return min(deciding, default=math.nan)

    def rejects(self, *rows: Row) -> bool | None:
        """Whether any of these tests does; None if none of them could be run."""
        levels = [self.adjusted(row) for row in rows if row.decides]
        return min(levels) < LEVEL if levels else None

    def verdict(self, question: str) -> bool | None:
        return self.rejects(*(row for row in self.rows if row.decides == question))
