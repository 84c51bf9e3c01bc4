"""The Born, vertex and box sums, and their coefficients for the numerical part."""

from collections.abc import Callable, Sequence
from typing import Any

from coding.algebra import Expression, I, Symbol, Vector, add_all, symbols
from coding.algebra.template import Template
from radcorr._derive.stored import stored
from radcorr._derive.synakh import reduction
from radcorr._derive.synakh.codes import FUNCTIONS, RESULT_CODE, template_monomials
from radcorr._derive.synakh.diagrams import INTERFERENCES, boxes, times_born, trees, with_form_factors
from radcorr._derive.synakh.invariants import M2, eta, m2, xi

_x, _y = symbols("x y")
# Of s, t and u, the one above threshold is the sum of the other two, up to masses. Written in those two,
# which are positive and small at 0° and 180°, a coefficient does not cancel at high energy.
_REGIONS = {
    "s": {xi: _x, eta: _y + _x - m2 - M2},  # x = ξ, y = 2 p1·p4
    "u": {xi: _x, eta: -_y - m2 - M2},  # x = ξ, y = −2 p1·p3
    "t": {xi: -_x - _y, eta: -_x - m2 - M2},  # x = −2 p1·p3, y = 2 p1·p4
}


def _finished(expression: Expression, interference: str) -> Expression:
    return expression if interference == "direct" else expression.substitute({M2: m2})


def born_sum(interference: str) -> Expression:
    """Synakh's S0."""
    return _finished(times_born(trees(interference)[0], interference), interference)


def vertex_sum(interference: str) -> Expression:
    """S2, linear in F1 − 1 and F2 of the lines with the masses m and M."""
    tree = trees(interference)[0]
    lines = with_form_factors(tree, 1, "F1m", "F2m"), with_form_factors(tree, 2, "F1M", "F2M")
    return _finished(add_all(times_born(line, interference) for line in lines), interference)


def box_sum(interference: str, order: Sequence[Vector] = reduction.SYNAKH_ORDER) -> Expression:
    """Synakh's S1, linear in the standard functions. The numerators are his Tr Q1 Tr Q2 and Tr Q1 Tr Q3."""
    numerators = ((I * times_born(diagram, interference), box) for diagram, box in boxes(interference))
    return _finished(add_all(reduction.integrate_box(*pair, order) for pair in numerators), interference)


SUMS: dict[str, Callable[[str], Expression]] = {"born": born_sum, "vertex": vertex_sum, "box": box_sum}


def derive_template(part: str, interference: str) -> Template:
    """The sum of one part, collected into its template in the order of Synakh's words."""
    monomials = template_monomials(part, equal_masses=interference != "direct")
    return Template(monomials, key=RESULT_CODE.encode).collect(SUMS[part](interference))


def _stored(expression: Expression) -> dict[str, Any]:
    """Not factored, so that coefficients merge where equal masses make several functions one."""
    groups = expression.collect(*map(Symbol, FUNCTIONS))
    return stored({str(function): c for function, c in groups.items()}, (_x, _y, m2, M2), factored=False)


def derived_coefficients() -> dict[str, Any]:
    """Every sum in every region, by "part interference region"."""
    table = {}
    for part in SUMS:
        for interference in INTERFERENCES:
            expression = derive_template(part, interference).expression()
            for region, variables in _REGIONS.items():
                moved = _finished(expression.substitute(variables), interference)
                table[f"{part} {interference} {region}"] = _stored(moved)
    return table
