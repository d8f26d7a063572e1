"""How often @diagnose gives each advice in worlds whose truth is known, and whether it cures.

    python benchmarks/advice.py [--rows 50 200 1000] [--samples 500] [--worlds WORD...]

Each sample is estimated and diagnosed, and the first regression of the advice is pasted.
"""

import argparse
import os
import re
import zlib
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.signal import lfilter
from scipy.stats import norm, t

import ratslite
from ratslite.base.array_types import Floats
from ratslite.stats.fit import Fit

Random = np.random.Generator
Columns = dict[str, Floats]
QUARTERLY = "calendar(q) 1750:1"
_WARM_UP = 100


class World(NamedTuple):
    """The slope is the regression's second coefficient."""

    right: str
    draw: Callable[[Random, int], Columns]
    setup: str = QUARTERLY
    card: str = "constant x"
    slope: float = 1.0


def autoregressive(shocks: Floats, root: float) -> Floats:
    return lfilter([1.0], [1.0, -root], shocks)


def persistent(random: Random, rows: int, root: float) -> Floats:
    return autoregressive(random.normal(size=rows + _WARM_UP), root)[_WARM_UP:]


def ideal(random: Random, rows: int, regressors: int = 1, skewed: bool = False) -> Columns:
    x = random.normal(size=(regressors, rows))
    errors = random.chisquare(3, rows) if skewed else random.normal(size=rows)
    return {"y": x.sum(axis=0) + errors} | {f"x{k or ''}": one for k, one in enumerate(x)}


def ideal_world(regressors: int, setup: str = QUARTERLY, skewed: bool = False) -> World:
    card = " ".join(f"x{k or ''}" for k in range(regressors))
    return World(
        "none", partial(ideal, regressors=regressors, skewed=skewed), setup, f"constant {card}"
    )


def spreading(random: Random, rows: int, lognormal: bool = False) -> Columns:
    x = random.lognormal(size=rows) if lognormal else random.uniform(1, 9, rows)
    return {"x": x, "y": x + x * random.normal(size=rows)}


def arch(random: Random, rows: int) -> Columns:
    errors = random.normal(size=rows + _WARM_UP)
    for now in range(1, len(errors)):
        errors[now] *= np.sqrt(0.5 + 0.5 * errors[now - 1] ** 2)
    x = persistent(random, rows, 0.5)
    return {"x": x, "y": x + errors[_WARM_UP:]}


def serial(random: Random, rows: int, root: float) -> Columns:
    x = persistent(random, rows, root)
    return {"x": x, "y": x + persistent(random, rows, root)}


def persistent_regressor(random: Random, rows: int) -> Columns:
    x = persistent(random, rows, 0.95)
    return {"x": x, "y": x + random.normal(size=rows)}


def seasonal(random: Random, rows: int) -> Columns:
    shocks = random.normal(size=(2, rows + _WARM_UP))
    x, errors = lfilter([1.0], [1.0, 0.0, 0.0, 0.0, -0.7], shocks)[:, _WARM_UP:]
    return {"x": x, "y": x + errors}


def dynamic(random: Random, rows: int) -> Columns:
    x, errors = (persistent(random, rows + _WARM_UP, 0.5) for _ in range(2))
    return {"x": x[_WARM_UP:], "y": autoregressive(x + errors, 0.5)[_WARM_UP:]}


def walks(random: Random, rows: int, drift: float = 0.0) -> Columns:
    return {name: np.cumsum(random.normal(drift, 1, rows)) for name in "xy"}


def cointegrated(random: Random, rows: int) -> Columns:
    steps, own = random.normal(size=(2, rows))
    x = np.cumsum(steps)
    return {"x": x, "y": x + autoregressive(0.5 * steps + own, 0.5)}


def effects(random: Random, rows: int) -> Columns:
    x, errors = np.repeat(random.normal(size=(2, rows // 5)), 5, axis=1) + random.normal(
        size=(2, rows)
    )
    return {"x": x, "y": x + errors}


def instrumented(random: Random, rows: int, flaw: str = "") -> Columns:
    z1, z2, z3, errors, own, other = random.normal(size=(6, rows))
    x = z1 + z2 + 0.5 * errors + own
    w = (z1 + z2 if flaw == "weak" else z3) + 0.5 * errors + other
    y = x + w + errors + 0.5 * z1 * (flaw == "invalid")
    return {"y": y, "x": x, "w": w, "z1": z1, "z2": z2, "z3": z3}


def instrumented_world(right: str, flaw: str = "") -> World:
    return World(
        right, partial(instrumented, flaw=flaw), "instruments constant z1 z2 z3", "constant x w"
    )


def curved(random: Random, rows: int) -> Columns:
    x = random.uniform(0, 4, rows)
    return {"x": x, "y": x + 0.5 * x**2 + random.normal(size=rows)}


def trending(random: Random, rows: int) -> Columns:
    return {name: 0.05 * np.arange(rows) + persistent(random, rows, 0.3) for name in "xy"}


WORLDS = {
    "Ideal, 1 regressor": ideal_world(1),
    "Ideal, 2 regressors": ideal_world(2),
    "Ideal, 5 regressors": ideal_world(5),
    "Ideal, 8 regressors": ideal_world(8),
    "Ideal, 8 regressors, undated": ideal_world(8, ""),
    "Skewed errors, 3 regressors": ideal_world(3, skewed=True),
    "Ideal, x is AR(1), 0.95": World("none", persistent_regressor),
    "Sound instruments": instrumented_world("none"),
    "Error's spread is x, uniform": World("robust", spreading, ""),
    "Error's spread is x, lognormal": World("robust", partial(spreading, lognormal=True), ""),
    "ARCH errors, 0.5": World("robust", arch),
    "AR(1) errors and x, 0.5": World("hac", partial(serial, root=0.5)),
    "AR(1) errors and x, 0.8": World("hac", partial(serial, root=0.8)),
    "AR(1) errors and x, 0.9": World("hac", partial(serial, root=0.9)),
    "Seasonal AR errors and x, 0.7": World("hac", seasonal),
    "Individual effects, 5 periods": World("cluster", effects, "calendar(panelobs=5)"),
    "Lagged y, AR(1) errors, 0.5": World("dynamics", dynamic, card="constant x y{1}"),
    "Independent random walks": World("differences", walks, slope=0.0),
    "The same, with drift": World("differences", partial(walks, drift=0.2), slope=0.0),
    "Cointegrated series": World("cointegration", cointegrated),
    "Jointly weak instruments": instrumented_world("instruments", "weak"),
    "An invalid instrument": instrumented_world("instruments", "invalid"),
    "An omitted square": World("form", curved, ""),
    "An omitted trend": World("form", trending, slope=0.0),
}


class Outcome(NamedTuple):
    cure: str
    covered_before: bool
    covered_after: bool


def _covers(fit: Fit, slope: float) -> bool:
    reach = norm.ppf(0.975) if fit.asymptotic else t.ppf(0.975, fit.ndf)
    return bool(abs(fit.beta[1] - slope) <= reach * fit.stderrs[1])


def trial(name: str, rows: int, number: int) -> Outcome:
    world = WORLDS[name]
    data = pd.DataFrame(
        world.draw(np.random.default_rng([zlib.crc32(name.encode()), rows, number]), rows)
    )
    options = "(instruments)" * world.setup.startswith("instruments")
    program = f"{world.setup}\nlinreg{options} y\n# {world.card}\n"
    first = ratslite.run(program + '@diagnose(noprint)\nif %%cure<>"none"\n@diagnose', data)
    before = after = first.regressions[0].fit
    advice = getattr(first.results[-1], "text", "")
    if pasted := re.match(r".*?\n# [^\n]*", advice, re.S):
        after = ratslite.run(program + pasted[0], data).regressions[-1].fit
    return Outcome(first["%%cure"], _covers(before, world.slope), _covers(after, world.slope))


def table_row(name: str, rows: int, outcomes: list[Outcome], is_named: bool) -> str:
    def share(count: int) -> str:
        return f"{100 * count / len(outcomes):.0f}"

    given, right = Counter(outcome.cure for outcome in outcomes), WORLDS[name].right
    others = [
        f"{cure} {share(count)}"
        for cure, count in given.most_common()
        if cure != right and count >= len(outcomes) / 100
    ]
    before = sum(outcome.covered_before for outcome in outcomes)
    after = sum(outcome.covered_after for outcome in outcomes)
    cells = (
        name * is_named,
        rows,
        f"{right} {share(given[right])}",
        ", ".join(others),
        share(before),
        share(after),
    )
    return f"| {' | '.join(map(str, cells))} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--rows", type=int, nargs="+", default=[50, 200, 1000])
    parser.add_argument("--samples", type=int, default=500)
    parser.add_argument("--worlds", nargs="+", default=[""], help="words from their names")
    options = parser.parse_args()
    print("| World | Rows | Right advice | Other advice | Covered before | Covered after |")
    print("|---|---|---|---|---|---|")
    with ProcessPoolExecutor(os.cpu_count()) as pool:
        for name in (name for name in WORLDS if any(word in name for word in options.worlds)):
            for rows in options.rows:
                outcomes = pool.map(
                    partial(trial, name, rows), range(options.samples), chunksize=10
                )
                print(table_row(name, rows, list(outcomes), rows == options.rows[0]), flush=True)


if __name__ == "__main__":
    main()
