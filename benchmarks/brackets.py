"""The examples of Gonzalez and Moll: closed form in every region, with its check by quadrature.

Each runs as a whole `radcorr integrate` process, so start-up is counted and no cache is shared.
"""

import json
import subprocess
import sys
import time

TWO_POINT = ["--legs", "1=p,2=-p", "--where", "p.p=s"]
FOUR_LOOPS = ["1,2", "1,3", "3,2", "3,4", "4,2", "4,5", "5,2", "5,2"]


def graph(*edges: str) -> list[str]:
    return [word for edge in edges for word in ("--edge", edge)]


EXAMPLES = {
    "Wallis": ["1/(1+x^2)^(m+1)"],
    "Gamma function": ["x^(a-1)*exp(-x)"],
    "Fresnel": ["x^(b-1)*sin(a*x^c)"],
    "Beta type": ["x^a/(E+F*x^b)^c"],
    "Powers and exponentials": ["x^(a-1)/(A+B*exp(C*x^b))^g"],
    "Quadratic exponential": ["x^(s-1)*exp(-b*x^2-g*x)"],
    "n-dimensional integral, n = 4": [
        "*".join(f"x{j}^(p{j}-1)" for j in range(1, 5))
        + "/(1+"
        + "+".join(f"(r{j}*x{j})^q{j}" for j in range(1, 5))
        + ")^s",
        "--vars",
        "x1,...,x4",
    ],
    "Two Bessel functions": ["x^(-l)*besselj(nu,a*x)*besselj(mu,b*x)"],
    "Quartic": ["1/(x^4+2*a*x^2+1)^(m+1)"],
    "Massless triangle": [
        *graph("1,2,0,a1", "2,3,0,a2", "3,1,0,a3"),
        *("--legs", "2=p1,3=p2,1=-p1-p2", "--where", "p1^2=0,p2^2=0,(p1+p2)^2=s"),
    ],
    "Bubble, equal masses": [*graph("1,2,m,a1", "1,2,m,a2"), *TWO_POINT],
    "Bubble, unequal masses": [*graph("1,2,m1,a1", "1,2,m2,a2"), *TWO_POINT],
    "Four-loop diagram": [*graph(*(f"{edge},0,a{j + 1}" for j, edge in enumerate(FOUR_LOOPS))), *TWO_POINT],
}


def main() -> None:
    print("| Example | Regions | Checked | Time, s |\n|---|---|---|---|")
    for name, arguments in EXAMPLES.items():
        start = time.perf_counter()
        command = [sys.executable, "-m", "radcorr", "integrate", *arguments, "--json"]
        result = json.loads(subprocess.run(command, check=True, capture_output=True).stdout)
        seconds, checked = time.perf_counter() - start, "yes" if result["checked"] else "no"
        print(f"| {name} | {len(result['pieces'])} | {checked} | {seconds:.1f} |", flush=True)


if __name__ == "__main__":
    main()
