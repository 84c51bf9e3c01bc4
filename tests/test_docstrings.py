"""Every public function has typed arguments, and a docstring that explains them with an example that runs."""

import doctest
import inspect
import re

import mpmath
import pytest

import radcorr


def members(module):
    for short in module.__all__:
        member = getattr(module, short)
        if inspect.ismodule(member):
            yield from members(member)
        elif inspect.isclass(member) or inspect.isroutine(member) or hasattr(member, "__wrapped__"):
            yield f"{module.__name__}.{short}", member


PUBLIC = dict(members(radcorr))
FUNCTIONS = [name for name, member in PUBLIC.items() if not inspect.isclass(member)]


def examples(name):
    return [test for test in doctest.DocTestFinder().find(PUBLIC[name], name, globs={}) if test.examples]


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_function_explains_its_arguments(name):
    assert examples(name), "no example"
    for parameter in inspect.signature(PUBLIC[name]).parameters.values():
        assert re.search(rf"\b{parameter.name}\b", PUBLIC[name].__doc__), parameter.name
        assert str(parameter.annotation) not in ("typing.Any", "Any", str(parameter.empty)), parameter.name


@pytest.mark.parametrize("name", [name for name in PUBLIC if examples(name)])
def test_the_examples_run(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
    with mpmath.workdps(15):  # an example may change the precision
        assert [runner.run(test).failed for test in examples(name)] == [0] * len(examples(name))
