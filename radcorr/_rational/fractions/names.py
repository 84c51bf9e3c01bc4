"""Which names of an expression are variables and which are parameters."""

import itertools
import warnings
from collections.abc import Iterator, Sequence
from fractions import Fraction

from coding.errors import InputError, RadcorrWarning
from coding.text.syntax import Call, Dotted, Name, Negate, Node, Number, Power, Product, Sum
from radcorr._rational.ring import MAX_SYMBOLS, Ring
from radcorr._rational.writing import IMAGINARY_UNITS, to_text

# A symbol is a name ("m",), a scalar product (".", "k", "p") or a tensor ("(", "d_", "mu", "nu").
SymbolKey = tuple[str, ...]
_MATRICES = ("g_", "gi_", "g5_", "g6_", "g7_", "gamma", "gamma5")


def vector_sum(node: Node) -> dict[str, Fraction]:
    """One side of a scalar product, such as k + p/2."""
    match node:
        case Name(name):
            return {name: Fraction(1)}
        case Negate(operand):
            return {name: -weight for name, weight in vector_sum(operand).items()}
        case Sum(terms) if len(terms) <= MAX_SYMBOLS:
            total: dict[str, Fraction] = {}
            for term in terms:
                for name, weight in vector_sum(term).items():
                    total[name] = total.get(name, 0) + weight
            return total
        case Product(factors, divisors):
            scale, others = Fraction(1), []
            for factor, power in [*((f, 1) for f in factors), *((d, -1) for d in divisors)]:
                sign, bare = (-1, factor.operand) if isinstance(factor, Negate) else (1, factor)
                if isinstance(bare, Number) and bare.value:
                    scale *= sign * bare.value**power
                else:
                    others.append((factor, power))
            if len(others) == 1 and others[0][1] == 1:
                return {name: scale * weight for name, weight in vector_sum(others[0][0]).items()}
    raise InputError("each side of a scalar product must be a sum of vectors with numbers, as in (k+2*p).k")


def symbol_sum(node: Name | Dotted | Call) -> Iterator[tuple[SymbolKey, Fraction]]:
    """The symbols that a leaf of the tree stands for, with their weights."""
    if isinstance(node, Name):
        yield (node.name,), Fraction(1)
    elif isinstance(node, Dotted):
        for (a, x), (b, y) in itertools.product(
            vector_sum(node.left).items(), vector_sum(node.right).items()
        ):
            yield (".", *sorted((a, b))), x * y
    else:
        arguments = [argument.name for argument in node.arguments if isinstance(argument, Name)]
        if node.name in _MATRICES:
            raise InputError("the expression holds Dirac matrices; take the trace first")
        if not arguments or len(arguments) < len(node.arguments) or node.name == "sqrt":
            raise InputError(
                f"{node.name:.30}(...) is not a polynomial; write a product with '*', or use a parameter"
            )
        yield ("(", node.name, *arguments), Fraction(1)


def leaves(root: Node) -> Iterator[Name | Dotted | Call]:
    match root:
        case Name() | Dotted() | Call():
            yield root
        case Negate(operand) | Power(operand, _):
            yield from leaves(operand)
        case Sum(children):
            for child in children:
                yield from leaves(child)
        case Product(factors, divisors):
            for child in factors + divisors:
                yield from leaves(child)


def single_symbol(node: Node, role: str) -> SymbolKey:
    if isinstance(node, Name | Dotted | Call):
        found = list(itertools.islice(symbol_sum(node), 2))
        if len(found) == 1 and found[0][1] == 1 and found[0][0][0] not in IMAGINARY_UNITS:
            return found[0][0]
    raise InputError(f"{role} must be a name or a scalar product, such as x or k.p")


def _node(symbol: SymbolKey) -> Node:
    if symbol[0] == "(":
        return Call(symbol[1], tuple(map(Name, symbol[2:])))
    return Dotted(*map(Name, symbol[1:])) if symbol[0] == "." else Name(symbol[0])


def spell(symbol: SymbolKey) -> str:
    return to_text(_node(symbol))


def make_ring(wanted: Sequence[Node], used: set[SymbolKey]) -> tuple[Ring, dict[SymbolKey, str]]:
    """The ring and each symbol's name in it. A vector as a variable stands for all that contains it."""
    asked = [single_symbol(node, "a variable") for node in wanted]
    vectors = {name for symbol in (*used, *asked) if symbol[0] == "." for name in symbol[1:]}
    for name in sorted(vectors):
        if (name,) in used:
            raise InputError(f"{name:.30} is used as a vector and as a number; write a square as (k+p).(k+p)")
    for tensor in (symbol for symbol in used if symbol[0] == "("):  # the q of q(i), and of e_(q,...)
        held = tensor[2:] if tensor[1] in ("e_", "epsilon") else tensor[1:2] if len(tensor) == 3 else ()
        vectors.update(name for name in held if (name,) not in used)
    variables: dict[SymbolKey, SymbolKey] = {}  # each with the order in which it is written
    for node, symbol in zip(wanted, asked, strict=True):
        if len(symbol) == 1 and symbol[0] in vectors:
            holders = (s for s in used if symbol[0] in s[1:])
            for holder in sorted(holders, key=lambda s: (s[0] != ".", len(set(s)), s)):
                variables.setdefault(holder, holder)
        elif isinstance(node, Dotted):
            written = (*vector_sum(node.left), *vector_sum(node.right))
            variables.setdefault(symbol, (".", *written))
        else:
            variables.setdefault(symbol, symbol)
    parameters = {symbol: symbol for symbol in sorted(used - variables.keys(), key=spell)}
    if ("I",) in parameters and ("i_",) in parameters:
        parameters["I",] = ("i_",)
    for symbol in parameters:
        if symbol[0] == "(" and any((part,) in variables for part in symbol[1:]):
            raise InputError(f"{spell(symbol):.60} is not a polynomial in the variables")
    forgotten = [spell(symbol) for symbol in parameters if any((".", v, v) in variables for v in symbol[1:])]
    if forgotten:
        message = f"taken as parameters, though they hold a loop momentum: {', '.join(forgotten):.100}"
        warnings.warn(message, RadcorrWarning, stacklevel=4)
    if used and used.isdisjoint(variables):
        warnings.warn("none of the variables occurs in the expression", RadcorrWarning, stacklevel=4)
    ring = Ring(list(map(_node, variables.values())), list(map(_node, dict.fromkeys(parameters.values()))))
    return ring, {symbol: spell(written) for symbol, written in (variables | parameters).items()}
