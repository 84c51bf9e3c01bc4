"""Runs scripts in radcorr and in FORM, and writes random ones."""

import random
import re
import shutil
import subprocess

import pytest

from radcorr._cli.form.interpreter import Interpreter
from radcorr._cli.form.output import assignment

needs_form = pytest.mark.skipif(shutil.which("form") is None, reason="FORM is not installed")


def assignments(text):
    return {name: "".join(value.split()) for name, value in re.findall(r"(\w+) =\s(.*?);", text, re.DOTALL)}


def run_radcorr(script):
    return assignments(
        "".join(piece for result in Interpreter().run(script) for piece in assignment(result, "form"))
    )


def run_form(script, folder):
    (folder / "script.frm").write_text("Off statistics;\n" + script)
    done = subprocess.run(
        ["form", "-q", "script.frm"], cwd=folder, capture_output=True, text=True, timeout=100
    )
    assert done.returncode == 0, done.stdout
    return assignments(done.stdout.replace("\\\n", ""))


def declarations(four):
    dimension = "" if four else "Dimension n;"
    return f"Symbols n,m,x,u; {dimension} Indices a1,...,a4,f1,...,f30; Vectors p1,...,p8;\n"


def random_script(seed, four):
    """Up to three lines with sums, masses and shared indices, and substitutions around the traces."""
    choose = random.Random(seed)
    lines = choose.choice([1, 1, 2, 2, 3])
    slots = [f"a{k}" for k in range(1, choose.randint(1, 4) + 1)] * 2
    while len(slots) < {1: 10, 2: 12, 3: 12}[lines] + 2 * (seed % 2):
        slots.append(f"f{len(slots)}" if choose.random() < 0.15 else f"p{choose.randint(1, 8)}")
    choose.shuffle(slots)
    factors = []
    for k, slot in enumerate(slots):
        line = k * lines // len(slots) + 1
        extras = ["+m", "-m*gi_({})", "+i_*x/2", "-3*g_({},p1)", "+x*g_({},p2)/m"]
        extra = choose.choice(extras).format(line) if slot[0] == "p" and choose.random() < 0.4 else ""
        factors.append(f"(g_({line},{slot}){extra})")
        if four and choose.random() < 0.2:
            factors.append(
                choose.choice(["g5_({})", "g6_({})", "g7_({})", "g_({},5_)", "g_({},7_)"]).format(line)
            )
    options = ["trace4,", "trace4,nocontract,", "trace4,symmetrize,"] if four else ["tracen,"]
    traces = [f"{choose.choice(options)}{line};" for line in choose.sample(range(1, lines + 1), lines)]
    rules = ["id p1 = p2 - 2*p3;", "id p4 = x*p4 + p1;", "id m = x + 1/3;", "id x^2 = m;", "id n = 4 - 2*x;"]
    rules += [] if four else ["id p1.p2 = m^2 - x;", "id p3.p3 = 0;"]
    statements = traces + ["contract;"] * (seed % 3 == 0)
    for rule in choose.sample(rules, 2):
        statements.insert(choose.randint(0, len(statements)), rule)
    unit = choose.choice(["", "", "unittrace 2;", "unittrace u;"])
    return (
        f"{declarations(four)}{unit}\nLocal F = {'*'.join(factors)};\n{' '.join(statements)}\nPrint;\n.end\n"
    )
