"""Other devices on the gauge's I2C bus, modelled in Python."""

from __future__ import annotations

from typing import TYPE_CHECKING, Mapping

if TYPE_CHECKING:
    from .bench import Bench


class Device:
    """Override what you need. The methods run at the simulated instant of their event.

    From them, a device may look at `bench`, use its `set_` methods and call `wake_after`.
    """

    bench: Bench  # these two are set by Bench.add_device
    name: str

    def start(self, read: bool) -> bool:
        """Its address has come. True acknowledges it."""
        return True

    def write(self, byte: int) -> bool:
        """True acknowledges the byte."""
        return False

    def read(self) -> int:
        return 0xFF

    def stop(self) -> None:
        pass

    def wake(self) -> None:
        pass

    def wake_after(self, seconds: float | None) -> None:
        """Has `wake` called once. A later call replaces this one, and None cancels it."""
        self.bench.wake_device(self.name, seconds)


class RegisterDevice(Device):
    """256 byte registers behind a pointer that counts up. Override `written` to give it effects."""

    def __init__(self, registers: Mapping[int, int] | None = None) -> None:
        self.registers = bytearray(256)
        for address, value in (registers or {}).items():
            self.registers[address] = value
        self.pointer = 0
        self._expects_pointer = False

    def written(self, address: int, value: int) -> None:
        """The host has just stored that value."""

    def _advance(self) -> int:
        address, self.pointer = self.pointer, (self.pointer + 1) % len(self.registers)
        return address

    def start(self, read: bool) -> bool:
        self._expects_pointer = not read
        return True

    def write(self, byte: int) -> bool:
        if self._expects_pointer:
            self.pointer, self._expects_pointer = byte, False
        else:
            address = self._advance()
            self.registers[address] = byte
            self.written(address, byte)
        return True

    def read(self) -> int:
        return self.registers[self._advance()]
