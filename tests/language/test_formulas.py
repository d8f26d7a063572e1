"""Properties: the fast ways of running a formula equal the plain one, and no program crashes."""

import random
import re

import numpy as np
import pytest
from helpers import DATA, EXAMPLES, close
from hypothesis import given, settings
from hypothesis import strategies as st
from scripts import cases

import ratslite
from ratslite.compiler import recursions
from ratslite.compiler.formulas import Formula
from ratslite.errors import InternalError
from ratslite.stats import least_squares

LEAVES = [
    "x",
    "x{1}",
    "y{-2}",
    "y(t-1)",
    "x(3)",
    "x(fix(y))",
    "t",
    "k",
    "c",
    "2",
    "0",
    "1.5",
    "%na",
    "out",
    "out{-1}",
]
OWN_PAST = ["out{1}", "out{2}", "out(t-1)", "out(2)"]
OPERATORS = ["+", "-", "*", "/", "==", "<>", "<", ">=", ".and.", ".or."]
# These are exact to the last bit, so that a comparison built on them cannot fall either way.
CALLS = [
    "-({})",
    ".not.({})",
    "abs({})",
    "sqrt({})",
    "fix({})",
    "%valid({})",
    "({})^2",
    "({})==%na",
    "%sign({})",
]
SET_UP = "seed 3\ncom k=3, c=-.5\nset out = y\n"


def formulas(leaves):
    return st.recursive(
        st.sampled_from(leaves),
        lambda inner: st.one_of(
            st.builds("({}){}({})".format, inner, st.sampled_from(OPERATORS), inner),
            st.builds(str.format, st.sampled_from(CALLS), inner),
            st.builds("%if({},{},{})".format, inner, inner, inner),
            st.builds("%max({},{})".format, inner, inner),
        ),
        max_leaves=7,
    )


def set_both_ways(statement):
    frame = DATA[:9].assign(
        x=[1, 0, -2.5, np.nan, 3, 0, 2, np.nan, 1], y=[2, np.nan, 0, 1, -1, 4, 0.5, 3, 0]
    )
    fast = ratslite.run(SET_UP + statement, frame)["out"]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Formula, "store", Formula.store_each)
        return fast, ratslite.run(SET_UP + statement, frame)["out"]


@settings(max_examples=500)
@given(
    formulas(LEAVES) | formulas([*LEAVES, *OWN_PAST * 2, "%ran(1.0)"]),
    st.sampled_from(["{}", "log({})", "exp({})", "({})^y", "c^({})", "%cdf({})"]),
    st.sampled_from(["set out", "set out 3 8", "set(smpl=x) out", "cal(panelobs=3)\nset out"]),
)
def test_set_is_the_same_by_arrays_and_entry_by_entry(formula, outer, head):
    close(*set_both_ways(f"{head} = {outer.format(formula)}"), 1e-12)


@settings(max_examples=300)
@given(
    st.recursive(
        st.sampled_from(["out{1}", "out{3}", "out(t-2)", "y", "t", "k", "c", "2", "%ran(1.0)"]),
        lambda inner: st.builds("({}){}({})".format, inner, st.sampled_from("++--*/"), inner),
        max_leaves=6,
    )
)
def test_linear_recursions_are_the_same_by_blas(formula):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(recursions, "SHORTEST_FOR_BLAS", 0)
        close(*set_both_ways(f"set out = sqrt(t)\nset out 4 9 = {formula}"), 1e-9, 1e-12)


def test_long_formulas_run_across_chunks():
    close(
        *set_both_ways("set out 1 20000 = t\nset out 1 20000 = out{-1}+out(9000)+%ran(1.0)"), 1e-12
    )
    close(
        *set_both_ways(
            "set out 3 40000 = .5*out{1}-.2*abs(out{2})+sin(t)+%ran(1.0)\nset out 1 2 = 0"
        ),
        1e-12,
    )
    close(
        *set_both_ways("set out 1 2 = 1\nset out 3 40000 = .5*out{1}-.2*abs(out{2})+%ran(1.0)"),
        1e-12,
    )


@settings(max_examples=30)
@given(st.integers(0, 10**6), st.sampled_from([0.0, 10.0, 1e4]), st.booleans())
def test_long_regressions_equal_short_ones(seed, shift, collinear):
    """Cross products and blocks, against one QR of the whole matrix."""
    generator = np.random.default_rng(seed)
    frame = DATA.assign(x=shift + generator.normal(size=90), z1=generator.normal(size=90))
    frame["z2"] = frame.x - 2 * frame.z1 if collinear else frame.z2
    program = "linreg(robust) y / res\n# constant x z1 z2 d\n@white(noprint) res\n# x z1 d"
    whole = ratslite.run(program, frame)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(least_squares, "BLOCK_ROWS", 16)
        blocked = ratslite.run(program, frame)
    for name in ("%beta", "%stderrs", "%cdstat", "%ndf"):
        close(blocked[name], whole[name], 1e-9)


def test_a_reused_factorisation_notices_changed_regressors():
    program = "do k=1,{}\nlinreg(noprint) y\n# constant x\ncom x(5)=9.0\nend do"
    changed = DATA.assign(x=DATA.x.where(DATA.index != 4, 9.0))
    close(
        ratslite.run(program.format(2), DATA)["%beta"],
        ratslite.run(program.format(1), changed)["%beta"],
        0,
    )


def mutated(text, generator):
    words = re.findall(r"[\w%.]+|\s+|.", text)
    junk = [
        *'(){}|#*/,=:"$@&;',
        "0",
        "-1",
        "1e308",
        "%na",
        "x",
        "t",
        " ",
        "\n",
        "end",
        "||",
        "constant",
        '"a"',
    ]
    for _ in range(generator.randint(1, 3)):
        at = generator.randrange(len(words))
        words[at : at + generator.randint(0, 1)] = generator.choice(
            [[], [generator.choice(junk)], [generator.choice(words)]]
        )
    return "".join(words)


def test_mutated_programs_give_a_result_or_a_ratslite_error():
    generator = random.Random(1)
    texts = [re.sub(r"^\*.*\n", "", case.text, flags=re.M) for case in cases()]
    texts += [(EXAMPLES / f"{name}.prg").read_text() for name in ("hetero1", "instruments")] * 5
    # A mutation could make these loop for ever, as it could in any language.
    texts = [text for text in texts if not re.search("while|until|loop|goto|00000", text)]
    outcomes = set()
    for _ in range(2500):
        text = mutated(generator.choice(texts), generator)
        try:
            ratslite.run(text, paths=[EXAMPLES]).listing  # noqa: B018
            outcomes.add("ran")
        except ratslite.RatsError as error:
            assert not isinstance(error, InternalError), f"{text}\n{error}"
            outcomes.add("refused")
    assert outcomes == {"ran", "refused"}
