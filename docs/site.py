"""Hooks for `mkdocs build`: the README as the first page and as the menu, API pages, and typeset formulas."""

import importlib
import inspect
import re
from pathlib import Path
from typing import Any

from latex2mathml.converter import convert
from mkdocs.structure.files import File, Files

ROOT = Path(__file__).parents[1]
MODULES = ("radcorr", "radcorr.models", "radcorr.dirac", "radcorr.oneloop", "radcorr.feynman")
_README = (ROOT / "README.md").read_text(encoding="utf-8")
_CODE_OR_FORMULA = re.compile(r"^```.*?^```|^\$\$(.+?)\$\$", re.MULTILINE | re.DOTALL)


def on_config(config: Any) -> None:
    """Each table of pages in the README is a section, named by its first heading."""
    menu: list[Any] = [{"Overview": "index.md"}]
    for heading, rows in re.findall(r"^\| ([^|]+) \|.*\n\|-.*\n((?:\| \[.*\n)+)", _README, re.MULTILINE):
        pages = re.findall(r"^\| \[(.+?)\]\(docs/([^)#]+)\)", rows, re.MULTILINE)
        menu.append({heading: [{title.replace("`", ""): page} for title, page in pages]})
    config.nav = [*menu, {"API": [{module: f"api/{module}.md"} for module in MODULES]}]


def _api_page(name: str) -> str:
    module = importlib.import_module(name)
    members = [member for member in module.__all__ if not inspect.ismodule(getattr(module, member))]
    members.sort(key=lambda member: (member[0].isupper(), member))
    summary = str(module.__doc__).partition("\n\n")[0]
    return f"# {name}\n\n{summary}\n\n" + "\n\n".join(f"::: {name}.{member}" for member in members)


def on_files(files: Files, config: Any) -> None:
    pages = {f"api/{module}.md": _api_page(module) for module in MODULES}
    pages["index.md"] = _README.replace("](docs/", "](")
    for name, text in pages.items():
        files.append(File.generated(config, name, content=text))
    for path in (path for folder in ("examples", "figures") for path in (ROOT / folder).iterdir()):
        if path.is_file():
            files.append(File.generated(config, path.relative_to(ROOT).as_posix(), abs_src_path=str(path)))


def on_page_markdown(markdown: str, **_: Any) -> str:
    """Formulas become MathML, which needs no script. A link into the source keeps only its text."""
    markdown = re.sub(r"\]\(\.\./(?=(?:examples|figures)/\w)", "](", markdown)
    markdown = re.sub(r"\[([^][]+)\]\((?:\.\./[^)]*|examples/?)\)", r"\1", markdown)
    return _CODE_OR_FORMULA.sub(
        lambda match: f"<div>{convert(match[1], display='block')}</div>" if match[1] else match[0], markdown
    )
