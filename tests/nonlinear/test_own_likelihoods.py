"""A procedure's likelihood takes the estimators' path. The model is the one in the docs."""

import re
from pathlib import Path

import pytest
import statsmodels.api as sm
from helpers import DATA, ROOT, close, fails, run

PAGE = (ROOT / "docs" / "procedures.md").read_text(encoding="utf-8")
POISSON = re.findall(r"```python\n(.*?)```", PAGE, re.S)[1]
COUNTS = DATA.assign(n=DATA.ygap.abs().round())


@pytest.mark.parametrize(("options", "kind"), [("", "nonrobust"), ("robusterrors", "HC0")])
@pytest.mark.parametrize(
    "source", [POISSON, re.sub(r" *scores=.*\n", "", POISSON)], ids=["scores", "none"]
)
def test_poisson_is_statsmodels(options, kind, source):
    Path("poisson.py").write_text(source)
    result = run(f"@poisson({options}) n\n# constant x d\nexclude\n# d", COUNTS, procedures=["."])
    model = sm.Poisson(COUNTS.n, sm.add_constant(COUNTS[["x", "d"]]), missing="drop")
    fit = model.fit(disp=0, cov_type=kind)
    close(
        [*result["%beta"], *result["%stderrs"], result["%logl"]],
        [*fit.params, *fit.bse, fit.llf],
        1e-4,
    )
    close(result["%cdstat"], fit.tvalues["d"] ** 2, 1e-3)
    assert (result["%nobs"], result["%converged"]) == (86, 1)
    assert result.listing.startswith("Poisson Regression - Estimation by BFGS")


@pytest.mark.parametrize(
    ("right", "wrong", "message"),
    [
        ("regressors=regressors", "regressors=regressors[1:]", "3 starting values and names 2"),
        ("terms=lambda beta: y", "terms=lambda beta: y[:, None]", "one for each of the 86 rows"),
        ("[:, None] * x", " @ x", "86 rows and 3 columns"),
        (
            "[:, None] * x",
            "[:, None] * x * [1, 1, 2]",
            "not the derivatives of its terms, in column 3",
        ),
        ("smpl: api.Formula | None = None", "smpl: api.Formula", "needs the option SMPL"),
    ],
)
def test_a_mistake_in_the_model_is_named(right, wrong, message):
    Path("poisson.py").write_text(POISSON.replace(right, wrong))
    assert message in fails("@poisson n\n# constant x d", COUNTS, procedures=["."]).message
