"""The worked examples of F. Feng, Comput. Phys. Commun. 183 (2012) 2158."""

from radcorr import apart
from tests.rational.checking import assert_decomposes, assert_same_terms

A, B, C = "(3*a+b+c)", "(a+2*b+d)", "(a+4*b+9*e)"
EQUATION_28 = f"a/({A}*{B}^3*{C})"


def test_equation_3():
    assert_same_terms(apart("1/((x-a)*(x-b))", "x"), [("1/(b-a)", "1/(x-b)"), ("1/(a-b)", "1/(x-a)")])
    assert_same_terms(
        apart("1/((x-a)*(x-b)*(x-c))", "x"),
        [
            ("-1/((a-b)*(b-c))", "1/(x-b)"),
            ("1/((a-c)*(b-c))", "1/(x-c)"),
            ("1/((a-b)*(a-c))", "1/(x-a)"),
        ],
    )


def test_equation_5():
    assert apart("1/(x*(x+a)*(x+y+b))", "x,y").terms == (
        ("1/a", (("x", -1), ("x + y + b", -1))),
        ("-1/a", (("x + a", -1), ("x + y + b", -1))),
    )


def test_equation_29():
    f = "(2*c-11*d+45*e)"
    assert_same_terms(
        apart(EQUATION_28, "a,b"),
        [
            (f"-(2*c-d)/{f}", f"1/({A}*{B}^3)"),
            (f"5*(4*c-9*e)/{f}^2", f"1/({A}*{B}^2)"),
            (f"-55*(4*c-9*e)/{f}^3", f"1/({A}*{B})"),
            (f"121*(4*c-9*e)/{f}^3", f"1/({A}*{C})"),
            (f"-2*(2*d-9*e)/{f}", f"1/({B}^3*{C})"),
            (f"2*(4*c-9*e)/{f}^2", f"1/({B}^2*{C})"),
            (f"-22*(4*c-9*e)/{f}^3", f"1/({B}*{C})"),
        ],
    )


def test_equation_31():
    assert_same_terms(
        apart(EQUATION_28, "a,b,c"),
        [("-1", f"1/({A}*{B}^3)"), ("9*e-2*d", f"1/({A}*{B}^3*{C})"), ("2", f"1/({A}*{B}^2*{C})")],
    )


def test_the_pentagon_falls_to_the_triangles_and_bubbles_of_equation_35():
    """Feng's prefactor has mc^2; it must be mc^3 to equal eq. (32)."""
    d = ["k.k", "(k.k+k.p3)", "(4*mc^2+k.k-2*k.p4)", "(2*s*mc^2+k.k-k.p3-2*k.p4)", "(k.k-k.p4)"]
    constants = "CA*CF*e*gs^4*e_(gamma,psi,p3,p4)/(3*(D-2)*(s-4)*s)"
    numerator = "((s-4)*s*k.k*mc^2+k.p3^2+k.p4^2-(s-2)*k.p3*k.p4)"
    pentagon = f"-16*{constants}/mc*{numerator}/({'*'.join(d)})"
    result = apart(pentagon, "k.k,k.p3,k.p4")
    assert_decomposes(pentagon, result)
    weights = {
        (0, 1, 2): "-4*mc^2",
        (0, 1, 3): "2*s*mc^2",
        (0, 2, 3): "-4*mc^2",
        (1, 2, 3): "2*s*mc^2",
        (1, 2, 4): "2*(s-2)*s*mc^2",
        (0, 3, 4): "2*(s-2)*s*mc^2",
        (0, 2): "2*(s-2)",
        (1, 3): "4*(s-2)",
        (0, 4): "2-s",
        (1, 4): "4-2*s",
        (2, 4): "2-s",
        (3, 4): "4-2*s",
    }
    assert_same_terms(
        result,
        [
            (f"-4*{constants}/(mc^3*(s-2))*({weight})", f"1/({'*'.join(d[i] for i in lines)})")
            for lines, weight in weights.items()
        ],
    )
