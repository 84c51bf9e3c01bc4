"""`radcorr integrate`: definite and Feynman integrals by the method of brackets."""

import argparse
from typing import Any

from coding.errors import InputError
from radcorr._cli import options

SUMMARY = "integrate from 0 to infinity, or over loop momenta, by the method of brackets"
EXAMPLES = """\
radcorr integrate "exp(-a*x^2-b*x)" --vars x --at a=2,b=1
radcorr integrate "x^(s-1)*besselj(n,a*x)" --steps
radcorr integrate --propagator k,m --propagator k+p,m --where p.p=s --expand 0 --at m=1,s=-2
radcorr integrate --propagator k,1 --propagator k+p,2 --propagator k+q,3 --where p.p=1,q.q=0,p.q=1 --expand 0
radcorr integrate --edge 1,2 --edge 1,2 --edge 1,2 --legs 1=p,2=-p --where p.p=s
"""
_FORMAT_VERSION = 1


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "integrand", nargs="?", help="powers, sums, exp, sin, cos, sinh, cosh and besselj(order, argument)"
    )
    parser.add_argument(
        "--vars", metavar="X,Y", help="the variables (default: x), or the loop momenta (default: k)"
    )
    parser.add_argument("--at", action="append", metavar="A=2,B=1", help="a value for each parameter")
    parser.add_argument("--digits", type=options.digits, default=15, metavar="N", help="default: 15")
    parser.add_argument(
        "--steps", action="store_true", help="show the bracket series and each choice of free indices"
    )
    parser.add_argument("--format", choices=("text", "latex"), default="text", help="default: text")
    loop = parser.add_argument_group("Feynman integrals, in place of an integrand")
    loop.add_argument(
        "--propagator",
        action="append",
        metavar="Q[,MASS[,POWER]]",
        help="1/(MASS^2 - Q^2)^POWER; may be repeated",
    )
    loop.add_argument(
        "--edge",
        action="append",
        metavar="V,W[,MASS[,POWER]]",
        help="a line between two vertices; may be repeated",
    )
    loop.add_argument(
        "--legs", action="append", metavar="V=P,W=-P", help="the momentum that enters each vertex"
    )
    loop.add_argument("--where", action="append", metavar="P.P=S", help="the external scalar products")
    loop.add_argument("--dimension", metavar="D", help="a symbol, number or expression (default: D)")
    loop.add_argument("--expand", type=int, metavar="ORDER", help="expand in eps, with D = 4 - 2 eps")
    loop.add_argument(
        "--max-terms",
        type=options.positive_integer,
        metavar="N",
        help="the limit of an integration by parts (default: 100000)",
    )
    loop.add_argument("--polynomials", action="store_true", help="give the Symanzik polynomials U and F only")


def run(arguments: argparse.Namespace) -> None:
    if [arguments.integrand, arguments.propagator, arguments.edge].count(None) != 2:
        raise InputError("give exactly one of an integrand, --propagator and --edge")
    from radcorr._brackets.symbolic.algebra import long_integers

    with long_integers():
        _report(arguments)


def _report(arguments: argparse.Namespace) -> None:
    import sympy

    from radcorr._brackets.result import as_latex
    from radcorr._io.json_file import print_json
    from radcorr._io.provenance import provenance

    show = as_latex if arguments.format == "latex" else str
    fields: dict[str, Any] = {}
    if arguments.integrand is not None:
        result = _definite(arguments)
    else:
        integral = _loop_integral(arguments)
        fields = {"U": show(integral.U), "F": show(integral.F)}
        if arguments.polynomials:
            result = None
        elif arguments.expand is None:
            result = integral.solve(_joined(arguments.at), arguments.digits)
        else:
            result = integral.expand(arguments.expand, _joined(arguments.at), arguments.digits)
    if arguments.json:
        fields |= {} if result is None else _as_json(result, arguments)
        print_json(provenance("integral", _FORMAT_VERSION) | fields)
        return
    lines = [f"{name} = {polynomial}" for name, polynomial in fields.items()]
    if result is not None:
        lines += result.steps if arguments.steps else []
        for formula, region in result.pieces:
            lines.append(show(formula))
            lines += [f"  for {show(region)}"] if region != sympy.true else []
        lines += [] if result.value is None else [f"value: {_digits(result.value, arguments.digits)}"]
        lines += result.check.split("; ")
    print("\n".join(lines))


def _joined(repeated: list[str] | None) -> str | None:
    return None if repeated is None else ",".join(repeated)


def _definite(arguments: argparse.Namespace) -> Any:
    from radcorr._brackets.integrate import integrate

    for name in ("legs", "where", "dimension", "expand", "max_terms", "polynomials"):
        if getattr(arguments, name) is not None and getattr(arguments, name) is not False:
            raise InputError(
                f"--{name.replace('_', '-')} needs --propagator or --edge in place of an integrand"
            )
    variables = "x" if arguments.vars is None else arguments.vars
    return integrate(arguments.integrand, variables, _joined(arguments.at), arguments.digits)


def _loop_integral(arguments: argparse.Namespace) -> Any:
    from radcorr import feynman

    kinematics, dimension = (
        _joined(arguments.where),
        "D" if arguments.dimension is None else arguments.dimension,
    )
    limit = {} if arguments.max_terms is None else {"max_terms": arguments.max_terms}
    if arguments.edge:
        if arguments.vars is not None:
            raise InputError("a graph needs no --vars")
        return feynman.from_graph(arguments.edge, _joined(arguments.legs), kinematics, dimension, **limit)
    if arguments.legs:
        raise InputError("--legs needs --edge")
    loops = "k" if arguments.vars is None else arguments.vars
    return feynman.from_propagators(arguments.propagator, loops, kinematics, dimension, **limit)


def _digits(value: Any, digits: int) -> str:
    import mpmath

    return str(mpmath.nstr(value, digits)).strip("()")


def _as_json(result: Any, arguments: argparse.Namespace) -> dict[str, Any]:
    """`value` is a float64, or null outside its range; `value_text` has all the digits."""
    fields = {
        "result": str(result.expression),
        "latex": result.latex(),
        "region": str(result.region),
        "pieces": [{"result": str(formula), "region": str(region)} for formula, region in result.pieces],
        "checked": result.checked,
        "checked_digits": result.checked_digits,
        "check": result.check,
    }
    if (value := result.value) is not None:
        real, imaginary = (
            None if part and abs(part) < 2.3e-308 else float(part) for part in (value.real, value.imag)
        )
        fields |= {"value": real, "value_text": _digits(value, arguments.digits)}
        fields |= {"value_imaginary": imaginary} if value.imag else {}
    return fields | ({"steps": result.steps} if arguments.steps else {})
