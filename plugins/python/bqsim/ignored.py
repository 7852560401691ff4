"""The rest of a board, which does nothing."""

from __future__ import annotations

import importlib.abc
import importlib.machinery
import sys
import types
from typing import Any, Iterable, Iterator

_listed: set[str] = set()


def note(name: str) -> None:
    if name not in _listed:
        _listed.add(name)
        print(f"bqsim: not simulated, so ignored: {name}", file=sys.stderr)


class Ignored(int):
    """It is 0, and so is each of its members, calls and items."""

    def __getattr__(self, name: str) -> Ignored:
        if name.startswith("__"):
            raise AttributeError(name)
        return Ignored()

    def __call__(self, *arguments: object, **keywords: object) -> Ignored:
        return Ignored()

    __getitem__ = __setitem__ = __enter__ = __call__

    def __exit__(self, *exception: object) -> None:
        pass

    def __iter__(self) -> Iterator[object]:
        return iter(())

    def __mro_entries__(self, bases: object) -> tuple[type]:
        """As a base class."""
        return (type("Ignored", (), {"__init__": lambda *arguments, **keywords: None,
                                     "__getattr__": Ignored.__getattr__}),)


def member(module: str, name: str, among: str) -> Ignored:
    """For a module's __getattr__."""
    if name not in among.split():
        raise AttributeError(f"bqsim's module '{module}' has no '{name}'")
    note(f"{module}.{name}")
    return Ignored()


class Importer(importlib.abc.MetaPathFinder, importlib.abc.Loader):
    """Gives these packages, and any module in them, with every name ignored."""

    def __init__(self, packages: Iterable[str]) -> None:
        self._packages = {name.partition(".")[0] for name in packages}

    def find_spec(self, fullname: str, path: Any = None,
                  target: Any = None) -> importlib.machinery.ModuleSpec | None:
        package = fullname.partition(".")[0]
        if package not in self._packages:
            return None
        note(package)
        return importlib.machinery.ModuleSpec(fullname, self, is_package=True)

    def exec_module(self, module: types.ModuleType) -> None:
        vars(module)["__getattr__"] = Ignored().__getattr__
