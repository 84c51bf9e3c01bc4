"""The Taylor series, at a vertex, of the denominators that do not vanish there."""

from collections.abc import Iterator, Sequence

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from radcorr._fractions.atoms import Atoms
from radcorr._fractions.budget import check_bits
from radcorr._fractions.coefficients import ONE, Monomial, Scalar, inverse
from radcorr._fractions.forms import Relation

Orders = tuple[int, ...]
# FLINT multiplies about this many pairs of terms in the time of one step in Python.
_PAIRS_PER_STEP = 20


def taylor_series(
    atoms: Atoms, factors: Sequence[tuple[Relation, int]], bounds: Orders
) -> Iterator[tuple[Orders, Scalar]]:
    """The coefficients of Π (f + Σ wᵢ eᵢ)^−n in powers of the eᵢ, each below its bound.

    The eᵢ and the atoms are the generators of one ring, so FLINT does the work and no atom is expanded.
    """
    scale, all_ratios = ONE, []
    for (constant, weights), order in factors:
        assert constant is not None
        scale = scale.times(constant.power(-order))
        pairs = enumerate(zip(weights, bounds, strict=True))
        all_ratios.append({at: w.times(constant.power(-1)) for at, (w, bound) in pairs if w and bound > 1})
    if not any(all_ratios):
        yield (0,) * len(bounds), scale
        return
    used = sorted({atom for ratios in all_ratios for ratio in ratios.values() for atom, _ in ratio.monomial})
    context = fmpq_mpoly_ctx.get(("x", len(bounds) + len(used)), "lex")
    forms = context.gens()[: len(bounds)]
    generators = dict(zip(used, context.gens()[len(bounds) :], strict=True))
    cutoffs = [form**bound for form, bound in zip(forms, bounds, strict=True)]

    def polynomial(scalar: Scalar) -> fmpq_mpoly:
        product = context.constant(1) * scalar.number
        for atom, power in scalar.monomial:
            product *= generators[atom] ** power
        return product

    def truncated_product(first: fmpq_mpoly, second: fmpq_mpoly, bits: int) -> fmpq_mpoly:
        steps = len(first) * len(second) * (1 + bits // 2000) // _PAIRS_PER_STEP
        atoms.budget.hold(steps // 10)
        atoms.budget.spend(len(cutoffs) + steps)
        product = first * second
        for cutoff in cutoffs:
            product %= cutoff
        return product

    series, all_bits = context.constant(1), 0
    for ratios, (_, order) in zip(all_ratios, factors, strict=True):
        highest = sum(bounds[at] - 1 for at in ratios)
        bits = sum(ratio.bits * (bounds[at] - 1) for at, ratio in ratios.items())
        all_bits += bits
        check_bits(all_bits)
        # (1 + L/D)^−n = D^−K Σ C(−n, k) L^k D^(K−k), with D the ratios' common denominator.
        below = Scalar(fmpq(1), _common_denominator([ratio.monomial for ratio in ratios.values()]))
        linear = sum(
            (polynomial(r.times(below)) * forms[at] for at, r in ratios.items()), context.constant(0)
        )
        total = term = context.constant(1)
        padding = polynomial(below)
        for k in range(highest):
            term = truncated_product(term, linear * fmpq(-order - k, k + 1), bits)
            total = total * padding + term
        series = truncated_product(series, total, all_bits)
        scale = scale.times(Scalar(fmpq(1), inverse(below.monomial)).power(highest))

    for shifts, part in _coefficients(series, forms, bounds):
        atoms.budget.spend(20 + len(part))
        if coefficient := atoms.formula(part, [None] * len(bounds) + used):
            yield shifts, coefficient.times(scale)


def _common_denominator(monomials: list[Monomial]) -> Monomial:
    powers: dict[int, int] = {}
    for monomial in monomials:
        for atom, power in monomial:
            powers[atom] = max(powers.get(atom, 0), -power)
    return tuple(sorted(pair for pair in powers.items() if pair[1]))


def _coefficients(
    series: fmpq_mpoly, forms: Sequence[fmpq_mpoly], bounds: Orders
) -> Iterator[tuple[Orders, fmpq_mpoly]]:
    if not forms:
        yield (), series
        return
    for power in range(bounds[0]):
        series, part = divmod(series, forms[0])
        if part:
            for shifts, coefficient in _coefficients(part, forms[1:], bounds[1:]):
                yield (power, *shifts), coefficient
