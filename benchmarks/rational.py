"""What denominators cost, against the same work without them. Each time is the best CPU time of three.

python benchmarks/rational.py
"""

import time
import timeit
from collections.abc import Callable

from radcorr.dirac import gamma, indices, symbols, tracen

d, m, s, x, y, z = symbols("d m s x y z")


def seconds(work: Callable[[], object]) -> float:
    return min(timeit.repeat(work, timer=time.process_time, number=1, repeat=3))


def report(name: str, work: Callable[[], object], baseline: float) -> None:
    taken = seconds(work)
    print(f"| {name} | {taken:.3f} s | {taken / baseline:.1f} |", flush=True)


def main() -> None:
    string, big = gamma(*indices("m1,...,m14")), (m + s + x + y + z + 1) ** 18

    def polynomials() -> object:
        return tracen(string), [(x + y) * (x - n) for n in range(1000)]

    before = seconds(polynomials)
    first, second = 1 / (d - 4), 1 / (d - 3)
    print("| Job | CPU | Against polynomials |\n|---|---|---|")
    report("Polynomial work, once the process has divided by a sum", polynomials, before)
    plain = seconds(lambda: [x * d + y * m for _ in range(300)])
    report("300 times x/(d-4) + y/(d-3)", lambda: [x * first + y * second for _ in range(300)], plain)
    plain = seconds(lambda: big * d + big * (d - 1))
    report(f"The same with {len(big)} terms for x and y", lambda: big * first + big * second, plain)
    report("(x+y)^10000, against (x+y)^1000", lambda: (x + y) ** 10_000, seconds(lambda: (x + y) ** 1000))


if __name__ == "__main__":
    main()
