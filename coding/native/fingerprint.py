"""A digest of a module's source and of every project module that it imports, directly or not."""

import functools
import hashlib
import re
import sys
from pathlib import Path

_PROJECT_ROOT = Path(__file__).parents[2]
_IMPORT = re.compile(
    r"^[ \t]*(?:from[ \t]+([\w.]+)[ \t]+import[ \t]+(\([^)]*\)|.*)|import[ \t]+([\w.]+))", re.MULTILINE
)


@functools.cache
def _read(path: Path) -> tuple[bytes, list[str]]:
    """A file's digest, and the dotted names that its imports may refer to."""
    source = path.read_bytes()
    names = []
    for package, members, module in _IMPORT.findall(source.decode(errors="replace")):
        names += [module or package, *(f"{package}.{member}" for member in re.findall(r"\w+", members))]
    return hashlib.sha256(source).digest(), names


@functools.cache
def _source_file(root: Path, module: str) -> Path | None:
    stem = root.joinpath(*module.split("."))
    return next((path for path in (stem.with_suffix(".py"), stem / "__init__.py") if path.is_file()), None)


@functools.cache
def fingerprint(module: str) -> str | None:
    """None if the module has no source file, so that nothing can vouch for a cached kernel of it."""
    file = getattr(sys.modules.get(module), "__file__", None)
    if not file or not file.endswith(".py") or not Path(file).is_file():
        return None
    start = Path(file)
    depth = min(module.count(".") + (start.name == "__init__.py"), len(start.parents) - 1)
    roots = {
        module.partition(".")[0]: start.parents[depth],
        "coding": _PROJECT_ROOT,
        "radcorr": _PROJECT_ROOT,
    }
    files = {module: start}
    waiting = [start]
    while waiting:
        for name in _read(waiting.pop())[1]:
            root = roots.get(name.partition(".")[0])
            if root and name not in files and (path := _source_file(root, name)):
                files[name] = path
                waiting.append(path)
    return hashlib.sha256(b"".join(_read(files[name])[0] for name in sorted(files))).hexdigest()
