import json
import pickle
import random
import sys

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

from coding.algebra import I, Symbol, dot, gamma5, slash, trace4, vectors
from radcorr import InputError, LimitError, RadcorrWarning, apart
from radcorr._cli.main import main
from tests.rational.checking import assert_decomposes

FORMS = ["x", "y", "z", "w", "x+y+z+w", "x+2*y+3*z+5*w", "x-y+4*z-7*w", "2*x+5*y-z+3*w"]


def random_expression(draw, variables):
    def form():
        slopes = [draw.choice(["0", "0", "1", "1", "-1", "2", "a", "(a+b)", "1/b"]) for _ in variables]
        slopes[draw.randrange(len(variables))] = draw.choice(["1", "-2", "c"])
        constant = draw.choice(["0", "0", "0", "1", "a", "a-b", "c^2/2"])
        return "(" + "+".join(f"{s}*{v}" for s, v in zip(slopes, variables, strict=True)) + f"+{constant})"

    forms = [form() for _ in range(draw.randint(2, 5))]
    summands = []
    for _ in range(draw.randint(1, 2)):
        numerator = draw.choice(["1", "1", f"({form()}*{form()}+b)", f"{draw.choice(variables)}^3/(a-1)"])
        summands.append("*".join([numerator, *(f"{f}^{draw.choice([-2, -1, -1, -1, 0, 1])}" for f in forms)]))
    return "-".join(summands)


@pytest.mark.parametrize("seed", range(120))
def test_random_sums_are_kept_and_their_terms_independent(seed):
    draw = random.Random(seed)
    variables = ["x", "y", "z"][: 1 + seed % 3]
    expression = random_expression(draw, variables)
    assert_decomposes(expression, apart(expression, variables))


@pytest.mark.parametrize("constants", ["00000000", "12357946", "0000abca", "abcdefgh"])
def test_eight_propagators(constants):
    powers = [3, 1, 2, 1, 1, 2, 1, 1]
    expression = "*".join(f"({f}+{c})^-{n}" for f, c, n in zip(FORMS, constants, powers, strict=True))
    assert_decomposes(expression, apart(expression, "x,y,z,w"))


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        ("x/(2*x+a^2)", "-a^2/2 * 1/(2*x + a^2)\n+ 1/2"),
        ("1/(x*y*(x+y))", "1/(x^2*y)\n- 1/(x^2*(x + y))"),
        ("1/((x+a)*(2*x+2*a)^2*(b*x+a*b))", "1/(4*b) * 1/(x + a)^4"),
        ("(2*x+2)/(x+1)^2", "2 * 1/(x + 1)"),
        ("(x+y)^2/x", "(x + y)^2/x"),
        ("1/(x*(x+a)) - 1/(a*x) + 1/(a*(x+a))", "0"),
        ("1/(1/x+1/y) - y + y^2/(x+y)", "0"),
        ("0.5*a*x/(a^3*x)", "1/(2*a^2)"),
        ("1/((x+I*a)*(I*x-a))", "-I * 1/(x + I*a)^2"),
        ("i_*I/(x+λ)", "-1/(x + λ)"),
    ],
)
def test_small_cases(expression, expected):
    assert str(apart(expression, "x,y")) == expected


def test_long_coefficients_that_cancel_leave_no_term():
    product = "*".join(f"(x+m{n})^-3" for n in range(6))
    assert len(apart(f"{product}*(x^2+1) - {product}*(x+m0)*(x-m0) - {product}*(m0^2+1)", "x")) == 0
    first = apart(product, "x")
    assert len(apart(f"{product} - ({product})*(x+y)/(2*x+2*y)*2", "x,y")) == 0 < len(first)


def test_complex_poles():
    x, a = sympy.symbols("x a")
    expression = x / ((x + sympy.I * a) ** 2 * (x - sympy.I * a) * (sympy.I * x + 1))
    assert sympy.simplify(apart(expression, x).sympy() - expression) == 0


def test_a_result_reads_back_and_pickles():
    result = apart("a/((3*a+b+c)*(a+2*b+d)^3*(a+4*b+9*e))", "a,b")
    assert set(apart(str(result), "a,b")) == set(result) == set(pickle.loads(pickle.dumps(result)))


def test_a_trace_goes_straight_in():
    (k, p), m = vectors("k p"), Symbol("m")
    trace = trace4((slash(k) + m) * slash(p) * (slash(k + p) + m) * slash(p))
    result = apart(trace, k, denominator="(k.k-m^2)*((k+p).(k+p)-m^2)", where={dot(p, p): "s"})
    assert result.variables == ("k.k", "k.p")
    assert_decomposes("4*(2*k.p^2+s*k.p-s*k.k+s*m^2)/((k.k-m^2)*(k.k+2*k.p+s-m^2))", result)
    from_sympy = apart(trace.sympy() / sympy.Symbol("k.k"), "k")
    assert set(apart(trace / dot(k, k), [dot(k, k), dot(p, k)])) == set(from_sympy)


def test_a_trace_with_gamma5():
    k, p, q, r = vectors("k p q r")
    trace = I * trace4(gamma5() * slash(k) * slash(p) * slash(q) * slash(r))
    assert str(apart(trace, "k", denominator="k.k")) == "4 * epsilon(k,p,q,r)/k.k"
    with pytest.raises(InputError, match="take the trace first"):
        apart(slash(k), "k")


def test_a_scalar_product_is_the_same_either_way_round():
    assert str(apart("p.k/(k.p+1)", "p.k")) == "-1/(p.k + 1)\n+ 1"


def test_a_forgotten_scalar_product_is_pointed_out():
    with pytest.warns(RadcorrWarning, match=r"k\.q"):
        apart("k.q/(k.k*k.p)", "k.k,k.p")


def test_a_misspelt_variable_is_pointed_out():
    with pytest.warns(RadcorrWarning, match="none of the variables"):
        apart("1/(x*(x+a))", "X")


def test_a_vector_cannot_be_replaced():
    with pytest.raises(InputError, match="p is a vector"):
        apart("k.p/k.k", "k", where={"p": "q"})


def test_latex():
    assert apart("-(a+b)/(mu*x^2) - (a-b)*(y+1)", "x,y").latex() == (
        r"-\frac{a + b}{\mu}\,\frac{1}{{x}^{2}} - \left(a - b\right)\,\left(y + 1\right)"
    )


@pytest.mark.parametrize(
    ("expression", "variables", "message"),
    [
        ("1/(x*(x^2+a))", "x", r"denominator x\^2 \+ a is not linear in x$"),
        ("1/(x*y+1)", "x,y", r"denominator x\*y \+ 1 is not linear"),
        ("1/(x^2-1)", "x", "product of its factors"),
        ("1/(x-x)", "x", "division by zero"),
        ("1/(x*(I^2+1))", "x", "division by zero"),
        ("x^(1/2)", "x", "whole number"),
        ("x^n", "x", "whole number"),
        ("sin(x)", "x", "not a polynomial"),
        ("x(x+1)", "x", "product with '\\*'"),
        ("1/(k.k*(k+p)^2)", "k", "as a vector and as a number"),
        ("(k+a*p).k", "k", "sum of vectors"),
        ("", "x", "empty"),
        ("1/x", "", "no variables"),
        ("1/x", "x+y", "must be a name"),
        ("1/x", "x,", "in the variables"),
        ("__import__('os')", "x", "expected"),
        (None, "x", "not NoneType"),
        (sympy.sqrt(sympy.Symbol("x")), "x", "not a rational function"),
    ],
)
def test_bad_input(expression, variables, message):
    with pytest.raises(InputError, match=message):
        apart(expression, variables)


@pytest.mark.parametrize(
    "expression",
    [
        "x^9^9^9",
        "((9^999)^999)^999",
        "(x^1000)^1000",
        "(a+b+c+d+e+f+x)^1000+1",
        "1/(x*y*z*(x+y+z+1))^1000",
        "*".join(f"(x+{n}*y+{n}^2*z+{n}^3)^-1" for n in range(200)),
        "+".join(f"a{n}*x" for n in range(1000)),
    ],
    ids=lambda text: text[:30],
)
def test_oversized_input(expression):
    with pytest.raises(LimitError):
        apart(expression, "x,y,z")


def test_the_limit_can_be_moved():
    with pytest.raises(LimitError, match="max_terms"):
        apart("1/(x*(x+1))^20", "x", max_terms=30)
    assert len(apart("1/(x*(x+1))^20", "x", max_terms=40)) == 40


def test_replacements_may_use_each_other_but_not_themselves():
    assert str(apart("F/x", "x", where={"F": "G+1", "G": "x"})) == "1/x\n+ 1"
    with pytest.raises(InputError, match="leads back"):
        apart("F/x", "x", where={"F": "G+1", "G": "F"})


TOKENS = ["x", "y", "a", "k.k", "I", "0", "2", "+", "-", "*", "/", "/(", "(", ")", "^", "^-", ".", ","]


@pytest.mark.filterwarnings("ignore::radcorr.RadcorrWarning")
@settings(derandomize=True, deadline=None, max_examples=500)
@given(st.lists(st.sampled_from(TOKENS), max_size=12).map("".join) | st.text(max_size=10))
def test_any_text_gives_a_result_or_one_line(text):
    try:
        result = apart(text, "x,y")
    except InputError as error:
        assert len(str(error).splitlines()) == 1
    else:
        assert len(apart(f"{result} - ({text})", "x,y")) == 0


def test_command_json(capsys):
    assert main(["apart", "1/(x*(x+a)*(x+y+b))", "--vars", "x,y", "--json"]) == 0
    terms = json.loads(capsys.readouterr().out)["terms"]
    assert terms[0] == {"coefficient": "1/a", "factors": [["x", -1], ["x + y + b", -1]]}


def test_command_takes_printed_traces(tmp_path, capsys):
    (tmp_path / "traces").write_text("* a comment\n   F =\n  4*k.k + 1\\\n  2*p.p\n + q.q;\n")
    arguments = ["F/k.k", "--vars", "k", "--using", str(tmp_path / "traces"), "--where", "p.p=m^2,q.q=0"]
    assert main(["apart", *arguments]) == 0
    assert capsys.readouterr().out == "12*m^2 * 1/k.k\n+ 4\n"


def test_command_names_a_denominator_that_is_not_linear(capsys):
    assert main(["apart", "1/(x^2+y)", "--vars", "x,y"]) == 2
    assert capsys.readouterr().err == "radcorr: error: the denominator x^2 + y is not linear in x, y\n"


@pytest.mark.parametrize("symbol", [Symbol("I"), sympy.Symbol("I")])
def test_a_symbol_named_i_is_not_taken_for_the_imaginary_unit(symbol):
    with pytest.raises(InputError, match="named I"):
        apart(symbol**2, "x", denominator="x")


def test_a_squared_momentum_gets_a_hint():
    with pytest.raises(InputError, match=r"not linear.*write its square as k\.k"):
        apart("1/(k^2-m^2)", "k")


@pytest.mark.parametrize("text", ["q(i)*q(j)", "e_(q,a,b,c)", "q(i)"])
def test_a_vector_is_known_by_its_tensors(text):
    assert str(apart(text, "q")) == text
    with pytest.raises(InputError, match="not a polynomial"):
        apart("exp(q)/q", "q")


def test_the_power_of_a_product_has_brackets_in_latex():
    assert apart("1/(a*x+a*y-a*y)^2", "x").latex() == r"\frac{1}{{\left(x\,a\right)}^{2}}"


def test_an_engine_expression_may_hold_its_denominators():
    k, p = vectors("k p")
    m, d = Symbol("m"), Symbol("d")
    result = apart(dot(k, p) / (d - 4) / dot(k, k) / (dot(k, k) - m**2) / (dot(k, k) + 2 * dot(k, p)), k)
    assert_decomposes("k.p/((d-4)*k.k*(k.k-m^2)*(k.k+2*k.p))", result)


def test_results_print_from_objects_and_pickles_from_text(monkeypatch):
    result = apart("(a+b)/(x*(2*x+a/3)^2)", "x")
    loaded = pickle.loads(pickle.dumps(result))
    assert vars(loaded).keys() == {"variables", "terms"}
    expected = loaded.latex(), loaded.sympy()
    monkeypatch.setattr(sys.modules[type(result).__module__], "parse", None)
    assert (result.latex(), result.sympy()) == expected
