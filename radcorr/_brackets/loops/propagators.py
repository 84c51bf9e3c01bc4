"""Propagators as users write them, also as a graph, and their Symanzik polynomials in SymPy."""

import itertools
import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import sympy as sp

from coding.errors import InputError, LimitError
from radcorr._brackets.method.forms import Variables
from radcorr._brackets.reading import read, read_assignments, refuse_large_coefficients
from radcorr._brackets.symbolic.algebra import shown
from radcorr._reduction.symanzik import symanzik

MAX_LINES = 14
MAX_LOOPS = 6
MAX_EXTERNAL = 8
MAX_POLYA_TERMS = 300
THRESHOLD_MARGIN = sp.Rational(1, 1_000_003)


@dataclass(frozen=True)
class Propagator:
    """1 / (mass² - momentum² - i0)^power."""

    momentum: sp.Expr
    mass: sp.Expr
    power: sp.Expr


def read_rows(source: Any, what: str, leading: int, example: str) -> list[list[Any]]:
    """Rows of `leading` fields, a mass (by default 0) and a power (1), as sequences or text with commas."""
    if isinstance(source, str) or not isinstance(source, Iterable):
        raise InputError(f"the {what}s must be a list, such as [{example!r}, ...]")
    rows = []
    for item in itertools.islice(source, MAX_LINES + 1):
        row: list[Any] = (
            item.split(",") if isinstance(item, str) else list(item) if isinstance(item, Iterable) else [item]
        )
        if not leading <= len(row) <= leading + 2:
            raise InputError(f"each {what} has {leading} to {leading + 2} fields, as in {example!r}")
        mass, power = row[leading:] + [0, 1][len(row) - leading :]
        rows.append([*row[:leading], read(mass, "a mass"), read(power, "a power")])
        refuse_large_coefficients(sp.Tuple(*rows[-1][-2:]))
    if len(rows) > MAX_LINES:
        raise LimitError(f"there are more than {MAX_LINES} {what}s")
    if not rows:
        raise InputError(f"there is no {what}")
    return rows


def read_momentum(source: Any) -> sp.Expr:
    momentum = read(source, "a momentum")
    terms = momentum.as_coefficients_dict()
    if momentum != 0 and not all(name.is_Symbol and weight.is_Rational for name, weight in terms.items()):
        raise InputError(f"a momentum must be a sum of vectors, such as k+p or 2*k-q, not {shown(momentum)}")
    return sp.Add(*(weight * sp.Symbol(name.name) for name, weight in terms.items() if weight != 0))


def routed(edges: Any, legs: Any) -> tuple[list[Propagator], list[sp.Symbol]]:
    """The lines of a graph with momentum conserved at each vertex, and its loop momenta."""
    rows = read_rows(edges, "edge", 2, "1,2,m,1")
    ends = [(str(row[0]).strip(), str(row[1]).strip()) for row in rows]
    inflow = dict.fromkeys(itertools.chain(*ends), sp.S.Zero)
    for vertex, momentum in read_assignments(legs, "the legs") if legs else []:
        if str(vertex) not in inflow:
            raise InputError(f"a leg enters the vertex {str(vertex)[:30]!r}, which no edge touches")
        inflow[str(vertex)] += read_momentum(momentum)
    if (excess := sp.Add(*inflow.values())) != 0:
        raise InputError(f"the incoming momenta must add up to zero, not to {shown(excess)}")
    incidence = sp.Matrix([[(start == v) - (end == v) for start, end in ends] for v in inflow])
    if incidence.rank() < len(inflow) - 1:
        raise InputError("the graph is not connected")
    flow, loops = incidence.gauss_jordan_solve(sp.Matrix(list(inflow.values())))
    if not loops:
        raise InputError("the graph has no loop")
    return [Propagator(q, *row[2:]) for q, row in zip(flow, rows, strict=True)], list(loops)


def polynomials(
    lines: list[Propagator], loops: list[sp.Symbol], kinematics: Any, xs: Variables
) -> tuple[sp.Expr, sp.Expr, dict[sp.Expr, sp.Expr]]:
    """U, F without its masses, and the external scalar products, each as the product of its two names."""
    external = sorted(set().union(*(line.momentum.free_symbols for line in lines)) - set(loops), key=str)
    if len(loops) > MAX_LOOPS or len(external) > MAX_EXTERNAL:
        raise LimitError(f"the limits are {MAX_LOOPS} loops and {MAX_EXTERNAL} external momenta")
    if sp.Matrix([[line.momentum.coeff(k) for k in loops] for line in lines]).rank() < len(loops):
        raise InputError("the propagators do not depend on all the loop momenta independently")
    ring = sp.QQ[(*xs, *external)]
    columns = [[ring.from_sympy(line.momentum.coeff(k)) for line in lines] for k in loops]
    columns.append([ring.from_sympy(line.momentum.xreplace(dict.fromkeys(loops, 0))) for line in lines])
    form = [[sum(map(math.prod, zip(ring.gens, a, b, strict=False))) for b in columns] for a in columns]
    *linear, constant = form[-1]
    found = symanzik(len(loops), lambda a, b: form[a][b], lambda a, b: linear[a] * linear[b], constant)
    u, f = map(ring.to_sympy, found)
    products = _scalar_products(external, kinematics)
    f = sp.expand_mul(_with_products(f, external, products))
    unknown = {
        symbol for value in products.values() for symbol in value.atoms(sp.Dummy) if "." in symbol.name
    }
    if missing := sorted(symbol.name for symbol in f.free_symbols & unknown):
        raise InputError(f"the kinematics give no value for {', '.join(missing)}")
    # The integral does not depend on a product that F does not hold.
    return u, f, {key: value.xreplace(dict.fromkeys(unknown, sp.S.Zero)) for key, value in products.items()}


def is_below_threshold(f: sp.Expr, masses: sp.Expr, xs: Variables) -> bool:
    """Whether f + masses, with numbers as coefficients, is proved positive with room for quadrature."""
    parts = [sp.Poly(part, *xs) for part in (f, masses)]
    if not all(part.domain.is_ZZ or part.domain.is_QQ for part in parts):
        return False
    # With the masses a little smaller, a term that cancels on a mass shell turns negative.
    whole = parts[0] + parts[1] * (1 - THRESHOLD_MARGIN)
    if whole(*[1] * len(xs)) <= 0:
        return False
    if len(xs) == 2:
        return bool(whole.eval(xs[1], 1).terms_gcd()[1].count_roots(0) == 0)
    # Pólya: a positive form has no negative coefficient once it is multiplied by a power of Σx.
    while min(whole.coeffs()) < 0 and whole.length() < MAX_POLYA_TERMS:
        whole *= sp.Poly(sp.Add(*xs), *xs)
    return bool(min(whole.coeffs()) > 0)


def _with_products(form: sp.Expr, external: list[sp.Symbol], products: Mapping[sp.Expr, sp.Expr]) -> sp.Expr:
    split = (term.as_independent(*external, as_Add=False) for term in sp.Add.make_args(form))
    return sp.Add(*(weight * products[product] for weight, product in split if weight != 0))


def _scalar_products(external: list[sp.Symbol], kinematics: Any) -> dict[sp.Expr, sp.Expr]:
    """A product that the kinematics leave open stays a dummy symbol, such as p.q."""
    pairs = list(itertools.combinations_with_replacement(external, 2))
    unknowns = {p * q: sp.Dummy(f"{p}.{q}") for p, q in pairs}
    equations = []
    for key, value in read_assignments(kinematics, "the kinematics") if kinematics else []:
        left = read(key, "a scalar product", dot=sp.Mul)
        left = left.xreplace({symbol: sp.Symbol(symbol.name) for symbol in left.free_symbols})
        small = (
            all(p.exp == 2 and not p.base.has(sp.Pow) for p in left.atoms(sp.Pow)) and sp.count_ops(left) < 40
        )
        terms: Mapping[sp.Expr, sp.Expr] = sp.expand(left).as_coefficients_dict() if small else {left: 1}
        if not terms.keys() <= unknowns.keys():
            names = ", ".join(map(str, external)) or "there is none"
            raise InputError(f"{str(key)[:30]!r} is not a scalar product of the external momenta ({names})")
        right = read(value, f"the value of {key}")
        refuse_large_coefficients(right)
        if clash := {s.name for s in right.free_symbols} & {p.name for p in external}:
            raise InputError(f"the value of {key} must not hold the vector {min(clash)}")
        equations.append(_with_products(sp.expand(left), external, unknowns) - right)
    solution = dict(zip(unknowns.values(), unknowns.values(), strict=True))
    if equations:
        solved = sp.linsolve(equations, list(solution))
        if not solved:
            raise InputError("the kinematics contradict each other")
        solution = dict(zip(solution, next(iter(solved)), strict=True))
    return {product: solution[unknown] for product, unknown in unknowns.items()}
