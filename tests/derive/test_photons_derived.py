"""`radcorr derive` for the processes with two photons, and the closed forms of their functions."""

import json
import math
from fractions import Fraction

import pytest

import radcorr
from radcorr import oneloop
from radcorr._cli.main import main

ALPHA, M_E = 1 / 137.035999177, 0.51099895069e-3


def derived(capsys, process, part, values):
    """Each printed sum, at these values."""
    assert not main(["derive", process, "--part", part, "--json"])
    sums = {}
    for term in json.loads(capsys.readouterr().out)["terms"]:
        factors = (values[name] ** power for name, power in term["factors"])
        sums[term["sum"]] = sums.get(term["sum"], 0) + math.prod(factors) * Fraction(term["coefficient"])
    return sums


@pytest.mark.filterwarnings("ignore::radcorr.RadcorrWarning")
@pytest.mark.parametrize(("process", "a", "b", "s"), [("compton", 3, -2, 4), ("diphoton", -2, -7, 9)])
def test_the_printed_formula_with_the_general_scalar_integrals_is_delta(capsys, process, a, b, s):
    t = -a - b
    values = {"a": a, "b": b, "a + 1": a + 1, "b + 1": b + 1, "a + b + 4": 4 - t, "Lambda": 0}
    values["H"], values["Ct"] = oneloop.C0(1, t, 1, 0, 1, 1).finite, oneloop.C0(0, 0, t, 1, 1, 1).finite
    values["Bt"] = oneloop.B0(t, 1, 1).finite - oneloop.B0(0, 1, 1).finite
    for name, x in (("a", a), ("b", b)):
        values[f"B{name}"] = oneloop.B0(1 + x, 0, 1).finite - oneloop.B0(1, 0, 1).finite
        values[f"C{name}"] = oneloop.C0(1, 0, 1 + x, 0, 1, 1).finite
        values[f"D{name}"] = x * oneloop.D0(1, 0, 0, 1, 1 + x, t, 0, 1, 1, 1).finite - values["H"]
    sums = derived(capsys, process, "born", values) | derived(capsys, process, "box", values)
    transfer = t if process == "compton" else 1 + a
    result = radcorr.delta(process, sqrt_s=s**0.5 * M_E, t=transfer * M_E**2)
    assert result.box == pytest.approx(
        ALPHA / 2 / math.pi * (sums["S1"] / sums["S0"] + sums["S1i"]).real, rel=1e-10
    )


@pytest.mark.parametrize(
    ("flags", "cause"), [("--part=vertex", "no part vertex"), ("--format=octal", "no codes")]
)
def test_what_does_not_exist_is_refused(capsys, flags, cause):
    assert main(["derive", "compton", flags]) == 2
    assert cause in capsys.readouterr().err
