"""Every released name, argument and flag stays. Add new ones with `python -m tests.test_public_interface`."""

import argparse
import ast
import dataclasses
import inspect
from pathlib import Path

import radcorr
from radcorr._cli.main import build_parser

PINNED = Path(__file__).parent / "data/public_interface.txt"
CODEWORDS = ("packed", "code", "parts")  # the engine's own view of an expression, and no promise


def arguments(name, function):
    """A line for each argument, so that adding an optional one breaks nothing."""
    for place, parameter in enumerate(inspect.signature(function).parameters.values()):
        position = "keyword" if parameter.kind is parameter.KEYWORD_ONLY else place
        default = parameter.default
        shown = repr(default) if isinstance(default, str | int | float | None) else "..."
        yield f"{name}({position}: {parameter.name}{'' if default is parameter.empty else '=' + shown})"


def attributes(name, kind, instance=None):
    fields = [field.name for field in dataclasses.fields(kind)] if dataclasses.is_dataclass(kind) else []
    inherited = {*dir(tuple), *dir(Exception), *CODEWORDS}
    for attribute in sorted({*dir(instance or kind), *fields} - inherited):
        if not attribute.startswith("_"):
            yield f"{name}.{attribute}"
            member = getattr(kind, attribute, None)
            if inspect.isfunction(member) or inspect.ismethod(member):
                yield from arguments(f"{name}.{attribute}", member)


def names(module):
    for short in module.__all__:
        name, member = f"{module.__name__}.{short}", getattr(module, short)
        yield name
        if inspect.ismodule(member):
            yield from names(member)
        elif inspect.isclass(member):
            yield from attributes(name, member)
        elif callable(member):
            yield from arguments(name, member)


def results():
    for kind in (radcorr.Constants, radcorr.HadronicFit, radcorr.HadronicTable):
        yield from arguments(f"radcorr.{kind.__name__}", kind)
    for name, result in {
        "delta": radcorr.delta("emu", sqrt_s=1, theta=1),
        "cross_section": radcorr.cross_section("annihilation", sqrt_s=1, rel_error=0.1),
        "apart": radcorr.apart("1/(x*(x+1))", "x"),
        "g2": radcorr.g2(),
        "integrate": radcorr.integrate("exp(-x)"),
    }.items():
        yield from attributes(f"radcorr.{name}()", type(result), result)


def flags():
    (commands,) = (a for a in build_parser()._actions if isinstance(a, argparse._SubParsersAction))
    for command, parser in commands.choices.items():
        for action in parser._actions:
            for flag in action.option_strings or [f"<{action.dest}>"]:
                yield from (f"radcorr {command} {flag} {choice}".strip() for choice in action.choices or [""])


def interface():
    return {*names(radcorr), *results(), *flags()}


def test_the_public_interface_is_the_pinned_one():
    pinned, current = set(PINNED.read_text(encoding="utf-8").splitlines()), interface()
    # A required argument that gains a default still takes every call that it took.
    as_required = {f"{line.partition('=')[0]})" for line in current if "=" in line}
    assert sorted(pinned - current - as_required) == [], "released names must keep working"
    assert sorted(current - pinned) == [], "pin the new names, or make them private"


def test_type_checkers_see_each_public_name_in_its_home():
    source = ast.parse(inspect.getsource(radcorr))
    (typed,) = (node.body for node in source.body if isinstance(node, ast.If))
    homes = {alias.asname: line.module for line in typed for alias in line.names}
    assert homes == {name: radcorr._HOMES.get(name, "radcorr") for name in radcorr.__all__}


if __name__ == "__main__":
    kept = PINNED.read_text(encoding="utf-8").splitlines() if PINNED.exists() else []
    PINNED.write_text("\n".join(sorted({*kept, *interface()})) + "\n", encoding="utf-8")
