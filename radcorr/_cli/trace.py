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
radcorr trace examples/compton.frm -D N=4
"""
_FORMAT_VERSION = 1


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("script", help="the script's file, or - for standard input")
    parser.add_argument(
        "--format",
        choices=("form", "text", "latex"),
        help="what Print writes (default: what the script's Format says, or else form)",
    )
    parser.add_argument(
        "-D",
        "-d",
        dest="variables",
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="define a variable of the preprocessor; NAME alone gives it the value 1",
    )
    parser.add_argument(
        "--allow-folder",
        action="append",
        default=[],
        metavar="FOLDER",
        help="let #include and #write use this folder, besides the script's own",
    )
    for limit, meaning in (
        ("terms", "terms of an expression (default: 1e7, up to 3 GB)"),
        ("nesting", "levels of brackets (default: 60)"),
        ("digits", "digits of a coefficient (default: 4000)"),
        ("lines", "lines from loops, calls and includes (default: 100000)"),
    ):
        parser.add_argument(
            f"--max-{limit}", type=options.positive_integer, metavar="N", help=f"the most {meaning}"
        )


def run(arguments: argparse.Namespace) -> None:
    from coding.limits import limits
    from radcorr._cli.form.interpreter import Interpreter
    from radcorr._cli.form.output import assignment, value_text
    from radcorr._cli.form.preprocessor import MAX_STEPS
    from radcorr._cli.form.source import Files
    from radcorr._cli.form.spelling import as_written
    from radcorr._io.text import display_name, read_text

    script, files = read_text(arguments.script), Files(arguments.script, arguments.allow_folder)
    variables = {
        name: value if equals else "1"
        for name, equals, value in (v.partition("=") for v in arguments.variables)
    }
    if not all(name.isidentifier() for name in variables):
        raise InputError("-D takes NAME or NAME=VALUE")
    interpreter = Interpreter(files, variables, arguments.max_lines or MAX_STEPS, arguments.format)
    printed = []
    texts: list[str] = []
    with limits(terms=arguments.max_terms, nesting=arguments.max_nesting, digits=arguments.max_digits):
        try:
            for result in interpreter.run(script):
                if isinstance(result, str):
                    (texts.append if arguments.json else sys.stdout.write)(result)
                    continue
                printed.append({"name": as_written(result.name), "terms": len(result.expression)})
                if arguments.json:
                    printed[-1]["value"] = value_text(result)
                else:
                    sys.stdout.writelines(assignment(result))
        except InputError as error:
            raise type(error)(f"{display_name(arguments.script)}, {error}") from None
    sizes = {as_written(name): len(expression) for name, expression in interpreter.names.expressions.items()}
    if arguments.json:
        from radcorr._io.json_file import print_json
        from radcorr._io.provenance import provenance

        print_json(
            provenance("trace", _FORMAT_VERSION, printed=printed, terms=sizes)
            | ({"written": texts} if texts else {})
        )
    elif not printed:
        for name, size in sizes.items():
            logging.getLogger("radcorr").info(
                f"{name} has {size} term{'s' * (size != 1)}; add Print; to see it"
            )
