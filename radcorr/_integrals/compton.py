"""The scalar integrals of a lepton line with two real photons, in closed forms that do not cancel.

The lepton's mass is 1, x is the inverse of its propagator in a Born diagram, and t is the invariant of the
outer leptons. With the arguments of `radcorr.oneloop`, and the triangle H = C0(1, t, 1, λ², 1, 1):

    Bx = B0(1 + x, 0, 1) − B0(1, 0, 1)      Bt = B0(t, 1, 1) − B0(0, 1, 1)
    Cx = C0(1, 0, 1 + x, 0, 1, 1)           Ct = C0(0, 0, t, 1, 1, 1)
    Dx = x D0(1, 0, 0, 1, 1 + x, t, λ², 1, 1, 1) − H
    Kx = Dx + (x + 2)(2 Cx + t Ct/x)/(4 − t)

Q and L are `coth_integral` and `tanh_integral`, and χ is the rapidity between the leptons.
"""

from fractions import Fraction

from radcorr._formula.complex import ZETA2, Complex, choose
from radcorr._formula.complex import log as complex_log
from radcorr._formula.functions import (
    accurate,
    coth_integral,
    expm1,
    horner,
    log,
    log1p,
    sqrt,
    tanh_integral,
    where,
)
from radcorr._formula.values import EPSILON, ONE, PI, ZERO, Value, as_value
from radcorr._kinematics.pairs import Pair


def bubble(x: Value) -> Complex:
    """Bx = −x ln(−x)/(1 + x), above threshold: x > 0."""
    return Complex(-log(x), PI) * (x / (1 + x))


def subtracted_bubble(x: Value) -> Value:
    """Wx = [Bx − 2x/(1 − x)]/(1 + x) = 2|x| (artanh q − q)/(1 + x)², for x < 0 and q = (x + 1)/(x − 1)."""
    q = (-x - 1) / (1 - x)
    series = q * horner([Fraction(1, n) for n in range(3, 19, 2)], q**2)
    excess = where(q**16 < EPSILON, series, (log(-x) / 2 - q) / q**2)
    return excess * (-2 * x / (1 - x) ** 2)


def triangle(x: Value) -> Complex:
    """Cx = [π²/6 − Li2(1 + x)]/x, where Li2(1 − e⁻²ᶻ) = 2Q(z) − z². The sign of x must be known."""
    if x.sign > 0:
        z = log1p(x) / 2
        return Complex(2 * z * log(x) - 2 * coth_integral(z) - z**2, -2 * PI * z) / x
    small = -x < 0.5  # then it is [Li2(−x) + ln(−x) ln(1 + x)]/x
    z = where(small, -accurate(log1p(x)), -log(-x)) / 2
    dilog = 2 * coth_integral(z) - z**2
    return Complex(where(small, dilog - 2 * z * log(-x), ZETA2 - dilog) / x)


def pair_bubble(leptons: Pair) -> Complex:
    """Bt = 2 − χ coth ½χ. Above threshold χ becomes χ − iπ."""
    chi, tanh = leptons.rapidity.value, leptons.rapidity.sinh / (1 + leptons.rapidity.cosh)
    return Complex(2 - chi * tanh, PI * tanh) if leptons.timelike else Complex(2 - chi / tanh)


def pair_triangle(leptons: Pair) -> Complex:
    """Ct = χ²/2t."""
    chi, excess = leptons.rapidity.value, leptons.rapidity.cosh_minus_one
    if leptons.timelike:
        return Complex(chi**2 - PI**2, -2 * PI * chi) / (8 + 4 * excess)
    return Complex(-(chi**2) / (4 * excess))


def box(x: Value, leptons: Pair) -> Complex:
    """Dx = [2Q(½χ) − χ ln(−x)]/sinh χ, and Q(z − ½iπ) = L(z) − ½iπ ln(2 cosh z)."""
    chi, sinh = leptons.rapidity.value, leptons.rapidity.sinh
    if leptons.timelike:
        half_log_t = log(2 + 2 * leptons.rapidity.cosh) / 2
        return Complex(chi * log(-x) - 2 * tanh_integral(chi / 2), PI * (half_log_t - log(-x))) / sinh
    return (2 * coth_integral(chi / 2) - complex_log(-x).conjugate() * chi) / sinh


def _gauss_rule() -> list[tuple[Value, Value]]:
    """Five nodes in (0, 1) with their weights, exact at any precision."""
    root, rule = sqrt(as_value(70)), [(ONE / 2, ONE * 64 / 225)]
    for sign in (-1, 1):
        offset = sqrt(accurate(5 + sign * 2 * root / 7)) / 6
        weight = accurate((322 - sign * 13 * root) / 1800, positive=True)
        rule += [(accurate(ONE / 2 + side * offset, positive=True), weight) for side in (-1, 1)]
    return rule


def subtracted_box(x: Value, leptons: Pair, gram: Value) -> Complex:
    """Kx, which vanishes with the Gram determinant `gram` = −(x² + xt + t), and is accurate there too.

    With 1 + x = e²ᶻ, the determinant has the zeros z = y = ±½χ, or ±½(χ − iπ) above threshold. Near one,

        Kx sinh 2y = 2 ∫ du [ln(−x) − u (1 + coth u)] + (tanh y/tanh z − 1)(x Cx + y²),  from u = y to z.
    """
    between, sign = leptons.rapidity, -1 if leptons.timelike else 1
    inner = triangle(x) * x + pair_triangle(leptons) * leptons.invariant / 2
    four_minus_t = -2 * between.cosh_minus_one if leptons.timelike else 4 - leptons.invariant
    closed = box(x, leptons) + inner * (2 * (x + 2) / (x * four_minus_t))

    def nearer(upper: Value, lower: Value) -> Value:
        return where(x < -2, upper, lower) if leptons.timelike else upper if x.sign > 0 else lower

    growth = 1 + between.exp_minus_one
    scales = sign * growth, sign / growth  # e²ʸ at the two zeros
    excesses = between.exp_minus_one, -between.exp_minus_one / growth  # |e²ʸ| − 1
    zeros = tuple(scale - 1 for scale in scales) if leptons.timelike else excesses
    scale, zero, side = nearer(*scales), nearer(*zeros), nearer(ONE, -ONE)
    distance = -gram / (x - nearer(*reversed(zeros)))
    width = log1p(distance / scale) / 2
    y = Complex(between.value, -PI if leptons.timelike else ZERO) * (side / 2)
    mean = complex_log(-x).conjugate()
    for place, weight in _gauss_rule():
        step = expm1(2 * place * width)
        mean -= (y + place * width) * (2 * weight * scale * (1 + step) / (zero + scale * step))
    beyond = -nearer(*excesses) if leptons.timelike else 1 + scale  # 1 + e²ʸ
    near = (mean * width - inner * (distance / (x * beyond))) * (2 * sign * side / between.sinh)
    # The rule is off by 3e-8 width¹¹ at most.
    return choose((width**10 < 2**23 * EPSILON) & (4 * abs(width) < between.value), near, closed)
