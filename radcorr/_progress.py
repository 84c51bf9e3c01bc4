"""The progress bar of long runs, on standard error."""

import contextlib
import sys
from typing import Any


class _Lines:
    """Gives each state of the bar a line of its own, as a log file needs."""

    def write(self, text: str) -> None:
        if text.strip():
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
        style = {"file": _Lines(), "delay": 2, "mininterval": 10, "maxinterval": 60, "ascii": True}
    common = {"unit": f" {unit}", "unit_scale": True, "leave": False, "disable": not show or not sys.stderr}
    return tqdm(total=total, **{**common, **style, **options})
