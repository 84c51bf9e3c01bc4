"""Time B0, C0 and D0 on the reference table, in arrays on one thread.

The unit is the CPU time per element of scipy.special.spence on 10⁶ uniform values in (0, 2), in the same
run. The rows, which are of all kinds, are shuffled and repeated to 10⁵ points. Each copy has its own
scale, so no two points are equal.
"""

import csv
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
import scipy.special

from radcorr._integrals.scalar import functions

TABLE = Path(__file__).parents[1] / "tests" / "data" / "scalars.csv"
POINTS = 100_000


def seconds(function: Callable[..., object], *arguments: object, **options: object) -> float:
    start = time.process_time()
    function(*arguments, **options)
    return time.process_time() - start


def main() -> None:
    rng = np.random.default_rng(1)
    uniform = rng.uniform(0, 2, 10**6)
    with TABLE.open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    print("      first call     per point   units   digits=22")
    for name in ("B0", "C0", "D0"):
        function = getattr(functions, name)
        texts = [row["arguments"].split() for row in rows if row["function"] == name]
        table = np.array(texts, float)
        first = seconds(function, *table.T)
        points = (table[rng.integers(len(table), size=POINTS)].T * rng.uniform(1, 2, POINTS)).copy()
        runs = [(seconds(function, *points), seconds(scipy.special.spence, uniform)) for _ in range(5)]
        each, unit = np.min(runs, axis=0) / [POINTS, len(uniform)]
        precise = seconds(function, *zip(*texts, strict=True), digits=22) / len(texts)
        print(f"{name}  {first:10.2f} s {each * 1e9:10.0f} ns {each / unit:7.1f} {precise * 1e3:8.1f} ms")


if __name__ == "__main__":
    main()
