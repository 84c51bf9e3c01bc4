"""CPU seconds to generate diagrams, and to refuse too many: `python benchmarks/diagrams.py`."""

import time

from radcorr import LimitError, diagrams

JOBS = [
    ("e- > e-" + " gamma" * 6, 0),
    ("g g > g g g g g", 0),
    ("bhabha", 2),
    ("g g > g g", 2),
    ("e- > e-" + " gamma" * 14, 2),
]

if __name__ == "__main__":
    for process, loops in JOBS:
        start = time.process_time()
        try:
            outcome = str(diagrams(process, loops))
        except LimitError:
            outcome = f"refused: {process} at {loops} loops"
        print(f"{time.process_time() - start:6.2f} s  {outcome}")
