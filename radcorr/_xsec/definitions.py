"""A card's own observables: formulas in the listed ones, read by the project's parser and run by NumPy."""

import functools
import math
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from coding.errors import InputError, LimitError
from coding.text.syntax import Call, Name, Negate, Node, Number, Power, Product, Sum, parse, walk
from radcorr._core.arguments import known_key
from radcorr._core.units import ANGLE, ENERGY, ENERGY_SQUARED, NUMBER, Kind
from radcorr._xsec.observables import OBSERVABLES, Events

MOST_DEFINITIONS = 50
_LONGEST, _DEEPEST, _MOST_NODES = 2000, 30, 1000
_NAME = re.compile(r"[A-Za-z][A-Za-z0-9_]{0,59}")
_AS_TYPED = str.maketrans({"−": "-", "–": "-", "×": "*", "·": "*", "π": "pi", "²": "^2"})

# A dimension is the power of an energy plus i times the power of an angle. NaN is a mixture.
_DIMENSIONS: dict[Kind, complex] = {NUMBER: 0, ENERGY: 1, ENERGY_SQUARED: 2, ANGLE: 1j}
_UNITS = {
    **{f"{prefix}eV": (10.0 ** (3 * n - 9), ENERGY) for n, prefix in enumerate(("", *"kMGT"))},
    **{name: (size, ANGLE) for name, size in (("rad", 1.0), ("mrad", 1e-3), ("deg", math.pi / 180))},
    "pi": (math.pi, NUMBER),
}
_OF_ONE = ("sqrt", "abs", "exp", "log", "sin", "cos", "tan", "sinh", "cosh", "tanh")
_FUNCTIONS: dict[str, Any] = {
    **{name: getattr(np, name) for name in _OF_ONE},
    **{f"a{name}": getattr(np, f"arc{name}") for name in ("sin", "cos", "tan", "tan2")},
    **{"min": np.minimum, "max": np.maximum},
}


def _value(node: Node, named: Callable[[str], Any]) -> Any:
    match node:
        case Number(value):
            return np.float64(value)
        case Name(name):
            return named(name)
        case Negate(operand):
            return -_value(operand, named)
        case Sum(terms):
            return sum(_value(term, named) for term in terms)
        case Product(factors, divisors):
            return math.prod(_value(x, named) for x in factors) / math.prod(
                _value(x, named) for x in divisors
            )
        case Power(base, exponent):
            return _value(base, named) ** _value(exponent, named)
        case Call(name, arguments):
            return _FUNCTIONS[name](*(_value(x, named) for x in arguments))
    raise InputError("it has a '.' outside a number; write * for a product")


def _common(dimensions: list[complex]) -> complex:
    """Pure numbers in a sum take the unit of the other terms."""
    found = {dimension for dimension in dimensions if dimension}
    return math.nan if len(found) > 1 else sum(found)


def _dimension(node: Node, kinds: Mapping[str, Kind]) -> complex:
    match node:
        case Name(name):
            return _DIMENSIONS[kinds[name]]
        case Negate(operand) | Call("abs", (operand,)):
            return _dimension(operand, kinds)
        case Sum(terms) | Call("min" | "max", terms):
            return _common([_dimension(term, kinds) for term in terms])
        case Product(factors, divisors):
            return sum(_dimension(x, kinds) for x in factors) - sum(_dimension(x, kinds) for x in divisors)
        case Power(base, exponent):
            return _dimension(base, kinds) * float(_value(exponent, lambda _: np.float64("nan")))
        case Call("sqrt", (operand,)):
            return _dimension(operand, kinds) / 2
        case Call("asin" | "acos" | "atan" | "atan2"):
            return _DIMENSIONS[ANGLE]
    return 0


@dataclass(frozen=True)
class Definition:
    """Its value is in GeV and radians. `uses` are the observables that it names, and `numbers` the rest."""

    text: str
    tree: Node
    kind: Kind
    uses: frozenset[str]
    numbers: tuple[tuple[str, float], ...]

    @functools.cached_property
    def _numbers(self) -> dict[str, np.float64]:
        return {name: np.float64(value) for name, value in self.numbers}

    def __call__(self, events: Events) -> np.ndarray:
        with np.errstate(all="ignore"):  # NaN fails any cut, and falls in no bin
            return _value(self.tree, lambda name: events[name] if name in self.uses else self._numbers[name])


def _checked_names(tree: Node, known: Mapping[str, Kind]) -> set[str]:
    nodes = list(walk(tree))
    if len(nodes) > _MOST_NODES:
        raise LimitError(f"it has over {_MOST_NODES} parts")
    for node in nodes:
        if isinstance(node, Number) and node.value > 1e150:
            raise InputError("its numbers must be below 1e150")
        if isinstance(node, Call):
            wanted = _FUNCTIONS[known_key(node.name, _FUNCTIONS, "function")].nin
            if len(node.arguments) != wanted:
                raise InputError(f"{node.name} takes {wanted} argument{'s' * (wanted > 1)}")
    return {known_key(node.name, known, "name") for node in nodes if isinstance(node, Name)}


def _definition(
    text: Any, kinds: Mapping[str, Kind], numbers: Mapping[str, tuple[float, Kind]]
) -> Definition:
    if not isinstance(text, str) or len(text) > _LONGEST:
        raise InputError(
            f"it must be a formula in quotes, of at most {_LONGEST} characters, not {text!r:.60}"
        )
    tree = parse(text.translate(_AS_TYPED), _DEEPEST)
    known = {**kinds, **{name: kind for name, (_, kind) in numbers.items()}}
    names = _checked_names(tree, known)
    with np.errstate(all="ignore"):
        _value(tree, lambda _: np.float64(1))
        dimension = _dimension(tree, known)
    if not (uses := frozenset(names & kinds.keys())):
        raise InputError("it names no observable, so it is the same for all events")
    kind = next((kind for kind, powers in _DIMENSIONS.items() if powers == dimension), NUMBER)
    return Definition(
        text, tree, kind, uses, tuple((name, numbers[name][0]) for name in sorted(names - uses))
    )


def as_definitions(given: Any, energies: Mapping[str, float]) -> dict[str, Definition]:
    """What `observables=` means. A formula may name those before it, units, and the `energies`."""
    if not isinstance(given, Mapping | None):
        raise InputError(f"observables must be a table of names and their formulas, not {given!r:.60}")
    if len(given or ()) > MOST_DEFINITIONS:
        raise LimitError(f"observables may define at most {MOST_DEFINITIONS} names")
    numbers = _UNITS | {name: (value, ENERGY) for name, value in energies.items()}
    kinds, found = {name: observable.kind for name, observable in OBSERVABLES.items()}, {}
    for name, text in (given or {}).items():
        if not isinstance(name, str) or not _NAME.fullmatch(name):
            raise InputError(f"observables: {name!r:.60} must be a name of letters, digits and _")
        if name in (*kinds, *numbers, *_FUNCTIONS, "function", "functions"):
            raise InputError(f"observables: {name} has a meaning already; choose another name")
        try:
            found[name] = _definition(text, kinds, numbers)
        except InputError as error:
            raise (LimitError if isinstance(error, LimitError) else InputError)(
                f"observables.{name}: {error}"
            ) from None
        kinds[name] = found[name].kind
    return found
