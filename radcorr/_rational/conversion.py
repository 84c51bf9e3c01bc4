"""Between syntax trees and other kinds of expression. No text goes to SymPy's parser."""

import numbers
import re
from fractions import Fraction
from typing import Any

from coding.errors import InputError, LimitError
from coding.limits import MAX_NESTING
from coding.text.syntax import Call, Dot, Name, Negate, Node, Number, Power, Product, Sum, parse
from radcorr._core.constants import as_written, exact
from radcorr._rational.ring import IMAGINARY_UNITS


def to_tree(value: Any) -> Node:
    """The tree of text, a number, a SymPy expression, or an expression or vector of the engine."""
    if isinstance(value, str):
        return parse(value)
    if hasattr(value, "free_symbols"):
        return _from_sympy(value, 0)
    if isinstance(value, numbers.Real):
        return _number(as_written(value, "a number"))
    from coding.algebra import Expression, I, Vector

    if isinstance(value, Vector):
        return Name(value.name)
    if isinstance(value, Expression):
        trees = {factor: _named(str(factor), is_unit=factor is I) for factor in value.factors()}
        if len(trees) == 1 and value in trees:
            return trees[value]
        return Sum(
            tuple(
                Product(
                    (_number(number), *(Power(trees[factor], _number(power)) for factor, power in powers))
                )
                for number, powers in value.terms()
            )
        )
    raise InputError(
        f"expected text, a radcorr.dirac result or a SymPy expression, not {type(value).__name__}"
    )


def _named(text: str, is_unit: bool = False) -> Node:
    if text == "I" and not is_unit:
        raise InputError("a symbol named I would be taken for the imaginary unit; rename it")
    return parse(text)


def _number(value: Fraction | int) -> Node:
    return Negate(Number(Fraction(-value))) if value < 0 else Number(Fraction(value))


def _from_sympy(value: Any, depth: int) -> Node:
    import sympy
    from sympy.core.function import AppliedUndef

    if depth > MAX_NESTING:
        raise LimitError(f"the expression is nested more than {MAX_NESTING} levels deep")
    if isinstance(value, sympy.Symbol):
        node = _named(value.name)
        if not isinstance(node, Name | Dot | Call):
            raise InputError(f"the symbol {value.name!r:.60} is neither a name nor a scalar product")
        return node
    if value is sympy.I:
        return Name("I")
    if isinstance(value, sympy.Rational | sympy.Float):
        return _number(exact(str(value) if value.is_Float else value, "a number"))
    if isinstance(value, sympy.Pow) and value.exp.is_Integer:
        return Power(_from_sympy(value.base, depth + 1), _number(int(value.exp)))
    if not isinstance(value, sympy.Add | sympy.Mul | AppliedUndef):
        raise InputError(f"{' '.join(str(value).split()):.60} is not a rational function")
    parts = tuple(_from_sympy(argument, depth + 1) for argument in value.args)
    return Sum(parts) if value.is_Add else Product(parts) if value.is_Mul else Call(value.name, parts)


def to_sympy(node: Node) -> Any:
    """As in the engine, a scalar product is a symbol such as "k.p", and a tensor an undefined function."""
    import sympy

    match node:
        case Number(value):
            return sympy.Rational(value.numerator, value.denominator)
        case Name(name):
            return sympy.I if name in IMAGINARY_UNITS else sympy.Symbol(name)
        case Dot(Name(left), Name(right)):
            return sympy.Symbol(f"{left}.{right}")
        case Call(name, arguments):
            return (getattr(sympy, name) if name in ("log", "sqrt") else sympy.Function(name))(
                *map(to_sympy, arguments)
            )
        case Negate(operand):
            return -to_sympy(operand)
        case Power(base, exponent):
            return to_sympy(base) ** to_sympy(exponent)
        case Sum(terms):
            return sympy.Add(*map(to_sympy, terms))
        case Product(factors, divisors):
            return sympy.Mul(*map(to_sympy, factors), *(1 / to_sympy(divisor) for divisor in divisors))
    raise TypeError(node)


def to_latex(node: Node) -> str:
    """The expression as it is written, with nothing reordered."""
    from coding.algebra.printing import latex_name

    def factor(part: Node) -> str:
        return rf"\left({to_latex(part)}\right)" if isinstance(part, Sum | Negate) else to_latex(part)

    def side(parts: tuple[Node, ...]) -> str:
        return to_latex(parts[0]) if len(parts) == 1 else r"\,".join(map(factor, parts))

    match node:
        case Number(value):
            return str(value)
        case Name(name):
            return "i" if name in IMAGINARY_UNITS else latex_name(name)
        case Dot(left, right):
            return rf"({to_latex(left)} \cdot {to_latex(right)})"
        case Call("sqrt", (argument,)):
            return rf"\sqrt{{{to_latex(argument)}}}"
        case Call(name, arguments):
            return f"{latex_name(name)}({', '.join(map(to_latex, arguments))})"
        case Negate(operand):
            return "-" + factor(operand)
        case Power(base, exponent):
            return f"{{{factor(base)}}}^{{{to_latex(exponent)}}}"
        case Sum(terms):
            return re.sub(r"\+ -", "- ", " + ".join(map(to_latex, terms)))
        case Product((Negate(first), *others), divisors):
            return "-" + to_latex(Product((first, *others), divisors))
        case Product(factors, divisors):
            return rf"\frac{{{side(factors)}}}{{{side(divisors)}}}" if divisors else side(factors)
    raise TypeError(node)
