"""Sums of series in ball arithmetic, up to the edge of their region and a little beyond it."""

import itertools
import math
from collections.abc import Iterable, Iterator

from flint import acb, acb_poly, arb, ctx

NOT_FOUND = acb("nan")
MAX_PADE_SHELLS = 400
MAX_ENTIRE_BITS = 12  # an entire pFq is summed only if its largest term comes before about the 2^12-th

Shell = tuple[acb, arb]  # the sum of the terms of one total degree, and the sum of their sizes


def widened(value: acb, error: arb) -> acb:
    spread = arb(0, error.abs_upper())
    return value + acb(spread, 0 if value.imag.is_zero() else spread)


def log_size(value: acb | arb) -> float:
    """About log₂ |value|."""
    size = value.abs_upper()
    if size.is_zero() or not size.is_finite():
        return -math.inf if size.is_zero() else math.inf
    mantissa, exponent = size.man_exp()
    return float(max(-(10**300), min(10**300, int(exponent)))) + math.log2(int(mantissa))


def sum_of_shells(shells: Iterable[Shell], settled_after: int, single: bool) -> acb:
    """Adds shells until they are negligible, and extrapolates if they fall slowly.

    No shell before `settled_after` is taken as a sign of convergence, since poles may lie ahead.
    """
    total, terms, sizes = acb(0), [], []
    largest, checkpoint = -math.inf, max(ctx.prec // 3, settled_after + 20)
    for count, (shell, size) in enumerate(shells, start=1):
        total += shell
        if not total.is_finite():
            break
        terms.append(shell)
        sizes.append(log_size(size))
        largest = max(largest, sizes[-1])
        if count < settled_after + 16 or (count % 4 and count != checkpoint):
            continue
        recent, earlier = max(sizes[-8:]), max(sizes[-16:-8])
        if recent == -math.inf:
            return total
        fall = (earlier - recent) / 8
        missing = recent - (largest - 0.8 * ctx.prec)
        if fall > 0 and missing < 0:
            return widened(total, arb(2) ** math.ceil(recent + 4) * (1 + 1 / fall))
        if count == checkpoint and count <= 2 * (ctx.prec + settled_after):
            checkpoint *= 2
            if fall * count * (20 if single else 1) < missing:
                # Levin's transform needs terms without logarithms or competing ratios; Padé's does not.
                for extrapolate in (levin, pade) if single else (pade,):
                    if (estimate := extrapolate(terms)).rel_accuracy_bits() > ctx.prec // 8:
                        return estimate
    return NOT_FOUND


def levin(terms: list[acb]) -> acb:
    """Levin's u transform, with the difference from a lower order as its error.

    For terms like n^(-s) it gives the continuation in s, also where the sum diverges.
    """
    sums = list(itertools.accumulate(terms))

    def transform(start: int, stop: int) -> acb:
        order, above, below = stop - start - 1, acb(0), acb(0)
        for j, n in enumerate(range(start, stop)):
            weight = (-1) ** j * math.comb(order, j) * arb(n + 1) ** (order - 2) / terms[n]
            above += weight * sums[n]
            below += weight
        return above / below

    count = len(terms)
    best = transform(count // 4, count)
    return widened(best, abs(best - transform(count // 4, count * 7 // 8)))


def pade(terms: list[acb]) -> acb:
    """Wynn's ε algorithm, with the spread of the last approximants as its error."""
    terms = terms[:MAX_PADE_SHELLS]
    previous, column = [acb(0)] * len(terms), [s.mid() for s in itertools.accumulate(terms)]
    diagonal = [column[-1]]
    for k in range(1, len(terms)):
        steps = [b - a for a, b in itertools.pairwise(column)]
        following = [(p + 1 / step).mid() for p, step in zip(previous[1:], steps, strict=False)]
        previous, column = column, following
        if any(step.contains(0) for step in steps):
            break
        if k % 2 == 0:
            diagonal.append(column[-1])
    if len(diagonal) < 8:
        return NOT_FOUND
    spread = sum((abs(diagonal[-1] - other) for other in diagonal[-5:-1]), arb(0))
    return widened(diagonal[-1], 1000 * (spread + sum((term.rad() for term in terms), arb(0))))


def hypergeometric_value(upper: list[acb], lower: list[acb], z: acb) -> acb:
    """pFq for p ≤ q + 1. At z = 1 it is continued in its parameters."""
    if len(lower) > 1 and log_size(z) > (len(lower) + 1 - len(upper)) * MAX_ENTIRE_BITS > 0:
        return NOT_FOUND
    if len(upper) <= len(lower) or abs(z) < 0.9:
        return z.hypgeom([*upper], [*lower])
    if z == 1:
        reach = int(max(float(abs(p).mid()) for p in upper + lower))
        terms = list(itertools.islice(_terms(upper, lower, z), ctx.prec // 4 + 4 * reach))
        return sum(terms, acb(0)) if terms[-1].is_zero() else levin(terms)
    if z.imag.contains(0) and not z.real < 1:
        return NOT_FOUND
    if len(upper) <= 2 and (value := z.hypgeom([*upper], [*lower])).is_finite():
        return value
    return _continued(upper, lower, z)


def _terms(upper: list[acb], lower: list[acb], z: acb) -> Iterator[acb]:
    term = acb(1)
    for k in itertools.count():
        yield term
        term *= z * math.prod(a + k for a in upper) / math.prod((b + k for b in lower), start=k + 1)


def _continued(upper: list[acb], lower: list[acb], z: acb) -> acb:
    """Taylor steps along θ ∏(θ+b-1) f = z ∏(θ+a) f, θ = z d/dz, each a third of the way to 0 or 1."""
    order = len(upper)
    left = _falling_coefficients([acb(0), *(b - 1 for b in lower)])
    right = _falling_coefficients(upper)
    here = (z / abs(z) / 2).mid()
    factors = zip(range(order), _terms(upper, lower, acb(1)), strict=False)
    taylor = [c * here.hypgeom([a + k for a in upper], [b + k for b in lower]) for k, c in factors]
    error = max((c.rad() / abs(c).mid() for c in taylor if not c.is_zero()), key=log_size)
    largest = arb(0)
    for _ in range(400):
        reach, gap = min(abs(here).mid(), abs(1 - here).mid()) / 3, (z - here).mid()
        arrived = abs(gap).mid() <= reach
        step = gap if arrived else (gap * reach / abs(gap)).mid()
        x = acb_poly([here, 1])
        # The equation as Σₖ pₖ(h) f⁽ᵏ⁾ = 0, with h = z - here.
        p = [(x**k * (left[k] - right[k] * x)).coeffs() for k in range(order + 1)]
        taylor = [c.mid() for c in taylor]
        for m in range(ctx.prec * 2 // 3):
            known = acb(0)
            for k, polynomial in enumerate(p):
                for j, coefficient in enumerate(polynomial[: m + 1]):
                    if (k, j) != (order, 0):
                        known += coefficient * math.perm(m - j + k, k) * taylor[m - j + k]
            taylor.append((-known / (p[order][0] * math.perm(m + order, order))).mid())
        local, last = acb_poly(taylor), abs(taylor[-1] * step ** len(taylor))
        taylor = []
        for k in range(order):
            taylor.append(local(step) / math.factorial(k))
            local = local.derivative()
        largest = largest.max(abs(taylor[0]))
        error += last / largest
        here += step
        if arrived:
            return widened(taylor[0], largest * error.max(arb(2) ** -ctx.prec).sqrt())
    return NOT_FOUND


def _falling_coefficients(roots: list[acb]) -> list[acb]:
    """∏(θ + root) as Σ cₖ zᵏ (d/dz)ᵏ, by Newton's differences."""
    values = [math.prod((root + n for root in roots), start=acb(1)) for n in range(len(roots) + 1)]
    coefficients = []
    for k in range(len(values)):
        coefficients.append(values[0] / math.factorial(k))
        values = [b - a for a, b in itertools.pairwise(values)]
    return coefficients
