"""Equal ways to write an integrand as a sum of products. Some leave fewer free indices than others."""

import itertools
from collections import defaultdict
from collections.abc import Iterator

import sympy as sp

from coding.clock import check_clock
from coding.errors import LimitError
from radcorr._brackets.symbolic.algebra import Unsolved, raised, shown, sign_of, summed

MAX_TERMS = 200
MAX_DEGREE = 24
WAVES = (sp.sin, sp.cos)
OSCILLATING = (*WAVES, sp.besselj)

Variables = tuple[sp.Symbol, ...]


def factors(product: sp.Expr, variables: Variables) -> tuple[sp.Expr, dict[sp.Expr, sp.Expr]]:
    """A constant, and the exponent of each variable, sum and function in the rest."""
    constant = sp.S.One
    exponents: dict[sp.Expr, sp.Expr] = defaultdict(lambda: sp.S.Zero)
    waiting = [(product, sp.S.One)]
    while waiting:
        factor, exponent = waiting.pop()
        if not factor.has(*variables):
            constant *= raised(factor, exponent)
        elif factor.is_Mul:
            number, rest = factor.as_independent(*variables, as_Add=False)
            waiting += [(part, exponent) for part in (number, *sp.Mul.make_args(rest))]
        elif factor.is_Pow:
            waiting.append((factor.base, sp.expand_mul(factor.exp * exponent)))
        elif isinstance(factor, sp.exp) and exponent != 1:
            waiting.append((sp.exp(sp.expand_mul(factor.exp * exponent, deep=False)), sp.S.One))
        else:
            exponents[factor] += exponent
    return constant, {atom: exponent for atom, exponent in exponents.items() if exponent != 0}


def by_shape(expression: sp.Expr, variables: Variables) -> dict[sp.Expr, sp.Expr]:
    """A sum as {the part of a term that depends on the variables: its coefficient}."""
    terms = (term.as_independent(*variables, as_Add=False) for term in sp.Add.make_args(expression))
    found = summed((shape, coefficient) for coefficient, shape in terms)
    return {shape: coefficient for shape, coefficient in found.items() if coefficient != 0}


def normalised(expression: sp.Expr, variables: Variables) -> sp.Expr:
    """The integrand in powers, sums, exp, sin, cos and J alone."""
    if not expression.has(*variables) or expression.is_Symbol:
        return expression
    parts = [normalised(argument, variables) for argument in expression.args]
    kind = expression.func
    if kind is sp.Pow and parts[1].has(*variables):
        if parts[0].has(*variables) or sign_of(parts[0]) != 1:
            raise Unsolved(f"it has no series for {shown(expression)}")
        return sp.exp(sp.expand_mul(parts[1] * sp.log(parts[0])))
    if kind is sp.Pow:
        constant, exponents = factors(raised(*parts), variables)
        return constant * sp.Mul(*(atom**exponent for atom, exponent in exponents.items()))
    if kind in (sp.sinh, sp.cosh, sp.tanh):
        up, down = sp.exp(parts[0]), sp.exp(-parts[0])
        if kind is sp.tanh:
            return (1 - down**2) / (1 + down**2)
        return sp.Mul(sp.S.Half, up + down if kind is sp.cosh else up - down, evaluate=False)
    if kind is sp.Add:
        return sp.Add(*(c * shape for shape, c in by_shape(sp.Add(*parts), variables).items()))
    if kind in (sp.Mul, sp.exp, *WAVES) or (kind is sp.besselj and not parts[0].has(*variables)):
        return kind(*parts)
    raise Unsolved(f"it has no series for {shown(expression)}")


def multiplied_out(expression: sp.Expr, variables: Variables) -> list[sp.Expr]:
    """The terms of an expression, with whole positive powers of its sums multiplied out."""
    total = sp.S.Zero
    for term in sp.Add.make_args(expression):
        constant, exponents = factors(term, variables)
        products = [constant]
        for atom, exponent in exponents.items():
            if atom.is_Add and exponent.is_Integer and 0 < exponent <= MAX_DEGREE:
                inner = multiplied_out(atom, variables)
                for _ in range(exponent):
                    products = _collected([p * q for p in products for q in inner], variables)
            else:
                products = [p * atom**exponent for p in products]
        total += sp.Add(*products)
    return _collected([total], variables)


def forms(integrand: sp.Expr, variables: Variables) -> Iterator[list[sp.Expr]]:
    """Lists of products that each add up to the integrand, the plainest first."""
    seen = []
    for rewrite in (lambda e, _: e, _expanded_arguments, _factored, _partial_fractions):
        products = multiplied_out(rewrite(integrand, variables), variables)
        real = _collected([single_waves(p, variables) for p in products], variables)
        for form in (real, _collected([_damped_waves(p, variables) for p in real], variables)):
            if form not in seen:
                seen.append(form)
                yield form


def single_waves(product: sp.Expr, variables: Variables) -> sp.Expr:
    """A product of sines and cosines as a sum with at most one wave of each shape in a term."""
    constant, exponents = factors(product, variables)
    # A term of the Fourier sum is {its frequency in each shape: its amplitude}.
    waves = [a for a, k in exponents.items() if isinstance(a, WAVES) and k.is_Integer and k > 0]
    phases = {a: by_shape(sp.Add(*multiplied_out(a.args[0], variables)), variables) for a in waves}
    shapes = list(sp.ordered({shape for phase in phases.values() for shape in phase}))
    spectrum = {(sp.S.Zero,) * len(shapes): constant}
    for wave in waves:
        halves = {1: sp.S.Half, -1: sp.S.Half} if isinstance(wave, sp.cos) else {1: -sp.I / 2, -1: sp.I / 2}
        steps = [phases[wave].get(shape, 0) for shape in shapes]
        for _ in range(exponents.pop(wave)):
            spectrum = summed(
                (tuple(f + sign * step for f, step in zip(old, steps, strict=True)), amplitude * half)
                for (old, amplitude), (sign, half) in itertools.product(spectrum.items(), halves.items())
            )
            _check_size(len(spectrum) * 2 ** len(shapes) // 2)
    rest = sp.Mul(*(atom**exponent for atom, exponent in exponents.items()))
    terms = []
    for frequencies, amplitude in spectrum.items():
        pairs = [_cos_and_sin(f, shape) for f, shape in zip(frequencies, shapes, strict=True)]
        terms += [amplitude * rest * sp.Mul(*choice) for choice in itertools.product(*pairs)]
    return sp.Add(*terms)


def _cos_and_sin(frequency: sp.Expr, shape: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    frequency = sp.expand_mul(frequency)
    sign = -1 if frequency.could_extract_minus_sign() else 1
    angle = sp.expand_mul(sign * frequency) * shape
    return sp.cos(angle), sign * sp.I * sp.sin(angle)


def _check_size(count: int) -> None:
    check_clock()
    if count > MAX_TERMS:
        raise LimitError(f"the integrand has more than {MAX_TERMS} terms when it is multiplied out")


def _collected(terms: list[sp.Expr], variables: Variables) -> list[sp.Expr]:
    shapes = by_shape(sp.Add(*terms), variables)
    _check_size(len(shapes))
    return [shapes[shape] * shape for shape in sp.ordered(shapes) if sp.expand_mul(shapes[shape]) != 0]


def _expanded_arguments(integrand: sp.Expr, variables: Variables) -> sp.Expr:
    def expanded(expression: sp.Expr) -> sp.Expr:
        return sp.Add(*multiplied_out(expression, variables))

    inner = integrand.replace(lambda e: isinstance(e, sp.exp), lambda e: sp.exp(expanded(e.exp)))
    return inner.replace(lambda e: e.is_Pow and e.base.is_Add, lambda e: raised(expanded(e.base), e.exp))


def _is_small_polynomial(expression: sp.Expr, variables: Variables) -> bool:
    powers = expression.atoms(sp.Pow)
    return (
        bool(expression.is_Add and expression.has(*variables) and expression.is_polynomial(*variables))
        and all(p.exp.is_Integer and abs(p.exp) <= MAX_DEGREE and not p.base.is_Add for p in powers)
        and len(expression.free_symbols) <= 8
    )


def _factored(integrand: sp.Expr, variables: Variables) -> sp.Expr:
    def factored(polynomial: sp.Expr) -> sp.Expr:
        product = sp.factor(polynomial)
        return product if all(s.is_positive for s in product.atoms(sp.Add)) else polynomial

    return integrand.replace(lambda e: _is_small_polynomial(e, variables), factored)


def _partial_fractions(integrand: sp.Expr, variables: Variables) -> sp.Expr:
    if len(variables) > 1:
        return integrand
    total = sp.S.Zero
    for product in multiplied_out(_factored(integrand, variables), variables):
        below = {
            atom: -exponent
            for atom, exponent in factors(product, variables)[1].items()
            if exponent.is_Integer and exponent < 0 and _is_small_polynomial(atom, variables)
        }
        if len(below) > 1 and sum(sp.degree(a, *variables) * k for a, k in below.items()) <= 8:
            denominator = sp.Mul(*(atom**k for atom, k in below.items()))
            fractions = sp.Add.make_args(sp.apart(1 / denominator, *variables))
            product = sp.Add(*(product * denominator * fraction for fraction in fractions))
        total += product
    return total


def _damped_waves(product: sp.Expr, variables: Variables) -> sp.Expr:
    """exp(-a x) cos(b x) as exponentials of (-a ± i b) x, which need one sum and not two."""
    exponents = factors(product, variables)[1]
    damped = {shape for atom in product.atoms(sp.exp) for shape in by_shape(atom.exp, variables)}
    waves = [a for a in exponents if isinstance(a, WAVES) and by_shape(a.args[0], variables).keys() <= damped]
    return sp.Add(*multiplied_out(product.xreplace({w: as_exponentials(w) for w in waves}), variables))


def as_exponentials(wave: sp.Expr) -> sp.Expr:
    up, down = sp.exp(sp.I * wave.args[0]), sp.exp(-sp.I * wave.args[0])
    return up / 2 + down / 2 if isinstance(wave, sp.cos) else sp.I * down / 2 - sp.I * up / 2
