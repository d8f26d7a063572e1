"""The program lines of each cure."""

import re
from collections.abc import Callable
from dataclasses import replace
from itertools import count, groupby

import numpy as np

from ratslite.api import Series, Term, instrument_list, term_text
from ratslite.stats.least_squares import Design
from ratslite.stats.linear import ols, with_constant

from .advice import Errors, errors_needed
from .checkup import Checkup
from .recipe import Recipe

SHORT_FOR_HAC = 100
_SERIAL_AT_10_PERCENT = 1.645
_ROWS_PER_REGRESSOR = 4


class Programs:
    def __init__(self, checkup: Checkup) -> None:
        self.checkup, self.subject, self.menu = checkup, checkup.subject, checkup.menu
        self.session, self.latest = self.subject.session, self.subject.latest
        self.recipe, self.found = checkup.recipe, checkup.found
        assert self.latest.dependent is not None
        self.dependent = self.latest.dependent
        self._taken: set[str] = set()

    def of(self, step: str) -> list[str]:
        """Nothing, for advice that only the user can carry out."""
        writers: dict[str, Callable[[], list[str]]] = {
            "differences": self._differences,
            "cointegration": self._leads_and_lags,
            "dynamics": self._more_lags,
            "dynamic panel": self._anderson_hsiao,
            "form": self._more_terms,
            "intercepts": self._individuals,
            "periods": self._periods,
            "gmm": self._gmm,
            "ar1": lambda: self._with_errors(self.recipe.by("ar1"), "robust"),
            "fgls": lambda: self._with_errors(self.recipe.by("@fgls"), "robust"),
        }
        if step in ("robust", "hac", "cluster", "widen"):
            errors = self.menu.of(errors_needed(self.found)).options
            return self._instruments([]) + replace(self.recipe, errors=errors).lines
        return writers[step]() if step in writers else []

    # Pieces

    def _with_errors(self, recipe: Recipe, kind: Errors, added: int = 0) -> list[str]:
        return replace(recipe, errors=self.menu.preferring_users(kind, added).options).lines

    def _text(self, term: Term) -> str:
        return term_text(self.session, term)

    def _listed(self, terms: list[Term]) -> list[str]:
        """With runs of lags joined."""
        texts = []
        for (series, _), run in groupby(
            enumerate(terms), lambda at: (at[1].series, at[1].lag - at[0])
        ):
            first, *rest = (term for _, term in run)
            joined = f"{self._text(Term(series))}{{{first.lag} to {first.lag + len(rest)}}}"
            texts.append(joined if rest else self._text(first))
        return texts

    def _instruments(self, added: list[str]) -> list[str]:
        """The regression's instruments and more, unless they are the list as it stands."""
        own = self.latest.instruments
        if not own or (not added and instrument_list(self.session) == own):
            return []
        return [f"instruments {' '.join(self._listed(own) + added)}"]

    def _new_name(self, stem: str) -> str:
        """One that the program does not use, so that pasting overwrites nothing."""
        stem = re.sub(r"\W+", "_", stem).strip("_")
        names = (f"{stem}{number if number > 1 else ''}" for number in count(1))
        find = self.session.workspace.find
        name = next(one for one in names if one not in self._taken and not find(one.upper()))
        self._taken.add(name)
        return name

    def _changes(self, terms: list[Term]) -> tuple[list[str], dict[Series, str]]:
        """The lines that difference the terms' series, and the new names."""
        workspace, lines, names = self.session.workspace, [], {}
        for series in dict.fromkeys(term.series for term in terms if not term.is_constant):
            now = self._text(Term(series))
            before = self._text(Term(series, 1))
            names[series], span = self._new_name(f"d_{now}"), ""
            # Lags and leads reach beyond a SMPL.
            if workspace.smpl_start or workspace.smpl_end or series.last > workspace.length:
                span = " " + " ".join(map(workspace.calendar.label, series.valid_range()))
            lines.append(f"set {names[series]}{span} = {now}-{before}")
        return lines, names

    def _without_trends(self, terms: list[Term]) -> list[Term]:
        """Nor the constant."""
        line = Design(with_constant(self.subject.sample.periods.astype(float)))
        columns = self.session.columns(terms, self.subject.sample).T
        return [
            term
            for term, values in zip(terms, columns, strict=True)
            if np.isnan(values).any() or not line.spans(values)
        ]

    def _room(self, series: int) -> int:
        """How many more terms of each series the sample bears."""
        return (self.subject.rows // _ROWS_PER_REGRESSOR - self.subject.fit.rank) // series

    # Cures

    def _differences(self) -> list[str]:
        subject, later = self.subject, self.subject.pairs
        regressors, instruments = map(
            self._without_trends, (self.latest.terms, self.latest.instruments)
        )
        lines, names = self._changes([Term(self.dependent), *regressors, *instruments])
        if instruments:
            lines.append(f"instruments constant {' '.join(_renamed(instruments, names))}")
        terms = ("constant", *_renamed(regressors, names))
        recipe = replace(self.recipe.by("linreg"), dependent=names[self.dependent], terms=terms)
        changes = Design(with_constant(subject.x[later] - subject.x[later - 1]))
        fit = ols(subject.y[later] - subject.y[later - 1], changes, exact=True)
        rho = replace(fit, times=subject.times[later]).rho
        is_serial = bool(abs(rho) * np.sqrt(len(later)) > _SERIAL_AT_10_PERCENT)
        kind = errors_needed(replace(self.found, is_serial=is_serial, is_heteroskedastic=True))
        if kind == "robust" and subject.white(changes).hc == 1:  # as for a step dummy's change
            return lines + replace(recipe, errors=("robusterrors", "hc=1")).lines
        return lines + self._with_errors(recipe, kind)

    def _anderson_hsiao(self) -> list[str]:
        regressors = self._without_trends(self.latest.terms)
        own = [term for term in regressors if term.series is self.dependent]
        if self.latest.instruments or len(own) != len(self.subject.own_lags):
            return []
        lines, names = self._changes([Term(self.dependent), *regressors])
        levels = [Term(self.dependent, term.lag + 1) for term in own]
        others = _renamed([term for term in regressors if term not in own], names)
        lines.append(f"instruments {' '.join(['constant', *self._listed(levels), *others])}")
        recipe = self.recipe.by("linreg")
        recipe = replace(
            recipe,
            options=("instruments", *recipe.options),
            dependent=names[self.dependent],
            terms=("constant", *_renamed(regressors, names)),
        )
        return lines + self._with_errors(recipe, "cluster")

    def _leads_and_lags(self) -> list[str]:
        """Stock and Watson's (1993) dynamic OLS."""
        wandering = list(self.checkup.roots.wandering)
        lines, names = self._changes(wandering)
        reach = 2 if self.subject.rows >= SHORT_FOR_HAC and self._room(len(wandering)) >= 5 else 1
        added = [f"{names[series]}{{{lag - reach} to {lag + reach}}}" for series, lag in wandering]
        kind = errors_needed(self.found)
        if self.subject.is_ar1:
            kind = "hac"
        recipe = self.recipe.by("linreg").adding(*added)
        lines += self._instruments(added)
        return lines + self._with_errors(recipe, kind, len(added) * (2 * reach + 1))

    def _more_lags(self) -> list[str]:
        """Errors that follow an AR(p) are p more lags of everything."""
        subject, terms = self.subject, self.latest.terms
        own = (lag.lag for lag in subject.own_lags.values() if not lag.is_level)
        longest = {self.dependent: max(own, default=0)}
        others = [terms[at] for at in subject.many_valued if at not in subject.own_lags]
        for series, lag in self._without_trends(others):
            longest[series] = max(lag, longest.get(series, 0))
        more = max(min(len(self.checkup.dependence.autoregression), self._room(len(longest))), 1)
        added = self._independent(
            [
                Term(series, lag)
                for series, last in longest.items()
                for lag in range(1 if series is self.dependent else last + 1, last + more + 1)
            ]
        )
        # An instrument that becomes a regressor is replaced by one from further back.
        spent = [term for term in added if term in self.latest.instruments]
        furthest = max((term.lag for term in self.latest.instruments + added), default=0)
        fresh = [Term(term.series, furthest + k) for k, term in enumerate(spent, 1)]
        lines = self._instruments(
            self._listed([term for term in added if term not in spent] + fresh)
        )
        kind = "robust" if self.found.chosen == "ordinary" else self.found.chosen
        return lines + self._with_errors(
            self.recipe.by("linreg").adding(*self._listed(added)), kind
        )

    def _independent(self, terms: list[Term]) -> list[Term]:
        """Those that the regressors, and the terms before them, do not hold already."""
        x = self.subject.x
        data = np.column_stack([x, self.session.columns(terms, self.subject.sample)])
        data = data[~np.isnan(data).any(axis=1)]
        if len(data) <= data.shape[1]:
            return [term for term in terms if term not in self.latest.terms]
        return [terms[at - x.shape[1]] for at in Design(data).kept.tolist() if at >= x.shape[1]]

    def _extended(self, lines: list[str], names: list[str], kind: Errors) -> list[str]:
        regression = self._with_errors(self.recipe.adding(*names), kind, len(names))
        return lines + self._instruments(names) + regression if regression else []

    def _more_terms(self) -> list[str]:
        form = self.checkup.form
        if form.lacks_trend:
            name, formula = self._new_name("trend"), "t"
        elif form.curved:
            text = self._text(form.curved)
            name, formula = self._new_name(f"{text}_sq"), f"{text}^2"
        else:
            return []
        return self._extended([f"set {name} = {formula}"], [name], errors_needed(self.found))

    def _individuals(self) -> list[str]:
        subject = self.subject
        numbers = np.unique(subject.sample.individuals).tolist()
        numbers = numbers[int(subject.raw_design.has_intercept) :]
        names = [self._new_name(f"indiv_{number}") for number in numbers]
        lines = [f"set {name} = %indiv(t)=={k}" for name, k in zip(names, numbers, strict=True)]
        return self._extended(lines, names, "hac" if self.found.chosen == "hac" else "ordinary")

    def _periods(self) -> list[str]:
        periods = self.subject.sample.periods
        name = self._new_name("period")
        skipped = int(periods.min()) - 1 + self.subject.raw_design.has_intercept
        size = int(periods.max()) - skipped
        lines = [
            f"declare vector[series] {name}({size})",
            f"do i=1,{size}",
            f"   set {name}(i) = %period(t)==i+{skipped}",
            "end do i",
        ]
        return self._extended(lines, [name], errors_needed(self.found))

    def _gmm(self) -> list[str]:
        errors = self.menu.of(errors_needed(self.found)).options
        weights = tuple(option for option in errors if option[:3] not in ("rob", "hc="))
        return replace(self.recipe, errors=("optimalweights", *weights)).lines


def _renamed(terms: list[Term], names: dict[Series, str]) -> list[str]:
    return [names[series] + (f"{{{lag}}}" if lag else "") for series, lag in terms]
