"""Makes `import sen.my_package` give the enums of an STL package."""

from __future__ import annotations

import sys
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING, Any, Sequence

if TYPE_CHECKING:
    from ._api import Api


class Packages(MetaPathFinder, Loader):
    """Finds the packages that the component imports, and those whose objects it has seen."""

    def __init__(self, api: Api) -> None:
        self._link = api._session.link

    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        top, _, package = name.partition(".")
        enums = self._link.ask("enums", package) if top == "sen" and package else None
        return None if enums is None else ModuleSpec(name, self, loader_state=enums, is_package=True)

    def exec_module(self, module: ModuleType) -> None:
        assert module.__spec__ is not None
        for type_id in module.__spec__.loader_state:
            made, _ = self._link.types.enum(type_id)
            setattr(module, made.__name__, made)
        setattr(module, "__getattr__", lambda name: package_in(module.__name__, name))


def package_in(parent: str, name: str) -> Any:
    """A package that is used without an import."""
    if not name.startswith("_"):
        try:
            return import_module(f"{parent}.{name}")
        except ModuleNotFoundError:
            pass
    raise AttributeError(f"module {parent!r} has no attribute {name!r}")


def offer(api: Api | None) -> None:
    """Makes this `sen.api`, with its packages."""
    package = vars(sys.modules["sen"])
    sys.meta_path[:] = [finder for finder in sys.meta_path if not isinstance(finder, Packages)]
    for name, module in list(sys.modules.items()):
        if name.startswith("sen.") and isinstance(getattr(module.__spec__, "loader", None), Packages):
            del sys.modules[name]
            package.pop(name[len("sen."):], None)
    package.pop("api", None)
    if api is not None:
        package["api"] = api
        sys.meta_path.append(Packages(api))
