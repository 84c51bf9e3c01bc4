"""Formulas as they are written, with nothing multiplied out: from FLINT to text and LaTeX."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Self

from coding.text import notation
from coding.text.syntax import Call, Dotted, Name, Negate, Node, Number, Power, Product, Sum

IMAGINARY_UNITS = ("i_", "I")
_GENERATOR = re.compile(r"x([0-9]+)")


@dataclass(frozen=True, slots=True)
class Written(Node):
    """A formula with its text. Its tree takes far longer to build, and only LaTeX and SymPy need it."""

    text: str
    tree: Callable[[], Node]
    is_sum: bool = False


class KeepsTrees:
    """A result that holds text, and in `_trees` what that was printed from. Only a pickled one parses it."""

    def keeping(self, trees: object) -> Self:
        vars(self)["_trees"] = trees
        return self

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_trees"}


def number(value: Fraction | int) -> Node:
    return Negate(Number(Fraction(-value))) if value < 0 else Number(Fraction(value))


def power(base: Node, exponent: int) -> Node:
    return base if exponent == 1 else Power(base, number(int(exponent)))


def total(terms: Sequence[Node]) -> Node:
    return Sum(tuple(terms)) if len(terms) > 1 else terms[0] if terms else number(0)


def polynomial_node(
    value: Any, generators: Sequence[Node], texts: Sequence[str], is_sum: bool | None = None
) -> Written:
    """FLINT's polynomial in the formulas `generators`, which print as `texts`. Any but those is a sum."""

    def tree() -> Node:
        pairs = ((ratio, list(zip(generators, powers, strict=True))) for powers, ratio in value.terms())
        return total([_quotient(ratio, factors, with_one=ratio.q != 1) for ratio, factors in pairs])

    pieces = _GENERATOR.split(str(value))
    pieces[1::2] = [texts[int(place)] for place in pieces[1::2]]
    text = "".join(pieces)
    return Written(text, tree, text not in texts if is_sum is None else is_sum)


def product(ratio: Any, factors: Iterable[tuple[Node, int]]) -> Node:
    """A rational number × Π base^power, as one quotient."""
    kept = [factor for factor in factors if factor[1]]
    if len(kept) == 1 == kept[0][1] == ratio:
        return kept[0][0]
    text = product_text(ratio, [(grouped(base), n) for base, n in kept])
    return Written(
        text, lambda: _quotient(ratio, sorted(kept, key=lambda f: _names_first((grouped(f[0]), 1))))
    )


def _names_first(factor: tuple[str, int]) -> str:
    return "~" if factor[0][0] == "(" else factor[0]


def product_text(ratio: Any, factors: list[tuple[str, int]]) -> str:
    """The same from the text and the power of each base. One that is a sum has brackets."""
    digits, *below = str(abs(ratio)).split("/")
    above = [] if digits == "1" else [digits]
    for base, n in sorted(factors, key=_names_first):
        (above if n > 0 else below).append(notation.raised(base, abs(n)))
    return notation.quotient(("-" if ratio < 0 else "") + ("*".join(above) or "1"), *below)


def _quotient(ratio: Any, factors: list[tuple[Node, int]], with_one: bool = False) -> Node:
    top, bottom = abs(int(ratio.numerator)), int(ratio.denominator)
    above = [power(base, n) for base, n in factors if n > 0]
    above = [number(top), *above] if top != 1 or with_one or not above else above
    below = [number(bottom)] * (bottom != 1) + [power(base, -n) for base, n in factors if n < 0]
    node = Product(tuple(above), tuple(below)) if below or above[1:] else above[0]
    return Negate(node) if ratio < 0 else node


def to_text(node: Node) -> str:
    """Text that the parser reads back, for a symbol and for what the functions above have built."""
    match node:
        case Written(text) | Name(text):
            return text
        case Sum(terms):
            return notation.joined(list(map(grouped, terms)))
        case Dotted(left, right):
            return f"{to_text(left)}.{to_text(right)}"
        case Call(name, arguments):
            return notation.call(name, *map(to_text, arguments))
    raise TypeError(node)


def grouped(node: Node) -> str:
    """The text, in brackets if it is a sum."""
    if isinstance(node, Written):
        return f"({node.text})" if node.is_sum else node.text
    return f"({to_text(node)})" if isinstance(node, Sum) else to_text(node)


def opened(node: Node) -> Node:
    """One of the parser's kinds of node, with the sign of a product in front of it."""
    match node:
        case Written(_, tree):
            return opened(tree())
        case Product((Negate(first), *others), divisors):
            return Negate(Product((first, *others), divisors))
    return node


def one_product(first: Node, *others: Node) -> Node:
    """Flat and signed at its first factor, as SymPy multiplies a number into a sum that is alone with it."""
    head = opened(first)
    sides = [head.operand if isinstance(head, Negate) else head, *map(opened, others)]
    parts = [side if isinstance(side, Product) else Product((side,)) for side in sides if side != number(1)]
    lead, *rest = [factor for part in parts for factor in part.factors] or [number(1)]
    below = tuple(Product(part.divisors) for part in parts)
    return Product((Negate(lead) if isinstance(head, Negate) else lead, *rest), below)


def grouped_latex(node: Node, also: type = Sum) -> str:
    node = opened(node)
    return notation.latex_group(to_latex(node)) if isinstance(node, (Sum, Negate, also)) else to_latex(node)


def to_latex(node: Node) -> str:
    def side(parts: tuple[Node, ...]) -> str:
        return to_latex(parts[0]) if len(parts) == 1 else r"\,".join(map(grouped_latex, parts))

    match opened(node):
        case Number(value):
            return str(value)
        case Name(name):
            return "i" if name in IMAGINARY_UNITS else notation.latex_name(name)
        case Dotted(left, right):
            return notation.latex_dot(to_latex(left), to_latex(right))
        case Call("sqrt", (argument,)):
            return rf"\sqrt{{{to_latex(argument)}}}"
        case Call(name, arguments):
            return f"{notation.latex_name(name)}({', '.join(map(to_latex, arguments))})"
        case Negate(operand):
            return "-" + grouped_latex(operand)
        case Power(base, exponent):
            return f"{{{grouped_latex(base, also=Product)}}}^{{{to_latex(exponent)}}}"
        case Sum(terms):
            return notation.joined(list(map(to_latex, terms)))
        case Product(factors, divisors):
            return notation.latex_quotient(side(factors), side(divisors)) if divisors else side(factors)
    raise TypeError(node)
