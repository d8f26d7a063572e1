"""MAKE and EIGEN: arrays from series, and their eigenvalues."""

from typing import Literal

import numpy as np

from ratslite.commands.cards import Cards
from ratslite.commands.declaration import Matrix, Output, instruction
from ratslite.compiler.formulas import Formula
from ratslite.errors import RatsError
from ratslite.session.session import Session
from ratslite.stats.eigen import eigensystem
from ratslite.values import types
from ratslite.values.complexes import boxed
from ratslite.values.equations import Equation
from ratslite.workspace.spans import Span, estimation_span


@instruction("make", "make design\n# constant x", unbuilt="panel")
def make(
    session: Session,
    array: Output,
    span: Span,
    rows: Output | None = None,
    columns: Output | None = None,
    *,
    regressors: Cards,
    transpose: bool = False,
    smpl: Formula | None = None,
    equation: Equation | None = None,
    lastreg: bool = False,
) -> None:
    """Copy the complete rows of the listed series into a matrix. Sets %NOBS and %NVAR."""
    if lastreg and span == Span() and smpl is None:
        data = session.columns(session.latest().terms, session.latest().sample)
    elif lastreg:
        span = estimation_span(span, session.latest().sample)
        data = session.gather(session.latest().terms, span, smpl)[1]
    else:
        terms = equation.terms if equation else regressors.take("the series").terms()
        data = session.gather(terms, span, smpl)[1]
    array.assign(data.T if transpose else data, types.RECTANGULAR)
    session.workspace.set_results(nobs=len(data), nvar=data.shape[1])
    for target, size in zip((rows, columns), data.shape, strict=True):
        if target is not None:
            target.assign(size, types.INTEGER)


@instruction("eigen", "eigen ||2.0,1.0|1.0,2.0|| values vectors", unbuilt="explain")
def eigen(
    session: Session,
    matrix: Matrix,
    values: Output | None = None,
    vectors: Output | None = None,
    *,
    general: Matrix | None = None,
    scale: bool = False,
    dmatrix: Literal["eigenvalues", "identity"] = "eigenvalues",
    sort: Literal["real", "absval"] | None = None,
    cvalues: Output | None = None,
    cvectors: Output | None = None,
) -> None:
    """Eigenvalues, largest first, and eigenvectors as columns of length one.

    GENERAL=b solves a v = value b v. SCALE multiplies each vector by its value's root. Complex
    results go to CVALUES= and CVECTORS=, and their real parts to the parameters. They are sorted by
    real part, but with those options a matrix that is not symmetric has them by modulus.
    """
    shapes = {matrix.shape, matrix.shape[::-1], *([] if general is None else [general.shape])}
    if (
        len(shapes) > 1
        or not matrix.size
        or not np.isfinite(matrix + (0 if general is None else general)).all()
    ):
        raise RatsError(
            f"EIGEN needs square matrices of one size without NA, not {types.describe(matrix)}"
        )
    wants_complex = cvalues is not None or cvectors is not None
    by_modulus = sort == "absval" if sort else wants_complex and not np.allclose(matrix, matrix.T)
    roots, columns = eigensystem(matrix, general, by_modulus)
    if np.iscomplexobj(roots) and not wants_complex:
        session.warn(
            "some eigenvalues are complex: these are their real parts, and CVALUES= has all"
        )
    if scale or dmatrix == "identity":
        columns = columns * np.sqrt(roots)
    for target, result, type_ in (
        (values, roots.real, types.VECTOR),
        (vectors, columns.real, types.RECTANGULAR),
        (cvalues, boxed(roots), types.COMPLEXES),
        (cvectors, boxed(columns), types.COMPLEX_MATRIX),
    ):
        if target is not None:
            target.assign(result, type_)
