"""The progress bar of long runs, on standard error."""

import contextlib
import sys
import time
from typing import Any

_SECONDS_BETWEEN_LINES = 10


class _Lines:
    """Gives a state of the bar a line of its own now and then, as a log file needs."""

    def __init__(self) -> None:
        self._next_line = 0.0

    def write(self, text: str) -> None:
        if text.strip() and time.monotonic() >= self._next_line:
            self._next_line = time.monotonic() + _SECONDS_BETWEEN_LINES
            with contextlib.suppress(OSError):
                print(text.strip(), file=sys.stderr, flush=True)

    def flush(self) -> None:
        pass


def progress_bar(total: float | None, unit: str, show: bool = True, **options: Any) -> Any:
    """A tqdm bar, for use in `with`. A short run shows nothing; a log gets a line every ten seconds."""
    from tqdm import tqdm

    if sys.stderr is not None and (sys.stderr.isatty() or "ipykernel" in sys.modules):
        style = {"file": sys.stderr, "delay": 1, "dynamic_ncols": True}
    else:
        style = {"file": _Lines(), "delay": 2, "mininterval": 1, "ascii": True}
    common = {"unit": f" {unit}", "unit_scale": True, "leave": False, "disable": not show or not sys.stderr}
    return tqdm(total=total, **{**common, **style, **options})
