"""Run the examples in the docs and in `--help`, and follow the links."""

import doctest
import itertools
import re
import shlex
import shutil
from pathlib import Path

import mpmath
import pytest

from radcorr._cli.main import COMMANDS, build_parser, main

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
every_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def blocks(page, language):
    return re.findall(
        rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.MULTILINE | re.DOTALL
    )


def pages_with(language):
    return pytest.mark.parametrize(
        "page", [p for p in PAGES if blocks(p, language)], ids=lambda page: page.name
    )


@pytest.fixture
def scratch(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)


@pages_with("pycon")
def test_python_examples(page, scratch):
    examples = doctest.DocTestParser().get_doctest("\n".join(blocks(page, "pycon")), {}, page.name, None, 0)
    with mpmath.workdps(15):  # a page may change the precision
        failed, attempted = doctest.DocTestRunner(optionflags=FLAGS).run(examples)
    assert attempted
    assert not failed


@pages_with("console")
def test_command_examples(page, scratch, capsys):
    for example in re.split(
        r"^\$ ", "".join(blocks(page, "console")).replace("\\\n  ", ""), flags=re.MULTILINE
    )[1:]:
        line, _, expected = example.partition("\n")
        program, *words = shlex.split(line, comments=True)
        if program == "cat":
            printed = Path(*words).read_text(encoding="utf-8")
        else:
            assert (program, main(words)) == ("radcorr", 0), line
            printed = capsys.readouterr().out
        assert not expected.strip() or doctest.OutputChecker().check_output(expected, printed, FLAGS), printed


@every_page
def test_links_lead_somewhere(page):
    prose = re.sub(r"```.*?```|`[^`]*`", "", page.read_text(encoding="utf-8"), flags=re.DOTALL)
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", prose)
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text(encoding="utf-8")
    assert [page.name for page in PAGES[1:] if f"docs/{page.name}" not in readme] == []


@pytest.mark.parametrize("command", COMMANDS)
def test_every_help_has_examples_that_parse(command, capsys):
    assert main([command, "--help"]) == 0
    examples = re.findall(r"^  radcorr (.*)", capsys.readouterr().out.partition("examples:")[2], re.MULTILINE)
    assert examples
    for example in examples:
        words = list(
            itertools.takewhile(lambda word: word not in ("|", ">"), shlex.split(example, comments=True))
        )
        assert build_parser().parse_args(words).run.__module__ == f"radcorr._cli.{command}"
