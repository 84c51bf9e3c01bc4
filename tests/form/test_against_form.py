"""Random scripts against FORM itself, which also has to read everything that radcorr prints."""

import itertools
import math
import random
import re
from fractions import Fraction

import pytest

from coding.algebra import I, Symbol, epsilon, gamma, gamma5, indices, vectors
from tests.form.scripts import (
    declarations,
    needs_form,
    random_housekeeping,
    random_script,
    run_form,
    run_radcorr,
)

pytestmark = needs_form


def difference_in_form(ours, theirs, head, folder):
    return run_form(f"{head}Local D = ({ours}) - ({theirs});\nPrint;\n.end\n", folder)["D"]


@pytest.mark.parametrize("seed", range(40))
def test_tracen_term_by_term(seed, tmp_path):
    script = random_script(seed, four=False)
    ours, theirs = run_radcorr(script)["F"], run_form(script, tmp_path)["F"]
    assert difference_in_form(ours, theirs, declarations(four=False), tmp_path) == "0"


@pytest.mark.parametrize("seed", range(30))
def test_housekeeping_term_by_term(seed, tmp_path):
    script = random_housekeeping(seed)
    ours, theirs = run_radcorr(script), run_form(script, tmp_path)
    assert list(ours) == list(theirs)
    difference = "+".join(f"n^{9 * k}*({ours[name]} - ({theirs[name]}))" for k, name in enumerate(ours))
    assert difference_in_form(difference, 0, declarations(four=True) + "S y1,y2,[M^2];", tmp_path) == "0"


def on_integer_vectors(text, seed):
    """The exact real and imaginary parts of a printed result. As in FORM, d_ and e_ are Euclidean."""

    def vector(name):
        choose = random.Random(f"{seed}{name}")
        return [choose.randint(-9, 9) for _ in range(4)]

    def product(names):
        if len(names) == 2:
            return sum(a * b for a, b in zip(*map(vector, names), strict=True))
        rows = [vector(name) for name in names]
        return sum(
            (-1) ** sum(a > b for a, b in itertools.combinations(order, 2))
            * math.prod(row[k] for row, k in zip(rows, order, strict=True))
            for order in itertools.permutations(range(4))
        )

    values, parts = {"i_": 1, "m": 3, "x": 5, "n": 7, "u": 11}, [0, 0]
    for sign, term in re.findall(r"([-+]?)((?:\^-|[^-+])+)", text):
        value = Fraction(-1 if sign == "-" else 1)
        for base, _, power in (factor.partition("^") for factor in term.split("*")):
            if base not in values:
                names = re.findall("[a-z][0-9]+", base)
                values[base] = product(names) if names else Fraction(base)
            value *= Fraction(values[base]) ** int(power or 1)
        parts["i_" in term] += value
    return parts


@pytest.mark.parametrize("seed", range(40))
def test_trace4_on_integer_vectors(seed, tmp_path):
    script = random_script(seed, four=True).replace("Print;", "contract; contract;\nPrint;")
    assert on_integer_vectors(run_radcorr(script)["F"], seed) == on_integer_vectors(
        run_form(script, tmp_path)["F"], seed
    )


@pytest.mark.parametrize(
    "body",
    [
        "L F = g_(1,p1) + m + x*gi_(1); trace4,1;",
        "L F = (g_(1,p1) + m)^2; id p1.p1 = x; tracen 1;",
        "L F = g_(1,a1)*g5_(1)*g_(1,f1)*g6_(1)*g_(2,p1,p1)*gi_(3);",
        "L F = g_(1,5_,f1,5_,f2); tracen 1;",
        "L F = g_(f1,p1,a1)*g_(2,a1); trace4,f1;",
        "unittrace u; L F = g_(1,a1,p1,p2,p3)*g_(2,f1,a1,f2) + g_(1,p1,p2); chisholm 1;",
        "L F = g_(1,5_,a1,p1,a2,p3)*g_(2,f1,a1,a2); chisholm,symmetrize,1;",
        "L F = e_(a1,a2,p1,f1)*e_(a1,a2,p2,f2) + e_(a1,a2,a3,a4)^2 + i_*e_(p4,p3,f2,f1); contract;",
        "I b=n,c=n; L F = e_(b,c,p1,p2)*e_(b,c,p3,p4); contract;",
        "L F = x^5 + x^-3 + p1.p2^-1*p1.p3; id x^2 = m; id x^-1 = u; id p1 = p4;",
        "L F = g_(1,p1)*x*g_(1,p2); id x = g_(1,p3);",
        "L F = x;\n.sort\nL G = F; L F = F*m + G^2;",
        "L G = x;\n.sort\nL G = G*m; L F = G;",
        "I b1,...,b3=n; L F = d_(b1,b1) + x*d_(b3,b3);",
        "L F = g_(1,a1,a1);\n.sort\nI a1=6; tracen 1;",
        "L G = m; L F = x; id m = 2; id x = G;",
        "L F = x/p1.p2^2 + p1.p2/x; id 1/p1.p2 = m; id 1/x = u;",
        "L F = 12345\\\n      678*x;",
        "L F = x;\n.sort the first part\nid x = m;",
        "L F = g_(1,p1); Multiply g_(1,p2); Multiply left g_(1,p3);",
        "D 6; unittrace 2;\n.global\nunittrace 8; G G = x;\n.store\nI b; L F = G*g_(1,b,b); tracen 1;",
        ".global\nDimension 6; S b; G G = x;\n.store\nI b; L F = G*d_(b,b);",
        "L G = (x + m)^3*p1.p2; B x,p1;\n.sort\nL F = G[x^2*p1.p2] + G[x]*u;",
        "L G = x;\n.sort\nHide G; L F = 1; id x = m;\n.sort\nUnhide G; L F = G;",
        "Auto I b=3,bb=5; Auto V b1x; L F = d_(b1,b1) + x*d_(bb1,bb1) + b1x2.b1x2*0;",
        "L F = <g_(1,p1)>*...*<g_(1,p4)>*p1.p2 + 1*...*4 + <x^1*m^3>+...+<x^3*m^1>;",
        "#define A \"7\"\nL F = {-`A'/2}*x + {2^3%5}*m + {2*(1-`A')+1}*u + {-2^2}*n + {7-2-1};",
        "#procedure sum(a,?b)\nL `a' = g_(1,`?b');\n#endprocedure\n#call sum(F,p1,...,p4)",
        '#define B "no"\n#if `B\' == yes\nL F = 1;\n#elseif ( "`B\'" != "no" ) || (2 > 1)\nL F = 2;\n#endif',
        "L F = x^3*m^-2 + x*m; id x/m = u;",
        "L F = (123456789*x - 7/3*i_*m)^9;",
        "L F = x;\n.sort\nDrop; L F = F*m; id x = u;",
        "L F = x;\n.sort\nSkip F; L F = F*m; id x = u;",
        "L F = x;\n.sort\nHide F;\n.sort\nUnhide F; Skip; id x = u;",
        '#define B "1"\n#do i = 1,2\n#define B "{`B\'+1}"\n#enddo\nL F = x^`B\';',
        '#define i "7"\n#do i = {1,2}\n#define B`i\' "2"\n#enddo\nL F = x^`i\'*m^`B1\';',
        '#define B ""\n#ifdef `B\'\nL F = x;\n#else\nL F = m;\n#endif',
        *(
            f"#if {condition}\nL F = x;\n#else\nL F = m;\n#endif"
            for condition in (
                "1+1 == 2",
                "abc",
                '"0"',
                '"10" > "9"',
                "(3) == 3",
                "1 == 1;",
                '"a(b)" == "a(c)"',
            )
        ),
        *(
            f"L G = (x + i_*m)^2*(1 + e_(p1,p2,f2,f1)); {bracket};\n.sort\nL F = G[{one}] + u*G[{other}];"
            for bracket, one, other in (
                ("B e_", "e_(p1,p2,f1,f2)", "e_(f2,p2,p1,f1)"),
                ("B i_", "1", "i_"),
                ("AB x", "i_*m", "2*i_*m*e_(p1,p2,f1,f2)"),
            )
        ),
        "S y#r,z#c; Compress off; L F = x;\n.sort : one ;",
        '#define A "2" * not "3"\n#ifdef `A\' * a comment\nL F = x^\'A\';\n#endif',
        "L F = x*e_(p1,p2,p3,p4)^2 + i_*x^2*e_(p1,p2,p3,p4); id x*e_(p2,p1,p3,p4) = m;",
    ],
)
def test_the_language_means_what_it_means_in_form(body, tmp_path):
    script = f"{declarations(four=True)}{body}\nPrint;\n.end\n"
    ours, theirs = run_radcorr(script)["F"], run_form(script, tmp_path)["F"]
    # FORM keeps 1 ± γ5 as one matrix, so both sides are written with γ5 before they are compared.
    theirs = re.sub(
        r"g_\((\d),([67])_", lambda m: f"(gi_({m[1]}){'+-'[m[2] == '7']}g5_({m[1]}))*g_({m[1]}", theirs
    )
    assert difference_in_form(ours, theirs, declarations(four=True), tmp_path) == "0"


def test_form_reads_what_the_library_writes(tmp_path):
    (p, q), (mu, nu) = vectors("p_1 q"), indices("mu nu")
    text = (Symbol("m_e") * gamma5(2) * gamma(p, mu, line=2) / 3 + I * epsilon(mu, nu, p, q)).form()
    expected = "[m_e]*g_(2,5_,[p_1],mu)/3 - e_(mu,nu,[p_1],q)"
    assert difference_in_form(text, expected, "S [m_e]; V [p_1],q; I mu,nu;\n", tmp_path) == "0"
