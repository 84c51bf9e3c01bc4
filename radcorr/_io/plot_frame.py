"""What every plot shares: the style, the user's choices and saving. It never touches pyplot or a display."""

import contextlib
import functools
import io
import itertools
import logging
import math
import os
import sys
import threading
import warnings
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from coding.errors import InputError
from coding.native.cache import cache_folder
from radcorr._io.atomic import AnyPath, atomic_file, check_writable, file_format
from radcorr._io.json_file import json_text
from radcorr._io.plot_labels import label

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

FORMATS = ("png", "pdf", "svg")
# Okabe and Ito's colours, which readers with any kind of colour vision tell apart.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
DASHES = ("-", "--", "-.", ":", (0, (6, 1.5, 1, 1.5, 1, 1.5)), (0, (9, 2)), (0, (2, 1)))

_ONE_AT_A_TIME = threading.RLock()  # matplotlib has one style for the whole process
_SIZE = (6.4, 4.4)  # inches
_STYLE: dict[Any, Any] = {
    "axes.formatter.limits": (-3, 5),
    "axes.formatter.use_mathtext": True,
    "axes.formatter.useoffset": False,
    "axes.titlesize": 11,
    "font.size": 10.5,
    "legend.fontsize": 9.5,
    "legend.frameon": False,
    "legend.handlelength": 2.8,
    "lines.linewidth": 1.3,
    "pdf.fonttype": 42,
    "savefig.dpi": 150,
    "svg.hashsalt": "radcorr",  # the same file from run to run
    "text.usetex": False,
    "xtick.direction": "in",
    "xtick.minor.visible": True,
    "xtick.top": True,
    "ytick.direction": "in",
    "ytick.minor.visible": True,
    "ytick.right": True,
}
_LARGEST_INCHES = 60


def _pair(given: Any, name: str) -> tuple[float, float] | None:
    try:
        first, second = (0.0, 1.0) if given is None else (float(value) for value in given)
        if isinstance(given, str) or not math.isfinite(first - second):
            raise ValueError
    except (TypeError, ValueError):
        raise InputError(f"{name} must be two finite numbers, not {given!r:.60}") from None
    return None if given is None else (first, second)


@dataclass(frozen=True)
class Look:
    """What a user may choose of any plot. A title of "" drops it; the size is in inches."""

    title: str | None = None
    size: tuple[float, float] | None = None
    xlim: tuple[float, float] | None = None
    ylim: tuple[float, float] | None = None

    def __post_init__(self) -> None:
        for name in ("size", "xlim", "ylim"):
            object.__setattr__(self, name, pair := _pair(getattr(self, name), name))
            if pair and name != "size" and pair[0] == pair[1]:
                raise InputError(f"the two ends of {name} must differ")
        if self.size and not all(1 <= side <= _LARGEST_INCHES for side in self.size):
            raise InputError(f"each side of a plot must be from 1 to {_LARGEST_INCHES} inches")
        if not isinstance(self.title, str | None) or len(self.title or "") > 1000:
            raise InputError(f"the title must be a text of at most 1000 characters, not {self.title!r:.60}")


@dataclass
class Canvas:
    """A figure being drawn. Set `title`, and list in `main` the panels that the user's ranges are for."""

    figure: "Figure"
    look: Look
    given: list["Axes"]
    title: str = ""
    main: list["Axes"] = field(default_factory=list)

    def panels(
        self, down: int = 1, across: int = 1, size: tuple[float, float] = _SIZE, **layout: Any
    ) -> list["Axes"]:
        """The user's axes if there are any, or else a new grid of this size; row by row."""
        if self.given and len(self.given) != down * across:
            raise InputError(f"this plot needs {down * across} axes, not {len(self.given)}")
        if not self.given:
            self.figure.set_size_inches(self.look.size or size)
        self.main = self.given or list(self.figure.subplots(down, across, squeeze=False, **layout).flat)
        return list(self.main)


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
def _style() -> Iterator[None]:
    with _ONE_AT_A_TIME:
        _import_matplotlib()
        import matplotlib.rcsetup

        cycle = matplotlib.rcsetup.cycler(color=COLOURS, linestyle=DASHES)
        with matplotlib.rc_context({**_STYLE, "axes.prop_cycle": cycle}), warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph .* missing")
            yield


def image(figure: "Figure", kind: str, header: dict[str, Any] | None = None) -> bytes:
    """The file's content, with `header` in its metadata. `kind` is one of FORMATS."""
    content = io.BytesIO()  # matplotlib's PDF writer hides a full disk behind an error of its own
    with _style():
        figure.savefig(content, format=kind, metadata=_metadata(kind, header))
    return content.getvalue()


def _title(text: str) -> str:
    """A user's title is mathtext if matplotlib can read it so."""
    from matplotlib.mathtext import MathTextParser

    try:
        MathTextParser("path").parse(text)
    except ValueError:
        return label(text)
    return text


def _finish(canvas: Canvas) -> None:
    title = canvas.title if canvas.look.title is None else _title(canvas.look.title)
    if title and canvas.given:
        canvas.given[0].set_title(title)
    elif title:
        canvas.figure.suptitle(title, fontsize=_STYLE["axes.titlesize"], wrap=True)
    for panel, name in itertools.product(canvas.main, "xy"):
        if limits := getattr(canvas.look, f"{name}lim"):
            if min(limits) <= 0 and getattr(panel, f"get_{name}scale")() == "log":
                panel.set(**{f"{name}scale": "linear"})
            panel.set(**{f"{name}lim": limits})


@contextlib.contextmanager
def plotted(
    path: AnyPath | None,
    look: Look,
    axes: "Axes | Iterable[Axes] | None" = None,
    header: dict[str, Any] | None = None,
) -> Iterator[Canvas]:
    """A canvas on a new figure or on the user's axes. With a path, it is saved at the end of the block."""
    if path is not None:
        check_plot_path(path)
    with _style():
        from matplotlib.axes import Axes
        from matplotlib.figure import Figure

        given = [] if axes is None else list(np.ravel(np.asarray(axes, dtype=object)))
        if not all(isinstance(panel, Axes) for panel in given):
            raise InputError(f"axes must be matplotlib's Axes, or a list of them, not {axes!r:.60}")
        figure: Any = given[0].figure.figure if given else Figure(figsize=_SIZE, layout="constrained")
        if not given:  # a notebook shows it even if pyplot is not in use
            figure._repr_png_ = functools.partial(image, figure, "png")
        yield (canvas := Canvas(figure, look, given))
        _finish(canvas)
    if path is not None:
        with atomic_file(path) as file:
            file.write(image(figure, file_format(path, FORMATS), header))
