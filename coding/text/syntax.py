"""The project's one expression parser: text in, a small immutable tree out. Nothing is evaluated.

    sum     = product {("+" | "-") product}
    product = signed {("*" | "/") signed}
    signed  = {"+" | "-"} dotted [("^" | "**") signed]
    dotted  = atom ["." atom]
    atom    = number | name | name "(" [sum {"," sum}] ")" | "(" sum ")"

So `-x^2` is -(x²) and `p.q^2` is (p·q)². `m1,...,m4` and `p1+...+p4` are expanded as they are read.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction

from coding.errors import InputError, LimitError
from coding.limits import MAX_NESTING
from coding.text.ranges import MAX_RANGED, range_entries

MAX_DIGITS = 4000


class ParseError(InputError):
    """Text that is no expression. `reason` is the message without the place; `position` counts from 0."""

    def __init__(self, reason: str, position: int = 0) -> None:
        super().__init__(reason, position)
        self.reason, self.position = reason, position

    def __str__(self) -> str:
        return f"{self.reason} at character {self.position + 1}"


@dataclass(frozen=True, slots=True)
class Node:
    position: int = field(default=0, compare=False, repr=False, kw_only=True)


@dataclass(frozen=True, slots=True)
class Number(Node):
    """Exact and never negative: 1.5e-3 is 3/2000."""

    value: Fraction


@dataclass(frozen=True, slots=True)
class Name(Node):
    name: str


@dataclass(frozen=True, slots=True)
class Call(Node):
    name: str
    arguments: tuple[Node, ...]


@dataclass(frozen=True, slots=True)
class Dotted(Node):
    left: Node
    right: Node


@dataclass(frozen=True, slots=True)
class Negate(Node):
    operand: Node


@dataclass(frozen=True, slots=True)
class Power(Node):
    base: Node
    exponent: Node


@dataclass(frozen=True, slots=True)
class Product(Node):
    """The `factors` in the order written, divided by each of the `divisors`."""

    factors: tuple[Node, ...]
    divisors: tuple[Node, ...] = ()


@dataclass(frozen=True, slots=True)
class Sum(Node):
    """A subtracted term is a `Negate`."""

    terms: tuple[Node, ...]


@dataclass(frozen=True, slots=True)
class PrintedTerms(Node):
    """Many terms of a sum as flat text: each is a sign, then its factors, and its divisors after a "/".

    `factors` has the tree of each different token that is neither a sign nor a whole number.
    """

    tokens: list[str] = field(hash=False)
    different: list[str] = field(hash=False)
    factors: dict[str, Node] = field(hash=False)

    def terms(self) -> Iterator[Node]:
        """The same as ordinary nodes."""
        nodes = {
            t: self.factors.get(t) or _number(t.lstrip("/").strip(), self.position)
            for t in self.different
            if t not in "+-"
        }
        starts = [at for at, token in enumerate(self.tokens) if token in "+-"]
        for start, stop in zip(starts, [*starts[1:], None], strict=True):
            sign, *own = self.tokens[start:stop]
            factors, divisors = ([nodes[t] for t in own if (t[0] == "/") == below] for below in (False, True))
            node = (
                factors[0]
                if len(own) == 1
                else Product(tuple(factors), tuple(divisors), position=factors[0].position)
            )
            yield node if sign == "+" else Negate(node, position=node.position)


def parse(text: str, max_nesting: int = MAX_NESTING, *, in_bulk: bool = False) -> Node:
    """The tree of one expression. With `in_bulk`, a long sum may have `PrintedTerms` among its terms."""
    return _Parser(text, max_nesting, in_bulk).whole(as_list=False)[0]


def parse_list(text: str, max_nesting: int = MAX_NESTING) -> tuple[Node, ...]:
    """The trees of comma-separated expressions, such as `x, y, m1,...,m4`."""
    return _Parser(text, max_nesting).whole(as_list=True)


def walk(root: Node) -> Iterator[Node]:
    """Every node of a tree, parents first. A factor that the terms of a long sum share comes once."""
    waiting, seen = [root], set()
    while waiting:
        node = waiting.pop()
        if id(node) in seen:
            continue
        seen.add(id(node))
        yield node
        match node:
            case Call(_, children) | Sum(children):
                waiting.extend(reversed(children))
            case Product(factors, divisors):
                waiting.extend(reversed(factors + divisors))
            case Dotted(first, second) | Power(first, second):
                waiting += (second, first)
            case PrintedTerms():
                waiting.extend(reversed(node.factors.values()))
            case Negate(operand):
                waiting.append(operand)


_TOKEN = re.compile(
    r"""(?P<name>[0-9]_|[^\W\d_]\w*)
      | (?P<number>(?:[0-9]+(?:\.(?!\.)[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)
      | (?P<sign>\.\.\.|\*\*|[-+*/^(),.])
      | (?P<other>\S)""",
    re.VERBOSE,
)
# Terms as programs print them, such as 3/4*m^2*p.q^-1*d_(mu,nu), and one of their factors.
_PLAIN_TEXT = re.compile(r"(?:[\w\s.*/^+-]++|(?<=\w)\([\w,\s]*+\))*+", re.ASCII)
_PLAIN_FACTOR = re.compile(
    r"/?\s*((?:[0-9]+|[A-Za-z]\w*(?:\.\s*[A-Za-z]\w*|\([\w,\s]+\))?)(?:\^~?[0-9]+)?)\s*", re.ASCII
)
_LONG_SUM = 100  # terms


def _number(text: str, position: int) -> Number:
    digits, _, exponent = text.lower().partition("e")
    if len(text) > MAX_DIGITS or abs(int(exponent or 0)) + len(digits) > MAX_DIGITS:
        raise ParseError(f"a number has more than {MAX_DIGITS} digits", position)
    return Number(Fraction(int(text)) if text.isdigit() else Fraction(text), position=position)


class _Parser:
    def __init__(self, text: str, max_nesting: int, in_bulk: bool = False) -> None:
        if not isinstance(text, str):
            raise InputError(f"an expression must be text, not {type(text).__name__}")
        self.text = text
        self.max_nesting = max_nesting
        self.depth = self.ranged = 0
        self.in_bulk, self.plain_from = in_bulk, 0
        self.jump(0)

    def jump(self, position: int) -> None:
        self.matches = _TOKEN.finditer(self.text, position)
        self.advance()

    def advance(self) -> None:
        match = next(self.matches, None)
        self.kind = match.lastgroup if match else "end"
        self.token: str = match.group() if match else ""
        self.position = match.start() if match else len(self.text)

    def accept(self, sign: str) -> bool:
        found = self.token == sign
        if found:
            self.advance()
        return found

    def unexpected(self, wanted: str) -> ParseError:
        found = "the end" if self.kind == "end" else repr(self.token[:30])
        return ParseError(f"expected {wanted} but found {found}", self.position)

    def expect(self, sign: str) -> None:
        if not self.accept(sign):
            raise self.unexpected(repr(sign))

    def whole(self, as_list: bool) -> tuple[Node, ...]:
        if self.kind == "end":
            raise ParseError("the expression is empty")
        try:
            nodes = self.arguments() if as_list else (self.sum(),)
        except RecursionError:
            raise LimitError("the expression is nested too deeply for Python's stack") from None
        if self.kind != "end":
            raise self.unexpected("an operator")
        return nodes

    def between(self, first: Node, last: Node, position: int) -> list[Node]:
        """The names that `...` stands for, without the two ends."""
        if not isinstance(first, Name) or not isinstance(last, Name) or first == last:
            raise ParseError("'...' must stand between numbered names, as in m1,...,m4", position)
        try:
            names = range_entries(first.name, last.name)[1:-1]
        except InputError as error:
            raise ParseError(str(error), position) from None
        self.ranged += len(names)
        if self.ranged > MAX_RANGED:
            raise ParseError(f"the ranges stand for more than {MAX_RANGED} names", position)
        return [Name(name, position=position) for name in names]

    def arguments(self) -> tuple[Node, ...]:
        nodes = [self.sum()]
        while self.accept(","):
            position = self.position
            if self.accept("..."):
                self.expect(",")
                last = self.sum()
                nodes += [*self.between(nodes[-1], last, position), last]
            else:
                nodes.append(self.sum())
        return tuple(nodes)

    def sum(self) -> Node:
        terms = [self.product()]
        while self.token in ("+", "-"):
            if len(terms) >= _LONG_SUM and self.position >= self.plain_from and (run := self.printed_terms()):
                terms += [run] if self.in_bulk else run.terms()
                continue
            sign, position = self.token, self.position
            self.advance()
            if self.accept("..."):
                self.expect(sign)
                first, last = terms[-1], self.product()
                first = first.operand if sign == "-" and isinstance(first, Negate) else first
                new = [*self.between(first, last, position), last]
            else:
                new = [self.product()]
            terms += new if sign == "+" else [Negate(term, position=position) for term in new]
        return terms[0] if len(terms) == 1 else Sum(tuple(terms), position=terms[0].position)

    def printed_terms(self) -> PrintedTerms | None:
        """The plain terms from here on, in one step. Each different factor is parsed once."""
        start = cursor = self.position
        self.plain_from = _PLAIN_TEXT.match(self.text, start).end()  # type: ignore[union-attr]
        text = self.text[start : self.plain_from].replace("^-", "^~")
        text = text[: max(text.rfind("+"), text.rfind("-"))]  # the last term may go on
        tokens = text.replace("-", "*-*").replace("+", "*+*").replace("/", "*/").split("*")[1:]
        different, factors = list(dict.fromkeys(tokens)), {}
        if len(tokens) < _LONG_SUM or "" in different:
            return None
        for token in different:
            if token in "+-" or (token.removeprefix("/").strip().isdigit() and len(token) < MAX_DIGITS):
                continue
            if not (match := _PLAIN_FACTOR.fullmatch(token)):
                self.jump(start)
                return None
            factor = re.escape(match[1].replace("~", "-"))
            written = re.compile(rf"{factor}(?<![\w.(,^]{factor})(?=\s*[-+*/])")
            cursor = (written.search(self.text, cursor) or written.search(self.text, start)).start()  # type: ignore[union-attr]
            self.jump(cursor)
            factors[token] = self.signed()
        self.jump(start + len(text))
        return PrintedTerms(tokens, different, factors, position=start)

    def product(self) -> Node:
        factors, divisors = [self.signed()], []
        while self.token in ("*", "/"):
            if self.accept("/"):
                divisors.append(self.signed())
            else:
                self.advance()
                factors.append(self.signed())
        if len(factors) == 1 and not divisors:
            return factors[0]
        return Product(tuple(factors), tuple(divisors), position=factors[0].position)

    def signed(self) -> Node:
        position, negative = self.position, False
        if self.depth > self.max_nesting:
            raise LimitError(f"the expression is nested more than {self.max_nesting} levels deep")
        self.depth += 1
        while self.token in ("+", "-"):
            negative ^= self.token == "-"
            self.advance()
        node = self.atom()
        if self.accept("."):
            node = Dotted(node, self.atom(), position=node.position)
        if self.accept("^") or self.accept("**"):
            node = Power(node, self.signed(), position=node.position)
        self.depth -= 1
        return Negate(node, position=position) if negative else node

    def atom(self) -> Node:
        kind, token, position = self.kind, self.token, self.position
        if self.accept("("):
            node = self.sum()
            self.expect(")")
            return node
        if kind not in ("name", "number"):
            raise self.unexpected("a number, a name or '('")
        self.advance()
        if kind == "number":
            return _number(token, position)
        if not self.accept("("):
            return Name(token, position=position)
        arguments = () if self.token == ")" else self.arguments()
        self.expect(")")
        return Call(token, arguments, position=position)
