"""Stands in for CircuitPython's `busio.I2C`, and `digitalio`."""

from __future__ import annotations

import enum
from typing import TYPE_CHECKING, Any, Sequence

from . import clock
from .errors import BusError
from .machine import UNRESERVED_ADDRESSES, Pin, acknowledges, board_error, raw_bytes

if TYPE_CHECKING:
    from .bench import Bench, Message


def _room(buffer: Any, start: int, end: int | None) -> memoryview:
    view = raw_bytes(buffer)[start:end]
    if view.readonly:
        raise TypeError("the buffer cannot be written")
    if not view:
        raise ValueError("the buffer must hold at least 1 byte")
    return view


class I2C:
    """Whatever its pins, it is the bench's bus. As on a board, transfers need the lock."""

    def __init__(self, scl: Any = None, sda: Any = None, *, frequency: int | None = 100_000,
                 timeout: int = 255, bench: Bench | None = None) -> None:
        self._bench: Bench | None = bench or clock.current_bench()
        self._locked = False
        if frequency is not None:
            self._bench.set_i2c_speed(frequency)

    def __enter__(self) -> I2C:
        return self

    def __exit__(self, *exception: object) -> None:
        self.deinit()

    def deinit(self) -> None:
        self._bench = None

    def _reach(self, needs_lock: bool = True) -> Bench:
        if self._bench is None:
            raise ValueError("this I2C has been deinitialized")
        if needs_lock and not self._locked:
            raise RuntimeError("Function requires lock")
        return self._bench

    def try_lock(self) -> bool:
        self._reach(needs_lock=False)
        was_locked, self._locked = self._locked, True
        return not was_locked

    def unlock(self) -> None:
        self._reach(needs_lock=False)
        self._locked = False

    def probe(self, address: int) -> bool:
        return acknowledges(self._reach(), address)

    def scan(self) -> list[int]:
        return list(filter(self.probe, UNRESERVED_ADDRESSES))

    def _transfer(self, messages: Sequence[Message]) -> list[bytes]:
        try:
            return self._reach().i2c_transfer(messages)
        except BusError as error:
            raise board_error(error) from error

    def readfrom_into(self, address: int, buffer: Any, *, start: int = 0,
                      end: int | None = None) -> None:
        room = _room(buffer, start, end)
        room[:], = self._transfer([(address, len(room))])

    def writeto(self, address: int, buffer: Any, *, start: int = 0,
                end: int | None = None) -> None:
        self._transfer([(address, bytes(raw_bytes(buffer)[start:end]))])

    def writeto_then_readfrom(self, address: int, out_buffer: Any, in_buffer: Any, *,
                              out_start: int = 0, out_end: int | None = None, in_start: int = 0,
                              in_end: int | None = None) -> None:
        room = _room(in_buffer, in_start, in_end)
        out = bytes(raw_bytes(out_buffer)[out_start:out_end])
        room[:], = self._transfer([(address, out), (address, len(room))])


class Direction(enum.Enum):
    INPUT = Pin.IN
    OUTPUT = Pin.OUT


class DriveMode(enum.Enum):
    PUSH_PULL = Pin.OUT
    OPEN_DRAIN = Pin.OPEN_DRAIN


class Pull(enum.Enum):
    UP = Pin.PULL_UP
    DOWN = Pin.PULL_DOWN


class DigitalInOut:
    def __init__(self, pin: Any) -> None:
        self._pin = Pin(pin)
        self.switch_to_input()

    def switch_to_input(self, pull: Pull | None = None) -> None:
        self._direction, self.pull = Direction.INPUT, pull
        self._pin.init(Pin.IN, pull.value if pull else None)

    def switch_to_output(self, value: bool = False,
                         drive_mode: DriveMode = DriveMode.PUSH_PULL) -> None:
        self._direction = Direction.OUTPUT
        self._pin.init(drive_mode.value, value=value)

    deinit = switch_to_input

    @property
    def direction(self) -> Direction:
        return self._direction

    @direction.setter
    def direction(self, direction: Direction) -> None:
        if direction is Direction.OUTPUT:
            self.switch_to_output()
        else:
            self.switch_to_input()

    @property
    def value(self) -> bool:
        return bool(self._pin.value())

    @value.setter
    def value(self, value: bool) -> None:
        if self._direction is Direction.INPUT:
            raise AttributeError("an input's value cannot be set")
        self._pin.value(value)
