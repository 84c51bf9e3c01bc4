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
    return {
        name: "".join(value.split())
        for name, value in re.findall(r"(\w+|\[\S*\]) ?=\s?(.*?);", text, re.DOTALL)
    }


def run_radcorr(script):
    return assignments(
        "".join(
            piece
            for result in Interpreter().run(script)
            for piece in ([result] if isinstance(result, str) else assignment(result))
        )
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


def random_housekeeping(seed):
    """Modules of definitions, specifications and rules, in the preprocessor's loops, branches and calls."""
    choose = random.Random(seed)
    atoms = ["m", "x", "u", "[M^2]", "p1.p2", "p2.p2", "y`i'", "y{3-`i'}"]

    def product(powers=(1, 1, 2)):
        return "*".join(
            f"{atom}^{choose.choice(powers)}" for atom in choose.sample(atoms, choose.randint(1, 3))
        )

    def total():
        return "+".join(f"{choose.randint(-3, 3)}/2*{product((1, 2, 3, -1))}" for _ in range(3)).replace(
            "+-", "-"
        )

    def rule():
        return choose.choice(
            [
                f"id {choose.choice(['', '', 'once ', 'only '])}{product()} = {total()};",
                f"repeat id {product()}*m = n - 1;".replace("m^1*", "").replace("m^2*", ""),
                f"repeat; id x^2 = x + u; id u*x = {choose.choice(['m', '1/3'])}; endrepeat;",
                f"Multiply {choose.choice(['', 'left,', 'right,'])}{total()};",
                f"\n#call swap({choose.choice(['m,x', 'p1,p2-p3', 'u,(x+1)'])})\n",
                "id p1(f1)*m = p2(f1);",
            ]
        )

    lines = ["#-", "Off stats; nwrite statistics; AutoDeclare S y; S [M^2]; CF unused;"]
    lines += ["#procedure swap(a,b)", "id `a' = `b';", "#endprocedure", "#do i = 1,2"]
    lines += [f"G F`i' = ({total()})*({total()} + p1(f1)*m^2);", "#enddo", ".sort"]
    for module in range(3):
        lines += [choose.choice(["#do i = 1,2", "#do i = 2,1,-1", "#do i = {2,1}"])]
        lines += [choose.choice(["", "Skip F1;", "Skip; NSkip F2;", "Skip F`i';"])]
        lines += [
            f"L H{module}x`i' = F`i' - {total()};",
            choose.choice(["#if `i' == 1", "#if (`i' > 0) && ({`i'%2} != 1)"]),
        ]
        lines += [
            rule(),
            "#else",
            rule(),
            "#endif",
            rule(),
            choose.choice(["", "B x,p1;", "AB m;"]),
            ".sort",
            "#enddo",
        ]
    lines += ["Drop H0x2;", "L K = H0x2*x;", choose.choice(["B m,[M^2];", "AB x,p2;", "Format nospaces;"])]
    return declarations(four=True) + "\n".join(lines) + "\nPrint;\n.end\n"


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
