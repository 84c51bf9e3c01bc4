import json
import warnings
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from coding.algebra import limits, parse_expression
from coding.errors import InputError
from radcorr._cli.form.interpreter import Interpreter
from radcorr._cli.main import main
from tests.form.scripts import assignments, run_radcorr

ROOT = Path(__file__).parents[2]
HEAD = "Symbols m,x; Vectors p,q;\nIndices a,b;\n"
SCRIPT = HEAD + "Local F = (g_(1,p) + m)*\n  (g_(1,q) + m*gi_(1));\ntrace4,1;\nPrint;\n.end\n"


@pytest.fixture
def trace(tmp_path, capsys):
    def run(script, *options):
        path = tmp_path / "script.frm"
        path.write_bytes(script if isinstance(script, bytes) else script.encode())
        status = main(["trace", str(path), *options])
        out, err = capsys.readouterr()
        return status, out, [line for line in err.splitlines() if "compiling" not in line]

    return run


def test_print(trace):
    assert trace(SCRIPT) == (0, "F = 4*m^2 + 4*p.q;\n", [])
    assert trace(SCRIPT, "--format", "latex")[1] == "F = 4 m^{2} + 4 (p \\cdot q)\n"
    assert trace(SCRIPT.replace("Print", "Print +s F"))[1] == "F = + 4*m^2\n    + 4*p.q;\n"
    assert trace(SCRIPT.replace("Print;", "")) == (0, "", ["radcorr: F has 2 terms; add Print; to see it"])


def test_json_keeps_its_format(trace):
    saved = json.loads((ROOT / "tests/data/formats/trace_v1.json").read_text())
    assert {**json.loads(trace(SCRIPT, "--json")[1]), "version": saved["version"]} == saved


def test_print_waits_for_the_end_of_its_module(trace):
    script = (
        HEAD + "L F = x; L G = m; Print F; id x = 2;\n.sort\nid m = 3;\n.sort:again;\nPrint;\n.end\nanything"
    )
    assert trace(script) == (0, "F = 2;\nF = 2;\nG = 3;\n", [])


def test_a_redefined_expression_is_printed_last(trace):
    assert trace(HEAD + "L F = x; L G = m; L F = 1; Print;\n.end")[1] == "G = m;\nF = 1;\n"


def test_short_keywords_in_any_case_and_comments():
    script = "* title\ns n m;D n;\nIN a,b=4;vec p\n* more; \n q; * why\n"
    script += "l F=G_(1,a,p,a,q)*D_(b,b);TRACEN 1;p;\n.End"
    assert run_radcorr(script) == {"F": "-16*n*p.q+32*p.q"}


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be"])
@pytest.mark.parametrize("newline", ["\r\n", "\r"])
def test_however_the_file_was_saved(trace, encoding, newline):
    assert trace(("* γ\n" + SCRIPT).replace("\n", newline).encode(encoding)) == trace(SCRIPT)


@pytest.mark.parametrize(
    ("body", "line", "cause"),
    [
        ("Bracket m;", 3, "'Bracket' is not supported"),
        ("L F = m;\nPrint;\n#include other.h", 5, "'#include' is not supported"),
        ("#system ls", 3, "not supported"),
        (".store", 3, "not supported"),
        ("L F = m +\n\n y;", 5, "y has not been declared"),
        ("L F = m +\n (x;", 4, "expected ')'"),
        ("L F = __import__(m);", 3, "found '_'"),
        ("L F = distrib_(m);", 3, "distrib_ is not supported"),
        ("L F = m", 3, "no ';'"),
        ("L F = g_(1,5_,a,b);\ntracen,1;", 4, "γ5"),
        ("L F = p;", 3, "needs an index"),
        ("L F = g_(m,a);", 3, "spin line"),
        ("L F = e_(a,b);", 3, "takes 4 arguments"),
        ("L F = 1/(m+x);", 3, "divisor"),
        ("L m = 1;", 3, "already a symbol"),
        ("V a;", 3, "already an index"),
        ("I c=0;", 3, "dimension"),
        ("id p(a?) = q(a);", 3, "wildcards"),
        ("id m*x = 1;", 3, "id takes"),
        ("id p = m;", 3, "no vector"),
        ("trace4,fast,1;", 3, "options"),
        ("unittrace i_;", 3, "positive number or a symbol"),
        ("id x = 1;\nL F = x;", 4, ".sort"),
        ("L F = x;\n.sort; id x = 1;", 4, "FORM skips"),
        ("L F = 12\\\n 34 +\n y;", 5, "y has not been declared"),
        ("Print G;", 3, "names of expressions"),
        ("I m1,...,m30; L F = g_(1,m1,...,m30);\ntracen,1;", 4, "--max-terms"),
    ],
)
def test_errors_name_the_line_and_the_cause(trace, body, line, cause):
    status, out, (message,) = trace(f"{HEAD}{body}\n.end\n")
    assert (status, out) == (2, "")
    assert f"line {line}: " in message
    assert cause in message


def test_an_empty_or_unfinished_script(trace):
    assert trace("* nothing\n")[0] == 2
    status, out, (warning,) = trace(SCRIPT.removesuffix(".end\n"))
    assert (status, out, "no .end" in warning) == (0, trace(SCRIPT)[1], True)


def test_limits_can_be_set(trace):
    deep = f"L F = {'(' * 70}1{')' * 70}; Print;\n.end"
    assert trace(deep)[0] == 2
    assert trace(deep, "--max-nesting", "80") == (0, "F = 1;\n", [])
    assert trace(SCRIPT, "--max-terms", "1")[0] == 2


def test_the_compton_example_gives_klein_and_nishina(trace):
    result = assignments(trace((ROOT / "examples/compton.frm").read_text())[1])["F"]
    assert parse_expression(result) == parse_expression(
        "8*(a/b + b/a + 2*m^2*(1/a - 1/b) + m^4*(1/a - 1/b)^2)"
    )


@pytest.mark.parametrize(
    ("name", "terms"), [("chiral", 1), ("distinct14", 135135), ("ladder", 11430), ("crossed", 15224)]
)
def test_the_benchmarks_have_as_many_terms_as_in_form(trace, name, terms):
    script = (ROOT / f"benchmarks/traces/{name}.frm").read_text()
    assert json.loads(trace(script, "--json")[1])["terms"] == {"F": terms}


def test_a_long_result_reads_back():
    head = "Indices m1,...,m12;"
    printed = run_radcorr(f"{head} L F = g_(1,m1,...,m12); trace4,1; Print;\n.end")["F"]
    assert run_radcorr(f"{head} L F = g_(1,m1,...,m12) - ({printed}); trace4,1; Print;\n.end") == {"F": "0"}


KEYWORDS = [
    "L F=",
    "L F=",
    "id ",
    "S ",
    "I ",
    "V ",
    "D ",
    "u ",
    "trace4,",
    "tracen ",
    "chisholm ",
    "contract",
    "Print ",
]
ATOMS = st.sampled_from(
    ["m", "x", "p", "q", "a", "b", "F", "1", "2", "0", "5_", "7_", "i_", "g_", "p.q", "a1,...,a3"]
)
VALUES = st.recursive(
    ATOMS,
    lambda inner: (
        st.tuples(inner, st.sampled_from("+-*/^=.,: \n?"), inner).map("".join)
        | st.tuples(
            st.sampled_from(["", "g_", "gi_", "g6_", "d_", "e_", "p"]), st.lists(inner, max_size=4)
        ).map(lambda call: f"{call[0]}({','.join(call[1])})")
    ),
    max_leaves=6,
)
STATEMENTS = st.tuples(st.sampled_from(KEYWORDS), VALUES).map(lambda parts: "".join(parts) + ";") | st.text(
    max_size=12
)


@settings(derandomize=True, deadline=None, max_examples=400)
@given(STATEMENTS)
def test_any_statement_runs_or_gets_one_line(statement):
    with limits(terms=1000), warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)
        try:
            list(Interpreter().run(f"{HEAD}L F = m*g_(1,a,p)*q(b);\n.sort\n{statement}\nPrint;\n.end"))
        except InputError as error:
            assert str(error).startswith("line ")
            assert "\n" not in str(error)
