"""A pickle names the module of each of its classes. This finds them where release 1.0 had them."""

import importlib
import sys
from importlib.machinery import ModuleSpec
from types import ModuleType


class _MovedModules:
    def __init__(self, homes: dict[str, str]) -> None:
        self._homes = homes

    def _home(self, name: str) -> str | None:
        return self._homes.get(name) or self._homes.get(".".join(name.split(".")[:2]))

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        return ModuleSpec(name, self, is_package=True) if self._home(name) else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        home = importlib.import_module(str(self._home(module.__name__)))
        vars(module).update({name: value for name, value in vars(home).items() if not name.startswith("__")})


def redirect(homes: dict[str, str]) -> None:
    """Serve each old module, and any module below it, from the one that has its classes now."""
    sys.meta_path.append(_MovedModules(homes))
