"""Between syntax trees and other kinds of expression. No text goes to SymPy's parser."""

import numbers
from collections.abc import Callable
from typing import Any

from coding.errors import InputError, LimitError
from coding.limits import MAX_NESTING
from coding.text.syntax import Call, Dotted, Name, Negate, Node, Number, Power, Product, Sum, parse
from radcorr._core.constants import as_written, exact
from radcorr._rational.writing import IMAGINARY_UNITS, Written, number, power, to_text, total


def to_tree(value: Any) -> Node:
    """The tree of text, a number, a SymPy expression, or an expression or vector of the engine."""
    if isinstance(value, str):
        return parse(value)
    if hasattr(value, "free_symbols"):
        return _from_sympy(value, 0)
    if isinstance(value, numbers.Real):
        return number(as_written(value, "a number"))
    from coding.algebra import Expression, I, Vector
    from coding.algebra.conversion import fold

    if isinstance(value, Vector):
        return Name(value.name)
    if isinstance(value, Expression):
        return fold(
            value,
            lambda factor: _named(str(factor), is_unit=factor is I),
            power,
            lambda n, factors: factors[0] if n == 1 == len(factors) else Product((number(n), *factors)),
            total,
        )
    raise InputError(
        f"expected text, a radcorr.dirac result or a SymPy expression, not {type(value).__name__}"
    )


def _named(text: str, is_unit: bool = False) -> Node:
    if text == "I" and not is_unit:
        raise InputError("a symbol named I would be taken for the imaginary unit; rename it")
    return parse(text)


def _from_sympy(value: Any, depth: int) -> Node:
    import sympy
    from sympy.core.function import AppliedUndef

    if depth > MAX_NESTING:
        raise LimitError(f"the expression is nested more than {MAX_NESTING} levels deep")
    if isinstance(value, sympy.Symbol):
        node = _named(value.name)
        if not isinstance(node, Name | Dotted | Call):
            raise InputError(f"the symbol {value.name!r:.60} is neither a name nor a scalar product")
        return node
    if value is sympy.I:
        return Name("I")
    if isinstance(value, sympy.Rational | sympy.Float):
        return number(exact(str(value) if value.is_Float else value, "a number"))
    if isinstance(value, sympy.Pow) and value.exp.is_Integer:
        return Power(_from_sympy(value.base, depth + 1), number(int(value.exp)))
    if not isinstance(value, sympy.Add | sympy.Mul | AppliedUndef):
        raise InputError(f"{' '.join(str(value).split()):.60} is not a rational function")
    parts = tuple(_from_sympy(argument, depth + 1) for argument in value.args)
    return Sum(parts) if value.is_Add else Product(parts) if value.is_Mul else Call(value.name, parts)


def to_sympy(node: Node) -> Any:
    """As in the engine, a scalar product is a symbol such as "k.p", and a tensor an undefined function."""
    import sympy

    match node:
        case Written(_, tree):
            return to_sympy(tree())
        case Name() | Dotted():
            return sympy.I if to_text(node) in IMAGINARY_UNITS else sympy.Symbol(to_text(node))
        case Call(name, arguments):
            function = getattr(sympy, name) if name in ("log", "sqrt") else sympy.Function(name)
            return function(*map(to_sympy, arguments))
    return arithmetic_in_sympy(node, to_sympy, pow, lambda divisor: 1 / divisor)


def arithmetic_in_sympy(
    node: Node,
    convert: Callable[[Node], Any],
    raised: Callable[[Any, Any], Any],
    inverse: Callable[[Any], Any],
) -> Any:
    """A number, sign, power, sum or product. `convert` takes its parts, and so gives names their meaning."""
    import sympy

    match node:
        case Number(value):
            return sympy.Rational(value.numerator, value.denominator)
        case Negate(operand):
            return -convert(operand)
        case Power(base, exponent):
            return raised(convert(base), convert(exponent))
        case Sum(terms):
            return sympy.Add(*map(convert, terms))
        case Product(factors, divisors):
            return sympy.Mul(*map(convert, factors), *(inverse(convert(divisor)) for divisor in divisors))
    raise TypeError(node)
