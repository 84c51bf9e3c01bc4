"""The `radcorr` command: choose a subcommand, run it, and turn any failure into one line."""

import argparse
import atexit
import gc
import importlib
import re
import signal
import sys
from collections.abc import Sequence
from typing import Any, NoReturn

from coding.errors import InputError
from radcorr._cli import terminal
from radcorr._core.version import __version__

COMMANDS = ("scan", "diagrams", "derive", "trace", "xsec", "generate", "apart", "g2", "integrate")
BAD_INPUT = 2
_SIGNALLED = 128  # as in a shell, plus the signal's number
_SIGPIPE = 13

_DESCRIPTION = "QED radiative corrections from codewords, with Dirac traces and one-loop tools."
_EXAMPLES = """\
radcorr scan emu --energy 100me,200me,500me --theta 10:170:81 -o delta.csv --plot delta.png
radcorr scan --help
"""


class _Parser(argparse.ArgumentParser):
    def __init__(self, *, examples: str, **options: Any) -> None:
        lines = (f"  {line}".rstrip() for line in examples.strip().splitlines())
        super().__init__(
            epilog="examples:\n" + "\n".join(lines).replace("%(", "%%("),
            formatter_class=argparse.RawDescriptionHelpFormatter,
            allow_abbrev=False,  # or a new option could break a user's script
            **options,
        )
        # Values such as -0.1GeV^2, -1:-2:5 and -x/(x+a) are not options.
        self._negative_number_matcher = re.compile(r"-[^-a-zA-Z]|-\w+[^\w=]")

    def print_help(self, file: Any = None) -> None:
        print(self.format_help(), end="", file=file)  # argparse's own hides a failed write

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see {self.prog} --help)")


def build_parser(commands: Sequence[str] = COMMANDS) -> argparse.ArgumentParser:
    parser = _Parser(prog="radcorr", description=_DESCRIPTION, examples=_EXAMPLES)
    parser.add_argument("--version", action="version", version=f"radcorr {__version__}")
    subparsers = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name in commands:
        module = importlib.import_module(f"radcorr._cli.{name}")
        command = subparsers.add_parser(
            name, help=module.SUMMARY, description=module.SUMMARY, examples=module.EXAMPLES
        )
        module.add_arguments(command)
        command.add_argument("--json", action="store_true", help="print the result as JSON")
        command.set_defaults(run=module.run)
    return parser


def _run(words: list[str]) -> None:
    parser = build_parser(words[:1] if words and words[0] in COMMANDS else COMMANDS)
    if not words:
        raise InputError(f"give a command: {', '.join(COMMANDS)} (see radcorr --help)")
    try:
        arguments = parser.parse_args(words)
    except SystemExit:  # --help or --version has been printed
        pass
    else:
        arguments.run(arguments)
    sys.stdout.flush()


def _describe(error: OSError) -> str:
    cause = error.strerror or str(error)
    return f"{error.filename}: {cause}" if error.filename else cause


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command and return its exit status."""
    atexit.register(gc.freeze)  # the collector's last passes would take a sixth of a short run
    with terminal.session():
        try:
            with terminal.messages():
                _run(list(sys.argv[1:] if argv is None else argv))
        except BrokenPipeError:  # the reader has all it wants, as in `radcorr ... | head`
            return _SIGNALLED + _SIGPIPE
        except KeyboardInterrupt as stop:
            terminal.say("interrupted")
            return _SIGNALLED + getattr(stop, "signal_number", signal.SIGINT)
        except InputError as error:
            cause = str(error)
        except OSError as error:
            cause = _describe(error)
        except MemoryError:
            cause = "out of memory; try a smaller job"
        except RecursionError:
            cause = "the input is nested too deeply"
        else:
            return 0
        terminal.say(f"error: {cause}")
        return BAD_INPUT
