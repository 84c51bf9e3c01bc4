"""Whether an integral converges: at the ends of its range, and inside it."""

import itertools
import math
from functools import lru_cache

import numpy as np
import sympy as sp
from flint import acb, arb
from sympy.polys.matrices import DomainMatrix

from coding.clock import check_clock
from radcorr._brackets.checks.asymptotics import conditions_at_ends
from radcorr._brackets.method.forms import OSCILLATING, Variables, by_shape, factors, multiplied_out
from radcorr._brackets.numerics.balls import compiled
from radcorr._brackets.symbolic.algebra import Divergent, Unsolved, shown, sign_of
from radcorr._core.precision import flint_at

MAX_SECTORS = 3000

LogVector = tuple[sp.Expr, ...]
# Every sector takes the same expressions apart.
_factors, _shapes = lru_cache(maxsize=500)(factors), lru_cache(maxsize=500)(by_shape)


def convergence_conditions(integrand: sp.Expr, variables: Variables) -> list[sp.Expr]:
    """Expressions in the parameters that must all be positive. Raises if the integral diverges."""
    sums = _raised_sums(integrand, variables)
    for outer in (*sums, *integrand.atoms(sp.exp, *OSCILLATING)):
        powers = [p.exp for p in outer.atoms(sp.Pow) if p.has(*variables)]
        if any(k.has(sp.I) for k in powers):
            raise Unsolved("a variable has a complex power inside a sum or function")
    splits = (j.argument.as_independent(*variables, as_Add=False) for j in integrand.atoms(sp.besselj))
    positive = _coefficients(sums, variables) + [frequency for frequency, _ in splits]
    conditions = [c for c in positive if sign_of(c) is None]
    if len(variables) == 1:
        for total in sums:
            _refuse_zero(total, variables[0])
        return conditions + conditions_at_ends(integrand, variables[0])
    products = multiplied_out(integrand, variables)
    for product in products:
        try:
            conditions += conditions_on_rays(product, variables)
        except Divergent:
            if all(p.is_positive for p in products) or (len(products) == 1 and is_plain(product, variables)):
                raise
            raise Unsolved(
                "it may diverge; in several variables each term must converge absolutely"
            ) from None
    return conditions


def is_plain(integrand: sp.Expr, variables: Variables) -> bool:
    """Whether it holds only decaying exponentials and positive sums, for which the method is a theorem."""
    coefficients = _coefficients(_raised_sums(integrand, variables), variables)
    rates = [-c for e in integrand.atoms(sp.exp) for s, c in by_shape(e.exp, variables).items() if s != 1]
    return not integrand.has(*OSCILLATING, sp.I) and all(sign_of(c) == 1 for c in coefficients + rates)


def _coefficients(sums: list[sp.Expr], variables: Variables) -> list[sp.Expr]:
    return [c for total in sums for c in by_shape(total, variables).values()]


def _raised_sums(integrand: sp.Expr, variables: Variables) -> list[sp.Expr]:
    powers = [p for p in integrand.atoms(sp.Pow) if not (p.exp.is_Integer and p.exp > 0)]
    return list(sp.ordered({p.base for p in powers if p.base.is_Add and p.base.has(*variables)}))


def _refuse_zero(total: sp.Expr, x: sp.Symbol) -> None:
    if total.free_symbols != {x} or total.has(sp.I) or total.is_positive or total.is_negative:
        return
    is_small = total.is_polynomial(x) and all(p.exp < 100 for p in total.atoms(sp.Pow))
    if is_small and (polynomial := sp.Poly(total, x)).domain.is_Numerical:
        vanishes = polynomial.terms_gcd()[1].count_roots(0) > 0
    else:
        with flint_at(200):
            values = [compiled(total)({x: acb(arb(k / 8).exp())}).real for k in range(-400, 401)]
        vanishes = any(value > 0 for value in values) and any(value < 0 for value in values)
    if vanishes:
        raise Unsolved(
            f"{shown(total)} vanishes inside the range, so the integral diverges or needs a branch"
        )


def conditions_on_rays(product: sp.Expr, variables: Variables) -> list[sp.Expr]:
    """Power counting. In t = ln x, a sector is a cone in which one term leads each sum.

    There the integrand is exp(degree·t) wherever no exponential cuts it off, so the degree must be negative
    along each edge of what remains. For a positive integrand this is necessary and sufficient.
    """
    sums = list(sp.ordered(_sums(product, variables)))
    waves = list(sp.ordered(f for f in product.atoms(*OSCILLATING) if f.has(*variables)))
    options = [list(by_shape(s, variables)) for s in sums] + [[True, False]] * len(waves)
    if math.prod(map(len, options)) > MAX_SECTORS:
        raise Unsolved(f"it has more than {MAX_SECTORS} sectors in which to count powers")
    conditions, seen, weighted = set(), set(), product * sp.Mul(*variables)
    for leaders in itertools.product(*options):
        check_clock()
        sector = _Sector(variables, dict(zip(sums + waves, leaders, strict=True)))
        degree = sector.degree(weighted)
        for ray in _edges([wall for wall in sector.walls if any(wall)], len(variables)):
            if ray in seen:
                continue
            seen.add(ray)
            margin = sp.expand_mul(-_dot(degree, ray)) if ray else sp.S.Zero
            if sign_of(margin) in (0, -1):
                raise Divergent(f"the integral diverges {_direction(ray, variables)}")
            conditions.add(margin)
    return [margin for margin in sp.ordered(conditions) if sign_of(margin) != 1]


def _sums(expression: sp.Expr, variables: Variables) -> set[sp.Expr]:
    """The sums that need a leading term: all but the arguments of exponentials."""
    if not expression.has(*variables):
        return set()
    if expression.is_Add and _leading_exponential(expression, variables) is not None:
        return set()
    inner = sp.Add.make_args(expression.exp) if isinstance(expression, sp.exp) else expression.args
    return set([expression] if expression.is_Add else []).union(*(_sums(part, variables) for part in inner))


def _leading_exponential(total: sp.Expr, variables: Variables) -> sp.Expr | None:
    """The term that leads everywhere in a sum with exponentials; None for a sum without them."""
    terms = by_shape(total, variables)
    if not any(shape.has(sp.exp) for shape in terms):
        return None
    if all(sign_of(c) == 1 for c in terms.values()):
        for shape in terms:
            if all(other == shape or sp.expand_log(sp.log(other / shape)).is_negative for other in terms):
                return shape
    raise Unsolved(f"in several variables it cannot tell how {shown(total)} behaves")


class _Sector:
    def __init__(self, variables: Variables, leaders: dict[sp.Expr, sp.Expr | bool]) -> None:
        self.variables, self.leaders = variables, leaders
        self.walls: set[LogVector] = set()  # the sector is where wall·t ≥ 0 for each
        self.known: dict[sp.Expr, LogVector] = {
            x: tuple(sp.S.One if x == y else sp.S.Zero for y in variables) for x in variables
        }

    def degree(self, product: sp.Expr) -> LogVector:
        if product in self.known:
            return self.known[product]
        total, rate = (sp.S.Zero,) * len(self.variables), sp.S.Zero
        for atom, exponent in _factors(product, self.variables)[1].items():
            if atom.is_Add and atom not in self.leaders:
                rate += exponent * sp.expand_log(sp.log(_leading_exponential(atom, self.variables)))
            elif isinstance(atom, sp.exp):
                rate += exponent * atom.exp
            else:
                pairs = zip(total, self.atom_degree(atom), strict=True)
                total = tuple(t + exponent * d if d else t for t, d in pairs)
        if rate != 0:
            self.cut_off(by_shape(sp.Add(*map(sp.expand_power_base, sp.Add.make_args(rate))), self.variables))
        self.known[product] = total
        return total

    def cut_off(self, rates: dict[sp.Expr, sp.Expr]) -> None:
        rates.pop(sp.S.One, None)
        signs = {shape: sign_of(c) if shape.is_positive else None for shape, c in rates.items()}
        decaying = [self.degree(shape) for shape, sign in signs.items() if sign == -1]
        if None in signs.values():
            raise Unsolved("in several variables it must know the sign of each term of an exponent")
        for shape in (shape for shape, sign in signs.items() if sign == 1):
            if not _is_below(self.degree(shape), decaying):
                raise Unsolved(f"it may diverge, since nothing is seen to outweigh exp({shown(shape)})")
        self.walls.update(tuple(-d for d in degree) for degree in decaying)

    def atom_degree(self, atom: sp.Expr) -> LogVector:
        if atom in self.known:
            return self.known[atom]
        if atom.is_Add:
            lead = self.degree(self.leaders[atom])
            for other in _shapes(atom, self.variables):
                self.walls.add(tuple(a - b for a, b in zip(lead, self.degree(other), strict=True)))
            self.known[atom] = lead
            return lead
        argument, is_large = self.degree(atom.args[-1]), self.leaders[atom]
        self.walls.add(argument if is_large else tuple(-d for d in argument))
        if isinstance(atom, sp.besselj):
            power = -sp.S.Half if is_large else atom.order
        else:
            power = int(isinstance(atom, sp.sin) and not is_large)
        return tuple(power * d for d in argument)


def _is_below(degree: LogVector, others: list[LogVector]) -> bool:
    """Whether a monomial is bounded by a mean of 1 and the others."""
    from scipy.optimize import linprog

    if not all(entry.is_number for vector in (degree, *others) for entry in vector):
        return False
    points = np.array([(*other, 1) for other in (*others, (0,) * len(degree))], dtype=float)
    return bool(
        linprog(np.zeros(len(points)), A_eq=points.T, b_eq=np.array([*degree, 1], dtype=float)).success
    )


def _dot(first: LogVector, second: LogVector) -> sp.Expr:
    return sp.Add(*(a * b for a, b in zip(first, second, strict=True) if a != 0 and b != 0))


def _edges(walls: list[LogVector], size: int) -> list[LogVector]:
    """The edges of a cone, by cutting a simplicial one with each other wall. () stands for a whole line."""
    matrix = DomainMatrix.from_list_sympy(len(walls), size, walls).to_field() if walls else None
    if matrix is None or len(basis := matrix.transpose().rref()[1]) < size:
        return [()]
    inverse = matrix.extract(list(basis), list(range(size))).inv().transpose().to_list()
    # Each edge is kept with the walls that it lies in.
    edges = [
        (tuple(map(matrix.domain.to_sympy, row)), set(basis) - {j})
        for j, row in zip(basis, inverse, strict=True)
    ]
    for j in (j for j in range(len(walls)) if j not in basis):
        check_clock()
        sides = sp.sift([(*edge, _dot(walls[j], edge[0])) for edge in edges], lambda edge: sign_of(edge[2]))
        if sides[None]:
            raise Unsolved("whether it converges depends on the values of the exponents; give them")
        edges = [(ray, on) for ray, on, _ in sides[1]] + [(ray, on | {j}) for ray, on, _ in sides[0]]
        for (inside, on, up), (outside, also_on, down) in itertools.product(sides[1], sides[-1]):
            if len(on & also_on) >= size - 2:
                ray = tuple(up * b - down * a for a, b in zip(inside, outside, strict=True))
                edges.append((ray, (on & also_on) | {j}))
    return [ray for ray, _ in edges]


def _direction(ray: LogVector, variables: Variables) -> str:
    ends = {1: "∞", -1: "0", None: "0 or ∞"}
    signs = zip(variables, map(sign_of, ray), strict=False)
    moves = " and ".join(f"{x.name} → {ends[sign]}" for x, sign in signs if sign != 0)
    return f"as {moves}" if moves else "since nothing cuts off one combination of the variables"
