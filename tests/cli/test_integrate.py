import json
from pathlib import Path

import mpmath
import pytest

from radcorr._cli.main import main

BUBBLE = ["--propagator", "k,m", "--propagator", "k+p,m", "--where", "p.p=s"]


def output(capsys, *arguments):
    assert main(["integrate", *arguments]) == 0
    return capsys.readouterr().out


def test_json_has_the_result_and_with_values_the_value(capsys):
    general = json.loads(output(capsys, "exp(-a*x^2-b*x)", "--vars", "x", "--json"))
    assert "hyper" in general["result"]
    assert "value" not in general
    fields = json.loads(output(capsys, "exp(-a*x^2-b*x)", "--at", "a=2,b=1", "--json", "--digits", "30"))
    with mpmath.workdps(40):
        expected = mpmath.sqrt(mpmath.pi / 8) * mpmath.exp(0.125) * mpmath.erfc(mpmath.sqrt(0.125))
    assert (fields["result"], fields["checked"]) == (general["result"], True)
    assert (fields["value"], fields["value_text"]) == (float(expected), mpmath.nstr(expected, 30))


def test_a_value_beyond_float64_is_null_and_kept_as_text(capsys):
    fields = json.loads(output(capsys, "x^200*exp(-x)", "--json"))
    assert (fields["value"], fields["value_text"]) == (None, "7.88657867364791e+374")


def test_steps_and_latex(capsys):
    text = output(capsys, "x^(a-1)*exp(-x)", "--steps", "--format", "latex")
    assert "<a + n1>" in text
    assert r"\Gamma\left(a\right)" in text


def test_feynman_integral_above_threshold(capsys):
    fields = json.loads(output(capsys, *BUBBLE, "--at", "m=1,s=16", "--dimension", "3", "--json"))
    assert fields["U"] == "x1 + x2"
    assert fields["value_imaginary"] == pytest.approx(float(mpmath.pi**1.5 / 4), rel=1e-14)


def test_polynomials_of_a_graph(capsys):
    text = output(
        capsys, "--edge", "1,2", "--edge", "1,2", "--legs", "1=p,2=-p", "--where", "p.p=s", "--polynomials"
    )
    assert text == "U = x1 + x2\nF = -s*x1*x2\n"


@pytest.mark.parametrize(
    "arguments",
    [
        [],
        ["1/x"],
        ["exp(-x)", *BUBBLE],
        ["exp(-x)", "--expand", "0"],
        ["exp(-a*x)", "--at", "a=-1"],
        ["x+", "--json"],
        ["exp(-x*(a+b+c+d+e+f)^200)"],
        ["--propagator", "k,(a+b+c+d)^500"],
        [*BUBBLE[:4], "--where", "p.p=(a+b+c+d)^500"],
        ["--propagator", "k,eps", "--expand", "0"],
    ],
)
def test_a_refusal_is_one_line_and_no_number(capsys, arguments):
    assert main(["integrate", *arguments]) == 2
    captured = capsys.readouterr()
    assert (captured.out, captured.err.count("\n")) == ("", 1)


def test_a_factorial_of_many_digits_is_printed(capsys):
    assert len(output(capsys, "x^2000*exp(-x)").splitlines()[0]) == 5736


def test_json_keeps_its_first_format(capsys):
    sample = json.loads((Path(__file__).parents[1] / "data/formats/integral-1.json").read_text())
    fields = json.loads(output(capsys, "x^(s-1)*exp(-a*x)", "--at", "a=2,s=3", "--json"))
    assert (sample["format"], sample["format_version"], sample["value"]) == ("radcorr-integral", 1, 0.25)
    assert fields.keys() >= sample.keys()
    assert all(fields[key] == sample[key] for key in sample.keys() - {"version", "check"})
    assert json.loads(output(capsys, *BUBBLE, "--polynomials", "--json"))["format"] == "radcorr-integral"


def test_names_stay_text_in_latex(capsys):
    for style in ("--format=latex", "--json"):
        text = output(capsys, "exp(-tabs*x-a__b*x)", style).replace("\\\\", "\\")
        assert r"\mathrm{tabs}" in text
        assert r"a_{\mathrm{\_b}}" in text
