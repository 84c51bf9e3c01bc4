"""The files of a script: where each line comes from, and which folders it may read and write."""

import contextlib
import os
import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from coding.errors import InputError
from radcorr._cli.form.spelling import as_written
from radcorr._io.atomic import check_writable, write_text
from radcorr._io.text import read_text

_LINES = re.compile(r"(?: [-+*/^(),.\w ]*+\n(?= +[-+*^(\w])){2,}+|.*\n", re.ASCII)


class Origin(NamedTuple):
    number: int
    file: str = ""  # none for the script itself

    def __str__(self) -> str:
        return f"line {self.number}" + (f" of {self.file}" if self.file else "")


class SourceLine(NamedTuple):
    origin: Origin
    text: str


@contextlib.contextmanager
def located(origin: Origin) -> Iterator[None]:
    """Put the line before any error that has none yet."""
    try:
        yield
    except InputError as error:
        if hasattr(error, "origin"):
            raise
        kind = InputError if hasattr(error, "position") else type(error)
        placed = kind(as_written(f"{origin}: {getattr(error, 'reason', error)}"))
        vars(placed)["origin"] = origin
        raise placed from None


def lines_of(text: str, file: str = "") -> list[SourceLine]:
    """The lines in the middle of a pasted sum stay together as one."""
    lines, number = [], 1
    for line in _LINES.findall(text + "\n"):
        lines.append(SourceLine(Origin(number, file), line[:-1]))
        number += line.count("\n")
    return lines


class Files:
    """Names are relative to the script's folder. What is written waits until the whole script has run."""

    def __init__(self, script: str = "-", allowed: Sequence[str] = ()) -> None:
        self.script = Path(script).name
        self._folder = Path(os.path.abspath(script)).parent
        self._allowed = [Path(os.path.realpath(folder)) for folder in (str(self._folder), *allowed)]
        self._read: dict[Path, list[SourceLine] | None] = {Path(os.path.realpath(script)): None}
        self._written: dict[Path, list[str]] = {}

    def _path(self, name: str) -> Path:
        if not name or "\0" in name:
            raise InputError("the name of a file is missing")
        path = Path(os.path.realpath(self._folder / name))
        if not any(path.is_relative_to(folder) for folder in self._allowed):
            raise InputError(
                f"{name[:80]} is outside the script's folder; allow its folder with --allow-folder"
            )
        return path

    def read(self, name: str, fold: str = "") -> list[SourceLine]:
        path = self._path(name)
        if path in self._written:
            raise InputError(f"{name[:80]} is written by this script, and cannot be included in the same run")
        if not os.path.isfile(path):
            raise InputError(f"there is no file {name[:80]} beside the script")
        lines = self._read[path] = self._read.get(path) or lines_of(read_text(path), name)
        if not fold:
            return lines
        marks = [re.compile(rf"...#{bracket} *{re.escape(fold)} *:") for bracket in (r"\[", r"\]")]
        ends = [next((at for at, line in enumerate(lines) if mark.match(line.text)), None) for mark in marks]
        if ends[0] is None or ends[1] is None:
            raise InputError(f"{name[:80]} has no fold {fold[:40]}")
        return lines[ends[0] + 1 : ends[1]]

    def announce(self, name: str) -> None:
        """Check, before anything runs, a file that will be written."""
        path = self._path(name)
        if path in self._read:
            raise InputError(f"{name[:80]} is a part of this script, and is not overwritten")
        try:
            check_writable(path)
        except OSError as error:
            raise InputError(f"cannot write {name[:80]}: {error.strerror}") from None
        self._written.setdefault(path, [])

    def restart(self, name: str, keep: bool) -> None:
        """Begin a file afresh, or after what it holds already."""
        path = self._path(name)
        if not keep:
            self._written[path].clear()
        elif not self._written[path] and path.is_file():
            self._written[path].append(read_text(path))

    def write(self, name: str, text: str) -> None:
        self._written[self._path(name)].append(text)

    def save(self) -> None:
        for path, pieces in self._written.items():
            write_text(path, "".join(pieces))
