"""Synakh's symbol codes, and the monomials that each template may hold."""

import itertools
import math
from typing import NamedTuple

from coding.algebra import Expression, Symbol, as_expression
from coding.algebra.octal import ResultCode
from radcorr._derive.synakh.invariants import M2, eta, m2, xi


class Code(NamedTuple):
    octal: int
    latex: str
    meaning: str


INVARIANTS = {"xi": Code(1, r"\xi", "-t"), "eta": Code(2, r"\eta", "s - 2 m^2 - 2 M^2")}
MASSES = {
    "M2": Code(0o17, "M^2", "squared mass of the line p3 -> p4"),
    "m2": Code(0o20, "m^2", "squared mass of the line p1 -> p2"),
}
BOXES = {
    "b1": Code(0o07, "b^{(1)}", "scalar integral of the direct box"),
    "b2": Code(0o13, "b^{(2)}", "scalar integral of the crossed box"),
}
TRIANGLES = {
    "Y": Code(0o01, "Y", "scalar triangle of two photons and the lepton of mass M"),
    "Ybar": Code(0o02, r"\bar{Y}", "scalar triangle of two photons and the lepton of mass m"),
    "Ap": Code(0o03, "A'", "coefficient of p3 in the vector integral of Y"),
    "App": Code(0o04, "A''", "coefficient of q in the vector integral of Y"),
    "Abarp": Code(0o05, r"\bar{A}'", "coefficient of p1 in the vector integral of Ybar"),
    "Abarpp": Code(0o06, r"\bar{A}''", "coefficient of q in the vector integral of Ybar"),
    "H1": Code(0o10, "H^{(1)}", "scalar triangle of one photon and both leptons, direct box"),
    "K1": Code(0o11, "K^{(1)}", "coefficient of p1 in the vector integral of H1"),
    "N1": Code(0o12, "N^{(1)}", "coefficient of -p3 in the vector integral of H1"),
    "H2": Code(0o14, "H^{(2)}", "scalar triangle of one photon and both leptons, crossed box"),
    "K2": Code(0o15, "K^{(2)}", "coefficient of p1 in the vector integral of H2"),
    "N2": Code(0o16, "N^{(2)}", "coefficient of p4 in the vector integral of H2"),
}
# Synakh's codes end at 20; these continue them.
FORM_FACTORS = {
    "F1m": Code(0o21, "(F_1^{m} - 1)", "F1 - 1 of the line p1 -> p2"),
    "F2m": Code(0o22, "F_2^{m}", "F2 of the line p1 -> p2"),
    "F1M": Code(0o23, "(F_1^{M} - 1)", "F1 - 1 of the line p3 -> p4"),
    "F2M": Code(0o24, "F_2^{M}", "F2 of the line p3 -> p4"),
}
FUNCTIONS = dict(sorted((BOXES | TRIANGLES | FORM_FACTORS).items(), key=lambda entry: entry[1].octal))
RESULT_CODE = ResultCode(
    *(
        {Symbol(name): code.octal for name, code in group.items()}
        for group in (INVARIANTS, BOXES, MASSES | TRIANGLES | FORM_FACTORS)
    )
)


def template_monomials(part: str, equal_masses: bool) -> list[Expression]:
    """By dimension, a scalar box takes a cubic monomial and every other function a quadratic one."""
    variables = (m2, xi, eta) if equal_masses else (m2, M2, xi, eta)
    degrees: dict[Expression, int] = {as_expression(1): 2}
    if part != "born":
        names = BOXES | TRIANGLES if part == "box" else FORM_FACTORS
        degrees = {Symbol(name): 3 if name in BOXES else 2 for name in names}
    return [
        math.prod(factors, start=function)
        for function, degree in degrees.items()
        for factors in itertools.combinations_with_replacement(variables, degree)
    ]
