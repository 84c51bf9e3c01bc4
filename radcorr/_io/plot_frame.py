"""What every plot shares: the style, safe labels and saving. It never touches pyplot or a display."""

import contextlib
import io
import logging
import os
import sys
import threading
import warnings
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, BinaryIO

from coding.native.cache import cache_folder
from radcorr._io.atomic import AnyPath, atomic_file, check_writable, file_format
from radcorr._io.json_file import json_text

if TYPE_CHECKING:
    from matplotlib.figure import Figure

FORMATS = ("png", "pdf", "svg")
# Okabe and Ito's colours, which readers with any kind of colour vision tell apart.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")

_ONE_AT_A_TIME = threading.RLock()  # matplotlib has one style for the whole process
_SIZE = (6.4, 4.4)  # inches
_STYLE: dict[Any, Any] = {
    "axes.formatter.limits": (-3, 5),
    "axes.formatter.use_mathtext": True,
    "axes.formatter.useoffset": False,
    "axes.grid": True,
    "axes.titlesize": 11,
    "font.size": 10.5,
    "grid.alpha": 0.25,
    "legend.fontsize": 9.5,
    "legend.frameon": False,
    "lines.linewidth": 1.6,
    "pdf.fonttype": 42,
    "savefig.dpi": 150,
    "svg.hashsalt": "radcorr",  # the same file from run to run
    "text.usetex": False,
    "xtick.direction": "in",
    "xtick.top": True,
    "ytick.direction": "in",
    "ytick.right": True,
}
_PARTICLE_SYMBOLS = {"tau": "τ", "mu": "μ", "+": "⁺", "-": "⁻", ">": "→"}


def label(text: str) -> str:
    """Users' text, made safe to draw: never read as mathtext, and never dropped from a legend."""
    shown = "".join(c if c.isprintable() else " " for c in text).replace("$", r"\$")
    return "\u200b" + shown if shown.startswith("_") else shown


def process_label(process: object) -> str:
    """ "e- mu- > e- mu-" as "e⁻ μ⁻ → e⁻ μ⁻"."""
    text = str(process)
    for name, symbol in _PARTICLE_SYMBOLS.items():
        text = text.replace(name, symbol)
    return label(text)


def check_plot_path(path: AnyPath) -> None:
    """Refuse a wrong ending or an unwritable place before the work starts."""
    file_format(path, FORMATS)
    check_writable(path)


def _import_matplotlib() -> None:
    """With no writable home, matplotlib would complain and list the fonts again on every run."""
    homeless = not os.access(os.path.expanduser("~"), os.W_OK)
    if homeless and (folder := cache_folder()):
        os.environ.setdefault("MPLCONFIGDIR", str(folder / "matplotlib"))
    logger = logging.getLogger("matplotlib")
    level = logger.level
    logger.setLevel(logging.ERROR)
    # A notebook names its own back end, which may not be installed here. Writing a file needs none.
    backend = None if "matplotlib" in sys.modules else os.environ.pop("MPLBACKEND", None)
    try:
        import matplotlib.figure
    finally:
        logger.setLevel(level)
        if backend is not None:
            os.environ["MPLBACKEND"] = backend
    if backend:
        with contextlib.suppress(ValueError):
            matplotlib.rcParams["backend"] = backend  # for the user's own plots


def _metadata(kind: str, header: dict[str, Any] | None) -> dict[str, Any]:
    undated = {"png": {}, "pdf": {"CreationDate": None}, "svg": {"Date": None}}[kind]
    key = "Subject" if kind == "pdf" else "Description"
    return {**undated, **({key: json_text(header, indent=None)} if header else {})}


@contextlib.contextmanager
def draw_into(
    file: BinaryIO, kind: str, size: tuple[float, float] = _SIZE, header: dict[str, Any] | None = None
) -> Iterator["Figure"]:
    """`figure_file` for a file that is already open; `kind` is one of FORMATS."""
    with _ONE_AT_A_TIME:
        _import_matplotlib()
    import matplotlib
    from matplotlib.figure import Figure

    image = io.BytesIO()  # matplotlib's PDF writer hides a full disk behind an error of its own
    with (
        _ONE_AT_A_TIME,
        matplotlib.rc_context({**_STYLE, "axes.prop_cycle": f"cycler(color={list(COLOURS)})"}),
    ):
        figure = Figure(figsize=size, layout="constrained")
        yield figure
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph .* missing")
            figure.savefig(image, format=kind, metadata=_metadata(kind, header))
    file.write(image.getbuffer())
    file.flush()


@contextlib.contextmanager
def figure_file(
    path: AnyPath, size: tuple[float, float] = _SIZE, header: dict[str, Any] | None = None
) -> Iterator["Figure"]:
    """A figure of `size` inches, saved to `path` at the end of the block with `header` in its metadata."""
    kind = file_format(path, FORMATS)
    with atomic_file(path) as file, draw_into(file, kind, size, header) as figure:
        yield figure
