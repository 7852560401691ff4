"""Puts the stand-ins where drivers look for the real modules."""

from __future__ import annotations

import asyncio.base_events
import asyncio.selector_events
import builtins
import contextlib
import importlib
import selectors
import sys
import time
import types
from typing import Iterator

from . import busio, clock, event_loop, ignored, machine, smbus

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


def _any_type(name: str) -> type:
    """Adafruit's libraries import such names for their annotations."""
    if not name[0].isupper():
        raise AttributeError(name)
    return object


_MODULES = {
    "smbus": smbus, "smbus2": smbus, "machine": machine,
    "busio": _module("busio", I2C=busio.I2C,
                     __getattr__=lambda name: ignored.member("busio", name, "SPI UART")),
    "digitalio": _module("digitalio", DigitalInOut=busio.DigitalInOut, Direction=busio.Direction,
                         DriveMode=busio.DriveMode, Pull=busio.Pull),
    "board": _module("board", I2C=busio.I2C, STEMMA_I2C=busio.I2C, __getattr__=_board_pin),
    "microcontroller": _module("microcontroller", Pin=str,
                               delay_us=clock.SIMULATED["sleep_us"]),
    **{name: _module(name, __getattr__=_any_type) for name in (
        "circuitpython_typing", "circuitpython_typing.device_drivers", "circuitpython_typing.io")},
    "micropython": _module("micropython", const=_same, native=_same, viper=_same,
                           alloc_emergency_exception_buf=_same,
                           schedule=lambda function, argument: function(argument)),
    "utime": _module("utime", **{**vars(time), **clock.SIMULATED}),
    **{"u" + name: importlib.import_module(name) for name in (
        "array", "asyncio", "binascii", "collections", "errno", "io", "json", "os", "random", "re",
        "struct", "sys")},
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
    for name, addition in event_loop.ADDED.items():
        replace(vars(asyncio), name, addition)
    replace(vars(asyncio.base_events), "time",
            _module("time", **{**vars(time), "monotonic": clock.peek}))
    replace(vars(asyncio.selector_events), "selectors",
            _module("selectors", **{**vars(selectors), "DefaultSelector": event_loop.Selector}))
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
