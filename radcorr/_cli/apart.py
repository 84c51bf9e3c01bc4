"""`radcorr apart`: partial fractions of linearly dependent propagators."""

import argparse
import re

from coding.errors import InputError
from radcorr._cli import options

SUMMARY = "split a product of linearly dependent propagators into partial fractions"
EXAMPLES = """\
radcorr apart "1/(x*(x+a)*(x+y+b))" --vars x,y
radcorr apart "k.p^2/(k.k*((k+p).(k+p)-m^2))" --vars k --where p.p=m^2
radcorr apart "1/(x*y*(x+y))" --vars x,y --json
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("expression", help="a sum of products of linear forms; - reads standard input")
    parser.add_argument(
        "--vars",
        required=True,
        metavar="X,Y",
        help="the variables, such as x,y or k.k,k.p; a vector stands for all its scalar products",
    )
    parser.add_argument(
        "--where",
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="replace a name or scalar product first, as in p.p=m^2; may be repeated",
    )
    parser.add_argument(
        "--using",
        metavar="FILE",
        help="read replacements 'F = ...;' as radcorr trace prints them; - reads standard input",
    )
    parser.add_argument("--format", choices=("text", "latex"), default="text", help="default: text")
    parser.add_argument(
        "--max-terms",
        type=options.positive_integer,
        metavar="N",
        help="refuse a larger job (default: 100000)",
    )


def run(arguments: argparse.Namespace) -> None:
    from coding.limits import MAX_TERMS
    from radcorr._io.json_file import print_json
    from radcorr._io.text import read_text
    from radcorr._rational.fractions.apart import apart

    if arguments.expression == arguments.using == "-":
        raise InputError("only one of the expression and --using can come from standard input")
    expression = read_text("-") if arguments.expression == "-" else arguments.expression
    settings = [] if arguments.using is None else _statements(read_text(arguments.using))
    # Commas part the settings, except those inside a tensor.
    settings += [part for option in arguments.where for part in re.split(r",(?=[^=(),]*=)", option)]
    result = apart(
        expression,
        arguments.vars,
        where=dict(options.assignment(setting, "a replacement", "p.p=m^2") for setting in settings),
        max_terms=arguments.max_terms or MAX_TERMS,
    )
    if arguments.json:
        print_json(result.as_dict())
    else:
        print(result.latex() if arguments.format == "latex" else result)


def _statements(text: str) -> list[str]:
    """FORM starts a comment with * in the first column, and breaks a long number with a backslash."""
    text = re.sub(r"\\\n\s*", "", re.sub(r"(?m)^\*.*$", "", text))
    statements = [statement for statement in text.split(";") if statement.strip()]
    if not statements:
        raise InputError("--using found no statement such as 'F = ...;'")
    return statements
