import contextlib
import pickle
import subprocess
import sys
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from coding.algebra import parse_expression, vectors
from coding.errors import InputError, LimitError
from coding.text.syntax import (
    Call,
    Dotted,
    Name,
    Negate,
    Number,
    ParseError,
    Power,
    Product,
    Sum,
    parse,
    parse_list,
    walk,
)

x, y, p, q, two = Name("x"), Name("y"), Name("p"), Name("q"), Number(Fraction(2))
SEEDED = settings(derandomize=True, deadline=None, max_examples=300)
TOKENS = ["x", "y", "p", "m1", "m3", "5_", "0", "2", "1.5e-3", "99", "...", "**", *"+-*/^(),. "]


@pytest.mark.parametrize(
    ("text", "tree"),
    [
        ("1.5e-3", Number(Fraction(3, 2000))),
        ("-x^2", Negate(Power(x, two))),
        ("x**-2", Power(x, Negate(two))),
        ("2^x^y", Power(two, Power(x, y))),
        ("p.q^2", Power(Dotted(p, q), two)),
        ("(p + q).p", Dotted(Sum((p, q)), p)),
        ("x/2*y/p", Product((x, y), (two, p))),
        ("x - y + --2", Sum((x, Negate(y), two))),
        ("g_(2, 5_)", Call("g_", (two, Name("5_")))),
    ],
)
def test_trees(text, tree):
    assert parse(text) == tree


def test_ranges():
    assert parse("f(m9,...,m12)") == parse("f(m9,m10,m11,m12)")
    assert parse_list("a3,...,a1, b") == parse_list("a3,a2,a1,b")
    assert parse("p1+...+p3-k1-...-k3") == parse("p1+p2+p3-k1-k2-k3")


@pytest.mark.parametrize(
    ("text", "position"),
    [
        ("", 0),
        ("x +", 3),
        ("(x", 2),
        ("2x", 1),
        ("x $ y", 2),
        ("f(a1,...,b4)", 5),
        ("f(m1,...,m99999)", 5),
        ("1e99999", 0),
    ],
)
def test_errors_give_the_place(text, position):
    with pytest.raises(ParseError) as caught:
        parse(text)
    assert pickle.loads(pickle.dumps(caught.value)).position == position


@pytest.mark.parametrize("text", ["(" * 5000 + "x", "f(" * 5000, "x^" * 5000 + "x"])
@pytest.mark.parametrize("limit", [60, 10**6])
def test_deep_nesting_is_refused(text, limit):
    with pytest.raises(LimitError, match="nested"):
        parse(text, limit)


def test_a_long_sum_needs_no_recursion():
    assert sum(isinstance(node, Product) for node in walk(parse("+".join(["2*x"] * 20000)))) == 20000


def test_the_parser_imports_no_numpy():
    subprocess.run(
        [sys.executable, "-c", "import sys, coding.text.syntax; assert 'numpy' not in sys.modules"],
        check=True,
    )


@SEEDED
@given(st.lists(st.sampled_from(TOKENS), max_size=12).map("".join) | st.text(max_size=20))
def test_any_text_gives_a_value_that_prints_back_or_an_input_error(text):
    names = dict(zip("p", vectors("p"), strict=True))
    value = None
    with contextlib.suppress(InputError):
        value = parse_expression(text, names)
    assert value is None or parse_expression(str(value), names) == value


@settings(derandomize=True, deadline=None, max_examples=400)
@given(st.lists(st.sampled_from([*"x20^*/+-(). ", "1e", "1.5", "p.q", "p(x)", "f(x,2)", "^-1", "5_"])))
def test_a_term_means_the_same_late_in_a_long_sum(pieces):
    def ending(before):
        try:
            return parse("x+" * before + "".join(pieces) + "+" + "".join(pieces) + "-y" * 60).terms[before:]
        except ParseError as error:
            return error.reason, error.position - 2 * before

    assert ending(180) == ending(1)


def test_a_long_sum_has_the_value_of_its_terms():
    names = dict(zip("pq", vectors("p q"), strict=True))
    terms = [f"{n % 7}/{n % 5 + 1}*x^{n % 4 - 2}*p.q*y/2^{n % 2}" for n in range(150)]
    terms += [f"{n % 3} * x^{n % 9}*p.q^2/{n}" for n in range(1, 150)]
    assert parse_expression("-".join(terms), names) == -sum(parse_expression(term, names) for term in terms)
    with pytest.raises(InputError, match="division by zero"):
        parse_expression("2*x/3+" * 200 + "2*x/0")


def test_many_ranges_are_refused():
    with pytest.raises(ParseError, match="ranges"):
        parse("+".join(["x1+...+x9999"] * 100_000))
