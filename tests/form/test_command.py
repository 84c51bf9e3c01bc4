import contextlib
import json
import re
import shutil
import subprocess
import warnings
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from coding.algebra import limits, parse_expression
from coding.errors import InputError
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
        ("if (count(m,1) > 1) discard;", 3, "'if' is not supported; use Bracket"),
        ("Keep brackets;", 3, "'Keep' is not supported"),
        ("CF f;\nL F = f(x);", 4, "function f cannot be used"),
        ("L F = x;\nrepeat id x = x*m;", 4, "does not end"),
        ("L F = x;\nrepeat;\nid x = m;\nid m = x;\nendrepeat;", 4, "does not end"),
        ("L F = x;\nrepeat;\nid x = m;", 4, "no endrepeat"),
        ("L F = x;\nrepeat id x = 2*x + x^3;", 4, "does not end"),
        ("L F = x;\nrepeat id x = x^2 + m + p.q;", 4, "does not end"),
        ("L F = x;\nendrepeat;", 4, "no repeat"),
        ("#do i = 1,1000000000\n#enddo", 3, "--max-lines"),
        ('#do i = 1,2\n#redefine i "0"\n#enddo', 3, "--max-lines"),
        ("#procedure a\n#call a\n#endprocedure\n#call a", 4, "nested more than"),
        ("#include script.frm", 3, "nested more than"),
        ('#define a "x"\n#do i = 1,99\n#redefine a "`a\'`a\'"\n#enddo', 5, "too much text"),
        ("#do i = 1,2\nL F = x;", 3, "no #enddo"),
        ("#do i = 1,2\n\nL F`i' = y;\n#enddo", 5, "y has not been declared"),
        ("L F = `N';", 3, "`N' has no value"),
        ("#if termsin(F) > 0\n#endif", 3, "termsin"),
        ("#switch 1", 3, "#switch is not supported"),
        ("L F = [a+b];", 3, "[a+b] has not been declared"),
        ("S y(:2);", 3, "range of powers"),
        ("Format reduce;", 3, "Format takes"),
        ("L F = " + "x+m\n  + " * 300 + "y*x\n  + " + "m\n  + " * 300 + "1;", 303, "y has not been declared"),
        ("L F = m;\nPrint;\n#include other.h", 5, "no file other.h"),
        ("#system ls", 3, "never run"),
        ("#pipe ls", 3, "never run"),
        ("#external ls", 3, "never run"),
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
        ("id 2*m*x = 1;", 3, "id takes"),
        ("id g_(1,p) = 1;", 3, "id takes"),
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
    assert re.search(f"line {line}( of script.frm)?: ", message)
    assert cause in message


def test_a_trace_that_passes_over_terms_warns(trace):
    status, out, (warning,) = trace(HEAD + "L F = (g_(1,p)+m)*(g_(1,q)+m);\ntrace4,1; Print;\n.end")
    assert (status, out) == (0, "F = m^2 + 4*p.q;\n")
    assert "line 4" in warning
    assert "passes over 1 term " in warning


def test_brackets_group_the_output(trace):
    script = HEAD + "L F = (m + x)^2*p.q + m + e_(p,q,a,b)*x; %s; Print;\n.end"
    assert (
        trace(script % "B x")[1]
        == "F = x * ( 2*m*p.q + e_(p,q,a,b) )\n    + x^2 * ( p.q )\n    + m^2*p.q + m;\n"
    )
    assert (
        trace(script % "AB m,x")[1]
        == "F = e_(p,q,a,b) * ( x )\n    + p.q * ( m^2 + 2*m*x + x^2 )\n    + m;\n"
    )


def test_variables_from_the_command_line(trace):
    script = HEAD + "#ifndef `N'\n#define N \"2\"\n#endif\n#message N is `N'\nL F = x^`N'; Print;\n.end"
    assert trace(script)[1] == "~~~N is 2\nF = x^2;\n"
    assert trace(script, "-D", "N=5")[1] == "~~~N is 5\nF = x^5;\n"
    assert json.loads(trace(script, "-DN", "--json")[1])["written"] == ["~~~N is 1\n"]


def test_files_are_read_and_written_only_where_allowed(tmp_path, capsys):
    inner, outer = tmp_path / "inner", tmp_path / "outer"
    for folder in (inner, outer):
        folder.mkdir()
        (folder / "names.h").write_text("*--#[ one :\nS x;\n*--#] one :\nnonsense;")
    (inner / "link").symlink_to(outer)
    (inner / "square.prc").write_text("#procedure square(a)\nL F = `a'^2;\n#endprocedure")

    def run(source, target, *options, more=""):
        body = f'#include {source} # one\n#call square(x)\n.sort\n#write <{target}> "F = %e",F\n{more}.end'
        (inner / "a.frm").write_text(body)
        return main(["trace", str(inner / "a.frm"), *options])

    assert run("names.h", "out.txt") == 0
    assert (inner / "out.txt").read_text() == "F = x^2;\n\n"
    for names in [
        ("../outer/names.h", "b"),
        ("link/names.h", "b"),
        ("names.h", outer / "b"),
        ("names.h", "link/b"),
    ]:
        assert run(*names) == 2
        assert "--allow-folder" in capsys.readouterr().err
    assert (run("names.h", "a.frm"), run("names.h", "names.h"), run("names.h", "b", more="L G = y;\n")) == (
        2,
        2,
        2,
    )
    assert list(tmp_path.glob("*/b")) == []
    assert run("../outer/names.h", "link/b", "--allow-folder", str(outer)) == 0
    assert (outer / "b").exists()


FORMULA = "S m,[M^2]; V p,q;\nFormat %s;\nL F = (m/3 - 2*[M^2]/m + p.q^2 + 12345678901/7)^6; %s Print;\n.end"
VALUE = (1.5 / 3 - 2 * 0.7 / 1.5 + 3e4**2 + 12345678901 / 7) ** 6
PROGRAMS = {
    "C": (
        "gcc",
        "a.c",
        "#include <math.h>\n#include <stdio.h>\n"
        'int main() {{ double m=1.5, Mpow2=0.7, p_q=3e4, F;\n{}printf("%.17g", F); }}',
    ),
    "Fortran": (
        "gfortran",
        "a.f",
        "      real*8 m,Mpow2,p_q,F\n      m=1.5D0\n      Mpow2=.7D0\n      p_q=3D4\n"
        "{}      print*,F\n      end",
    ),
    "Fortran90": ("gfortran", "a.f90", "real*8 :: m=1.5D0,Mpow2=.7D0,p_q=3D4,F\n{}print*,F\nend"),
}


@pytest.mark.parametrize("bracket", ["", "AB p,q,m;"])
@pytest.mark.parametrize("language", PROGRAMS)
def test_a_compiler_reads_its_format(trace, tmp_path, language, bracket):
    compiler, name, program = PROGRAMS[language]
    if not shutil.which(compiler):
        pytest.skip(f"needs {compiler}")
    (tmp_path / name).write_text(program.format(trace(FORMULA % (language, bracket))[1]))
    subprocess.run([compiler, name, "-o", "a.out", "-lm"], cwd=tmp_path, check=True)
    assert float(subprocess.check_output([tmp_path / "a.out"])) == pytest.approx(VALUE, rel=1e-13)


def test_mathematica_and_fortran_get_what_they_would_misread_in_another_way(trace):
    script = HEAD + "S M; Format %s; L F = i_*p.q^2/x/3 + e_(p,q,a,b) + m*M*p(a); Print;\n.end"
    assert trace(script % "Mathematica")[1] == "F = ( 1/3*I*x^(-1)*(p.q)^2 + M*m*p[a] + Eps[p,q,a,b] );\n"
    assert "M and m are one name in fortran" in trace(script % "Fortran")[2][0]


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
    *(
        "G [F]=",
        "B ",
        "AB ",
        "Multiply ",
        "repeat id ",
        "Drop ",
        "Skip ",
        "Auto S ",
        "CF ",
        "Format ",
        "Off ",
    ),
    *("#define ", "#do i=", "#if ", "#call ", "#message ", "#write ", '#write "%e",', "L G=F[", "L G=<"),
]
ATOMS = st.sampled_from(
    ["m", "x", "p", "q", "a", "b", "F", "1", "2", "0", "5_", "7_", "i_", "g_", "p.q", "a1,...,a3"]
)
VALUES = st.recursive(
    ATOMS,
    lambda inner: (
        st.tuples(inner, st.sampled_from("+-*/^=.,: \n?[]{}`'<>%"), inner).map("".join)
        | st.tuples(
            st.sampled_from(["", "g_", "gi_", "g6_", "d_", "e_", "p"]), st.lists(inner, max_size=4)
        ).map(lambda call: f"{call[0]}({','.join(call[1])})")
    ),
    max_leaves=6,
)
STATEMENTS = st.tuples(st.sampled_from(KEYWORDS), VALUES).map(lambda parts: "".join(parts) + ";") | st.text(
    max_size=12
)


@settings(derandomize=True, deadline=None, max_examples=1000)
@given(STATEMENTS)
def test_any_statement_runs_or_gets_one_line(tmp_path_factory, statement):
    with limits(terms=1000), warnings.catch_warnings(), contextlib.chdir(tmp_path_factory.getbasetemp()):
        warnings.simplefilter("ignore", UserWarning)
        try:
            run_radcorr(f"{HEAD}L F = m*g_(1,a,p)*q(b);\n.sort\n{statement}\nPrint;\n.end")
        except InputError as error:
            assert str(error).startswith("line ")
            assert "\n" not in str(error)


def test_fortran_constants_take_the_kind_that_is_asked_for(trace):
    script = HEAD + "L F = x/3; Format Fortran90,.0_qp; Print;\n.sort\nFormat float 3; Print;\n.end\n"
    assert trace(script)[1].split() == ["F", "=", "1.0_qp/3.0_qp*x", "F", "=", "3.33E-1_qp*x"]


def test_a_set_in_a_bracket_is_not_passed_over(trace):
    assert "write out its members" in trace(HEAD + "Set s:x,m; L F = x; Bracket s;\n.end\n")[2][0]
