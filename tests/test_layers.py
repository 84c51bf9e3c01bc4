"""Data flows one way, and users' text never reaches an evaluator."""

import ast
import re
from collections import Counter
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
SOURCES = [path for package in ("coding", "radcorr") for path in sorted((ROOT / package).rglob("*.py"))]
FLOORS = [
    "coding.errors coding.moved",
    "coding coding.clock coding.integers coding.native",
    "coding.limits",
    "coding.kernels coding.text",
    "coding.terms",
    "coding.algebra",
    "radcorr._core",
    "radcorr._io radcorr._formula radcorr._rational",
    "radcorr._model radcorr._sampling",
    "radcorr._kinematics radcorr._diagrams radcorr._reduction radcorr._validity",
    "radcorr._integrals radcorr._brackets",
    "radcorr._derive",
    "radcorr._delta radcorr._feynman radcorr._g2",
    "radcorr._xsec",
    "radcorr._saved radcorr.dirac radcorr.feynman radcorr.models radcorr.oneloop",
    "radcorr._cli",
    "radcorr radcorr.__main__",
]
FLOOR = {package: floor for floor, packages in enumerate(FLOORS) for package in packages.split()}


def package_of(module):
    """A name that is no module, as in `from radcorr import delta`, belongs to the package around it."""
    top = module.split(".")[:2]
    path = ROOT.joinpath(*top)
    return ".".join(top) if path.is_dir() or path.with_suffix(".py").is_file() else top[0]


def imported(source):
    """Every module that the source imports, wherever and however it does."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, "imports are absolute"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)
        elif isinstance(node, ast.Call) and re.search("import_module|__import__", ast.unparse(node.func)):
            yield from re.findall(r"['\"]((?:coding|radcorr)[\w.]*?)\.?['\"{]", ast.unparse(node))


def upward_imports(own, source):
    packages = {package_of(name) for name in imported(source) if name.split(".")[0] in ("coding", "radcorr")}
    return sorted(other for other in packages - {own} if FLOOR[other] >= FLOOR[own])


def types_defined(source):
    """The classes and type aliases that other modules can import. A type variable means nothing outside."""
    for node in ast.parse(source).body:
        (target, *_) = getattr(node, "targets", [getattr(node, "target", None)])
        name = node.name if isinstance(node, ast.ClassDef) else getattr(target, "id", "")
        if re.fullmatch(r"[A-Z][a-z]\w+", name) and not ast.unparse(node).startswith(f"{name} = TypeVar("):
            yield name


def test_the_name_of_a_type_means_one_thing():
    sources = (path.read_text(encoding="utf-8") for path in SOURCES if path.name != "released.py")
    counts = Counter(name for source in sources for name in types_defined(source))
    assert [name for name, count in counts.items() if count > 1] == []


def test_a_package_imports_only_from_lower_floors():
    upward = {}
    for path in SOURCES:
        module = ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")
        if found := upward_imports(package_of(module), path.read_text(encoding="utf-8")):
            upward[module] = found
    assert upward == {}


@pytest.mark.parametrize(
    "source",
    [
        "import radcorr._cli.main",
        "from radcorr import _cli",
        "def f():\n    from radcorr._cli.main import main",
        "if TYPE_CHECKING:\n    import radcorr._cli as cli",
        "importlib.import_module(f'radcorr._cli.{name}')",
    ],
)
def test_every_kind_of_import_is_seen(source):
    assert upward_imports("coding.algebra", source) == ["radcorr._cli"]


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
