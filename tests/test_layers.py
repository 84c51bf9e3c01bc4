"""Data flows one way, and users' text never reaches an evaluator."""

import ast
import re
from pathlib import Path

ROOT = Path(__file__).parents[1]
SOURCES = [path for package in ("coding", "radcorr") for path in sorted((ROOT / package).rglob("*.py"))]
EDGE = "_files _plots _scan _cli"
LAYERS = [
    "coding",
    "_constants _process _generated _parallel _progress __init__",
    "_ranges",
    "_units",
    "_symbolic _arithmetic _form _fractions _brackets",
    "_numerical _moment",
    "_hard",
    EDGE,
    "__main__ _regenerate dirac feynman oneloop",
]
LEVEL = {package: level for level, packages in enumerate(LAYERS) for package in packages.split()}


def package_of(parts):
    return "coding" if parts[0] == "coding" else parts[1] if len(parts) > 1 else "__init__"


def test_a_package_imports_only_from_earlier_layers():
    upward = []
    for path in SOURCES:
        own = package_of(path.relative_to(ROOT).with_suffix("").parts)
        for statement in ast.parse(path.read_text(encoding="utf-8")).body:
            parts = statement.module.split(".") if isinstance(statement, ast.ImportFrom) else [""]
            if parts[0] in ("coding", "radcorr") and (other := package_of(parts)) != own:
                within_edge = {own, other} <= set(EDGE.split())
                if LEVEL[other] >= LEVEL[own] and not within_edge and other != "__init__":
                    upward.append((path.name, statement.module))
    assert upward == []


def test_nothing_calls_an_evaluator():
    # The built-in eval, and not the method of a SymPy polynomial, which takes numbers.
    evaluator = re.compile(r"eval|exec|(.*\.)?(sympify|parse_expr|S|lambdify)")
    calls = [
        (path.name, ast.unparse(node.func))
        for path in SOURCES
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(node, ast.Call) and evaluator.fullmatch(ast.unparse(node.func))
    ]
    assert calls == []
