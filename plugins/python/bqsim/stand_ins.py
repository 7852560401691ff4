"""Puts the stand-ins where drivers look for the real modules."""

from __future__ import annotations

import builtins
import contextlib
import importlib
import sys
import time
import types
from typing import Iterator

from . import busio, clock, machine, smbus

# Their clocks stay real: a time-out of the test runner is about the wall's time.
_LEFT_ALONE = {"bqsim", "_pytest", "pytest", "pytest_timeout", "pluggy", *sys.stdlib_module_names}
_ABSENT = object()


def _same(value: object) -> object:
    return value


def _board_pin(name: str) -> str:
    """Any name in capitals is one of the board's pins."""
    if not name.isupper():
        raise AttributeError(name)
    return name


def _module(name: str, **members: object) -> types.ModuleType:
    module = types.ModuleType(name)
    vars(module).update(members)
    return module


class _NoSpi:
    """Drivers name busio.SPI in their annotations."""


_MODULES = {
    "smbus": smbus, "smbus2": smbus, "machine": machine,
    "busio": _module("busio", I2C=busio.I2C, SPI=_NoSpi),
    "digitalio": _module("digitalio", DigitalInOut=busio.DigitalInOut, Direction=busio.Direction,
                         DriveMode=busio.DriveMode, Pull=busio.Pull),
    "board": _module("board", I2C=busio.I2C, STEMMA_I2C=busio.I2C, __getattr__=_board_pin),
    "micropython": _module("micropython", const=_same, native=_same, viper=_same,
                           schedule=lambda function, argument: function(argument)),
    "utime": _module("utime", **{**vars(time), **clock.SIMULATED}),
    **{"u" + name: importlib.import_module(name) for name in (
        "array", "binascii", "collections", "errno", "json", "struct")},
}


def install_modules() -> None:
    """Lets drivers be imported before there is a bench. It lasts as long as the process."""
    _replace_all([])


def _replace_all(undo: list[tuple[dict[str, object], str, object]]) -> None:
    def replace(namespace: dict[str, object], name: str, value: object) -> None:
        undo.append((namespace, name, namespace.get(name, _ABSENT)))
        namespace[name] = value

    # A driver that is imported already holds the real things under names of its own.
    swaps: dict[int, object] = {id(real): clock.SIMULATED[name]
                                for name, real in clock.REAL.items()}
    for name, module in _MODULES.items():
        real = sys.modules.get(name, module)
        if real is not module:
            swaps[id(real)] = module
            for member in {"SMBus", "I2C"} & vars(real).keys() & vars(module).keys():
                swaps[id(vars(real)[member])] = vars(module)[member]
    for name, user in list(sys.modules.items()):
        if isinstance(user, types.ModuleType) and name.partition(".")[0] not in _LEFT_ALONE:
            for key, value in list(vars(user).items()):
                if id(value) in swaps:
                    replace(vars(user), key, swaps[id(value)])

    for name, module in _MODULES.items():
        replace(vars(sys)["modules"], name, module)
    for name, function in clock.SIMULATED.items():
        replace(vars(time), name, function)
    replace(vars(builtins), "const", _same)  # MicroPython's compiler knows it without an import


@contextlib.contextmanager
def installed() -> Iterator[None]:
    undo: list[tuple[dict[str, object], str, object]] = []
    try:
        _replace_all(undo)
        yield
    finally:
        for namespace, name, old in reversed(undo):
            if old is _ABSENT:
                namespace.pop(name, None)
            else:
                namespace[name] = old
