"""A reduced one-loop amplitude, and its expansion in ε."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Literal

from numpy.typing import ArrayLike

from coding.algebra import Expression, Index, Vector, as_expression
from coding.algebra.expression import Replacements, Scalar, is_operand
from coding.errors import InputError
from radcorr._derive.oneloop.numbers import evaluate_terms
from radcorr._reduction.epsilon import in_epsilon
from radcorr._reduction.laurent import Laurent
from radcorr._reduction.linear import sum_by_key
from radcorr._reduction.reduce import with_kinematics
from radcorr._reduction.scalar_integral import ScalarIntegral

Coefficients = dict[ScalarIntegral | Literal[1], Expression]


@dataclass(frozen=True, repr=False)
class LoopSum:
    """Σ coefficient × scalar integral, exact in d, in units of 1/16π²: the result of `reduce`.

    Sums can be added, and multiplied or divided by expressions.

    Attributes
    ----------
    terms : dict
        From each `ScalarIntegral` to its coefficient, an expression that may hold matrices and open indices.

    Examples
    --------
    >>> from radcorr import oneloop
    >>> from radcorr.dirac import I, dot, symbols, vectors
    >>> (k,), (m,) = vectors("k"), symbols("m")
    >>> bubble = oneloop.reduce(oneloop.Integral(-I, [(dot(k, k) - m**2, 2)], k))
    >>> 2 * m**2 * bubble
    (d - 2)*A0(m^2)
    >>> bubble.expand().finite
    {A0(m^2): m^-2, 1: -1}
    >>> bubble.evaluate({m: 2}, mu2=4).single
    np.complex128(1+0j)
    """

    terms: Mapping[ScalarIntegral, Expression]

    @staticmethod
    def total(terms: Iterable[tuple[ScalarIntegral, Expression]]) -> "LoopSum":
        """The sum of (integral, coefficient) pairs."""
        return LoopSum(sum_by_key((key, value) for key, value in terms if not key.is_scaleless()))

    def __add__(self, other: "LoopSum | Literal[0]") -> "LoopSum":
        if not isinstance(other, LoopSum):
            return self if is_operand(other) and other == 0 else NotImplemented
        return self.total([*self.terms.items(), *other.terms.items()])

    __radd__ = __add__

    def __neg__(self) -> "LoopSum":
        return self * -1

    def __sub__(self, other: "LoopSum") -> "LoopSum":
        return self + -other

    def __mul__(self, factor: Scalar) -> "LoopSum":
        return self.apply(lambda coefficient: coefficient * factor) if is_operand(factor) else NotImplemented

    def __rmul__(self, factor: Scalar) -> "LoopSum":
        return self.apply(lambda coefficient: factor * coefficient) if is_operand(factor) else NotImplemented

    def __truediv__(self, divisor: Scalar) -> "LoopSum":
        return self * (1 / as_expression(divisor)) if is_operand(divisor) else NotImplemented

    def __bool__(self) -> bool:
        return bool(self.terms)

    def __repr__(self) -> str:
        ordered = sorted(self.terms, key=repr)
        return "\n+ ".join(f"({self.terms[integral]!r})*{integral}" for integral in ordered) or "0"

    def apply(self, function: Callable[[Expression], Scalar]) -> "LoopSum":
        """Apply a linear function, such as a trace or the Dirac equation, to each coefficient."""
        return self.total((integral, as_expression(function(c))) for integral, c in self.terms.items())

    def substitute(self, replacements: Replacements) -> "LoopSum":
        """Replace in the coefficients and the arguments, in the order of the kinematics of `reduce`."""
        moved = (
            (with_kinematics(integral, replacements), with_kinematics(coefficient, replacements))
            for integral, coefficient in self.terms.items()
        )
        return self.total(moved)

    def collect(self, *chosen: Expression | Vector | Index | type) -> dict[Expression, "LoopSum"]:
        """Each monomial in the chosen factors, with its coefficient, as in `Expression.collect`."""
        parts: dict[Expression, dict[ScalarIntegral, Expression]] = {}
        for integral, coefficient in self.terms.items():
            for monomial, rest in coefficient.collect(*chosen).items():
                parts.setdefault(monomial, {})[integral] = rest
        return {monomial: LoopSum(terms) for monomial, terms in parts.items()}

    def expand(self) -> Laurent[Coefficients]:
        """Set d = 4 − 2ε and expand to ε⁰.

        Each order maps 1, and the finite parts and infrared poles of scalar integrals, to exact coefficients.
        """
        orders: list[list[tuple[ScalarIntegral | Literal[1], Expression]]] = [[], [], []]
        for integral, coefficient in self.terms.items():
            parts = _parts(integral)
            for n, value in _series(integral, coefficient, max(parts, default=0)).items():
                for pole, (key, weight) in parts.items():
                    if n <= pole:
                        orders[pole - n].append((key, weight * value))
        return Laurent(*map(sum_by_key, orders))

    def evaluate(
        self,
        values: Mapping[Expression, ArrayLike] | None = None,
        *,
        mu2: ArrayLike = 1,
        digits: int | None = None,
    ) -> Laurent:
        """The complex coefficients (finite, single, double) of 1, 1/ε and 1/ε², in units of 1/16π².

        In float64 they are right to 1e-8 of the largest: points where the terms cancel are redone.

        Parameters
        ----------
        values : dict
            A real number or an array for each symbol and scalar product. Arrays broadcast.
        mu2 : float or array
            The square of the scale μ.
        digits : int, optional
            Give mpmath numbers, with so many digits of the largest. Decimal strings are then exact.
        """
        series = {key: _series(key, c, 2) for key, c in self.terms.items()}
        return evaluate_terms(
            {key: c for key, c in series.items() if key.name != "E6"}, values or {}, mu2, digits
        )


def _series(integral: ScalarIntegral, coefficient: Expression, order: int) -> dict[int, Expression]:
    series = in_epsilon(coefficient, order)
    if min(series, default=0) < 0:
        raise InputError(
            f"the coefficient of {integral} has a pole at d = 4, and its terms in ε are not known"
        )
    return series


def _parts(integral: ScalarIntegral) -> dict[int, tuple[ScalarIntegral | Literal[1], Scalar]]:
    """The integral's coefficient of 1/εⁿ, as a key and its factor."""
    match integral.name:
        case "E6":  # it is finite, and comes with d − 4 or with the metric outside the four outer momenta
            return {}
        case "UV":
            return {1: (1, 1)}
        case "A0" | "B0":
            return {0: (integral, 1), 1: (1, integral.arguments[0] if integral.name == "A0" else 1)}
    return {pole: (replace(integral, pole=pole), 1) for pole in range(1 + integral.infrared_order())}
