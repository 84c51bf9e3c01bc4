"""The state of the process while a command runs: its streams, messages and signals."""

import contextlib
import io
import logging
import os
import signal
import sys
import threading
import warnings
from collections.abc import Iterator
from typing import Any, TextIO

from coding.errors import RadcorrWarning

_LONGEST_MESSAGE = 600
_PATIENCE_SECONDS = 5


class Terminated(KeyboardInterrupt):
    """A request to stop, such as a batch system's. It unwinds like Ctrl-C, so no partial file stays."""

    def __init__(self, signal_number: int) -> None:
        self.signal_number = signal_number


def say(message: str) -> None:
    """Write one line to standard error, whatever the message quotes of the user's input."""
    line = "".join(c if c.isprintable() else " " for c in message.strip())
    if len(line) > _LONGEST_MESSAGE:
        line = f"{line[: _LONGEST_MESSAGE // 2]} ... {line[-_LONGEST_MESSAGE // 2 :]}"
    erase_progress_bar = "\r\x1b[K" if "tqdm" in sys.modules and sys.stderr.isatty() else ""
    with contextlib.suppress(OSError):
        print(f"{erase_progress_bar}radcorr: {line}", file=sys.stderr, flush=True)


class _LogHandler(logging.Handler):
    """In a log, the note about compiling waits a little, so that bad input still gets just one line."""

    def __init__(self) -> None:
        super().__init__()
        self.waiting: list[str] = []

    def emit(self, record: logging.LogRecord) -> None:
        message = ("warning: " if record.levelno >= logging.WARNING else "") + record.getMessage()
        self.waiting.append(message)
        if record.name == "radcorr.compiling" and not sys.stderr.isatty():
            timer = threading.Timer(_PATIENCE_SECONDS, self.flush)
            timer.daemon = True
            timer.start()
        else:
            self.flush()

    def flush(self) -> None:
        with contextlib.suppress(IndexError):
            while True:
                say(self.waiting.pop(0))


@contextlib.contextmanager
def messages() -> Iterator[None]:
    """Show notes and warnings on standard error, one line each."""
    shown = set()

    def show_once(message: Warning | str, *_: Any, **__: Any) -> None:
        if str(message) not in shown:
            shown.add(str(message))
            logger.warning("%s", message)

    logger, handler = logging.getLogger("radcorr"), _LogHandler()
    level = logger.level
    logger.setLevel(logging.INFO)
    logger.addHandler(handler)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("always", RadcorrWarning)
            warnings.showwarning = show_once
            yield
        handler.flush()
    finally:
        handler.waiting.clear()
        logger.removeHandler(handler)
        logger.setLevel(level)


@contextlib.contextmanager
def _stop_signals() -> Iterator[None]:
    def stop(signal_number: int, _: Any) -> None:
        raise Terminated(signal_number)

    numbers = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]
    in_main_thread = threading.current_thread() is threading.main_thread()
    # A signal that is already ignored, as under nohup, stays so.
    taken = [number for number in numbers if in_main_thread and signal.getsignal(number) == signal.SIG_DFL]
    for number in taken:
        signal.signal(number, stop)
    try:
        yield
    finally:
        for number in taken:
            signal.signal(number, signal.SIG_DFL)


def _drop_if_stuck(stream: TextIO) -> None:
    """Python flushes again at exit, and would complain again of a closed pipe or a full disk."""
    try:
        stream.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


@contextlib.contextmanager
def _streams() -> Iterator[None]:
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if stream is None:  # closed by the shell
            setattr(sys, name, open(os.devnull, "w", encoding="utf-8"))  # noqa: SIM115
        elif isinstance(stream, io.TextIOWrapper):
            # A file or a pipe gets UTF-8, as with -o; Windows would choose a code page that lacks δ.
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="backslashreplace")
    try:
        yield
    finally:
        _drop_if_stuck(sys.stdout)
        _drop_if_stuck(sys.stderr)


@contextlib.contextmanager
def session() -> Iterator[None]:
    with _streams(), _stop_signals():
        yield
