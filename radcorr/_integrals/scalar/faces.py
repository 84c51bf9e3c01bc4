"""∫ d²x/((L − i0)(F − i0)) over a triangle of Feynman parameters, for a linear L with Im L ≤ 0.

This is every finite C0, where L = Σ x, and a finite D0 is a sum of such faces. Along a direction n with
F(n) = 0, F is linear with the slope F′ = ∂ₙF, and 1/(L F) = −∂ₙ ln(F/L)/P, where P = L(n) F − L F′ does
not change along n. So only edges are left, on which P is quadratic. The three ways differ in their n.
"""

from collections.abc import Callable, Mapping

from radcorr._formula import functions as real
from radcorr._formula.complex import Complex, ComplexLike, as_complex, log
from radcorr._formula.functions import where
from radcorr._formula.values import ONE, Value
from radcorr._integrals.scalar.edges import Logarithm, Root, along, factorised, linear, quadratic
from radcorr._integrals.scalar.loop import Loop

Corners = tuple[int, int, int]
Face = Callable[..., Complex]  # one of the three ways


def on_edge(loop: Loop, start: int, end: int, scale: Value = ONE) -> Logarithm:
    """ln(F − i0) at x[start] = 1, x[end] = scale × y."""
    y, kallen = loop.y(start, end) * scale, loop.kallen(start, end) * scale**2
    return quadratic(loop.m[start], y, loop.m[end] * scale**2, kallen)


def real_null_direction(loop: Loop, i: int, k: int) -> tuple[Value, Value]:
    """The ρ nearer to 0 for which F vanishes at n = eᵢ + ρ eₖ, and F′(eₖ). Then F′(eᵢ) = −ρ F′(eₖ)."""
    y, root = loop.y(i, k), real.sqrt(loop.kallen(i, k))
    slope = where(y < 0, -root, root)
    return -2 * loop.m[i] / (y + slope), slope


def from_massless_corner(loop: Loop, corners: Corners, form: Mapping[int, Value]) -> Complex:
    """The first corner is massless, and is n."""
    i, j, k = corners
    m, y = loop.m, loop.y
    c, a = form[i] * m[j] - form[j] * y(i, j), form[i] * m[k] - form[k] * y(i, k)
    b = form[i] * y(j, k) - form[j] * y(i, k) - form[k] * y(i, j)
    if all(coefficient is ONE for coefficient in form.values()):  # the masses drop out of a triangle's P
        c, a = loop.p(i, j), loop.p(i, k)
        b = a + c - loop.p(j, k)
    # Where the logarithms leave 2πi at a real pole, their signs fix the side of that pole.
    small, large, gap = factorised(c, b, a, b**2 - 4 * a * c, side=form[i])
    plus = [Logarithm(form[i]), on_edge(loop, j, k)]
    minus = [linear(form[j], form[k]), linear(y(i, j), y(i, k))]
    return (along(small, plus, minus, balanced=True) - along(large, plus, minus, balanced=True)) / gap


def _denominator(
    loop: Loop, corners: Corners, form: Mapping[int, ComplexLike], rho: ComplexLike, slope: ComplexLike
) -> tuple[Complex, Complex, Complex, Complex]:
    """The coefficients of P(eⱼ + w eᵢ), lowest first, and its discriminant."""
    i, j, k = corners
    m, y, rho = loop.m, loop.y, as_complex(rho)
    c = (form[i] + rho * form[k]) * m[j] - (y(i, j) + rho * y(j, k)) * form[j]
    b = rho * (form[k] * y(i, j) - form[i] * y(j, k) + as_complex(slope) * form[j])
    a = rho * (form[k] * m[i] + rho * m[k] * form[i])
    return c, b, a, b * b - 4 * a * c


def from_real_edge(loop: Loop, corners: Corners, form: Mapping[int, Value]) -> Complex:
    """All are massive, and F has real zeros on the line through the first and the last corner."""
    i, j, k = corners
    rho, slope = real_null_direction(loop, i, k)
    at_n, middle = form[i] + rho * form[k], loop.y(i, j) + rho * loop.y(j, k)
    small, large, gap = factorised(*_denominator(loop, corners, form, rho, slope), side=at_n)
    shared = Logarithm(at_n)
    first = [shared, on_edge(loop, j, i)], [linear(form[j], form[i]), linear(middle, -rho * slope)]
    size = abs(rho)  # with this scale both edges are rays of one variable w, and have the same poles
    last = (
        [shared, on_edge(loop, j, k, size)],
        [linear(form[j], form[k] * size), linear(middle, size * slope)],
    )

    def around(pole: Root) -> Complex:
        return along(pole, *first, balanced=True) - along(pole.mirrored(rho > 0), *last, balanced=True)

    return (around(small) - around(large)) * rho / gap


def from_complex_edge(loop: Loop, corners: Corners, form: Mapping[int, ComplexLike]) -> Complex:
    """All are massive, and F has complex zeros on the line through the first and the last corner.

    The triangle is then a sector of the plane of w = xᵢ − xₖ/ρ, and a pole inside it leaves a residue.
    """
    i, j, k = corners
    m, y = loop.m, loop.y
    slope = Complex(0, real.sqrt(-loop.kallen(i, k)))
    rho, size = (slope - y(i, k)) / (2 * m[k]), real.sqrt(m[i] / m[k])
    direction = -rho.conjugate() / size
    small, large, gap = factorised(*_denominator(loop, corners, form, rho, slope))
    first = [on_edge(loop, j, i)], [linear(form[j], form[i])]
    last = [on_edge(loop, j, k, size)], [linear(form[j], form[k] * size)]

    def log_at(w: Complex) -> Complex:
        """ln F − ln L at a pole. There F/L = F′/L(n), and the phase has the sign of F."""
        quotient = (y(i, j) + rho * (y(j, k) - slope * w)) / (form[i] + rho * form[k])
        height = w.im / direction.im
        terms = [m[j], m[i] * w.norm(), (w.re - height * direction.re) * y(i, j), height * size * y(j, k)]
        f, f_size = sum(terms[1:], terms[0]), sum(map(abs, terms[1:]), terms[0])
        # Either F or the imaginary part may vanish identically; the clearer one decides.
        sign = where(abs(f) * abs(quotient) > abs(quotient.im) * f_size, f, quotient.im)
        upper = log(Complex(quotient.re, abs(quotient.im)))
        return Complex(upper.re, where(sign < 0, -upper.im, upper.im))

    def around(pole: Root) -> Complex:
        turned = pole.turned(direction)
        winding = Complex(0, turned.log.im - pole.log.im + log(direction).im)
        return along(pole, *first) - along(turned, *last) - winding * log_at(-pole.value)

    return (around(small) - around(large)) * rho / gap
