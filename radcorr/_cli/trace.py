"""`radcorr trace`: run a FORM script that takes traces."""

import argparse
import logging
import sys

from coding.errors import InputError
from radcorr._cli import options

SUMMARY = "take the Dirac traces of a script in FORM's language"
EXAMPLES = """\
radcorr trace examples/compton.frm
radcorr trace examples/compton.frm --format latex
"""
_FORMAT_VERSION = 1


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("script", help="the script's file, or - for standard input")
    parser.add_argument(
        "--format",
        choices=("form", "text", "latex"),
        default="form",
        help="what Print writes (default: form)",
    )
    for limit, meaning in (
        ("terms", "terms of an expression (default: 1e7, up to 3 GB)"),
        ("nesting", "levels of brackets (default: 60)"),
        ("digits", "digits of a coefficient (default: 4000)"),
    ):
        parser.add_argument(
            f"--max-{limit}", type=options.positive_integer, metavar="N", help=f"the most {meaning}"
        )


def run(arguments: argparse.Namespace) -> None:
    from coding.limits import limits
    from radcorr._cli.form.interpreter import Interpreter
    from radcorr._cli.form.output import assignment, value_text
    from radcorr._io.text import display_name, read_text

    script, interpreter = read_text(arguments.script), Interpreter()
    printed = []
    with limits(terms=arguments.max_terms, nesting=arguments.max_nesting, digits=arguments.max_digits):
        try:
            for result in interpreter.run(script):
                printed.append({"name": result.name, "terms": len(result.expression)})
                if arguments.json:
                    printed[-1]["value"] = value_text(result.expression, arguments.format)
                else:
                    sys.stdout.writelines(assignment(result, arguments.format))
        except InputError as error:
            raise type(error)(f"{display_name(arguments.script)}, {error}") from None
    sizes = {name: len(expression) for name, expression in interpreter.names.expressions.items()}
    if arguments.json:
        from radcorr._io.json_file import print_json
        from radcorr._io.provenance import provenance

        print_json(provenance("trace", _FORMAT_VERSION, printed=printed, terms=sizes))
    elif not printed:
        for name, size in sizes.items():
            logging.getLogger("radcorr").info(
                f"{name} has {size} term{'s' * (size != 1)}; add Print; to see it"
            )
