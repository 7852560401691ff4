"""Stands in for smbus2 and smbus, with the transfers and errors of Linux's SMBus emulation."""

from __future__ import annotations

import ctypes
import errno
import os
from typing import TYPE_CHECKING, Any, Iterable, Iterator, Sequence

from . import clock

if TYPE_CHECKING:
    from .bench import Bench

I2C_M_RD = 0x0001
I2C_SMBUS_BLOCK_MAX = 32
I2C_RDWR_IOCTL_MAX_MSGS = 42


def _os_error(code: int) -> OSError:
    return OSError(code, os.strerror(code))


def _pec(data: bytes) -> int:
    """SMBus's CRC-8, whose polynomial is x^8 + x^2 + x + 1."""
    crc = 0
    for byte in data:
        crc ^= byte
        for _ in range(8):
            crc = (crc << 1 ^ (0x107 if crc & 0x80 else 0))
    return crc


def _low_bytes(*values: int) -> bytes:
    """smbus2 stores them in C bytes, which drops the higher bits in silence."""
    return bytes(value & 0xFF for value in values)


def _check_block(length: int) -> int:
    if length > I2C_SMBUS_BLOCK_MAX:
        raise ValueError(f"a block has at most {I2C_SMBUS_BLOCK_MAX} bytes")
    return length


class i2c_msg(ctypes.Structure):
    """The kernel's struct i2c_msg."""

    _fields_ = [("addr", ctypes.c_uint16), ("flags", ctypes.c_uint16), ("len", ctypes.c_uint16),
                ("buf", ctypes.POINTER(ctypes.c_char))]

    @staticmethod
    def read(address: int, length: int) -> i2c_msg:
        return i2c_msg(address, I2C_M_RD, length, ctypes.create_string_buffer(length))

    @staticmethod
    def write(address: int, buf: str | Iterable[int]) -> i2c_msg:
        data = buf.encode("latin-1") if isinstance(buf, str) else bytes(buf)
        return i2c_msg(address, 0, len(data), ctypes.create_string_buffer(data, len(data)))

    def __bytes__(self) -> bytes:
        return ctypes.string_at(self.buf, self.len)

    def __iter__(self) -> Iterator[int]:
        return iter(bytes(self))

    def __len__(self) -> int:
        return int(self.len)


class SMBus:
    """Every bus number is the bench's bus. `force` means nothing, since no driver is bound."""

    def __init__(self, bus: int | str | None = None, force: bool = False, *,
                 bench: Bench | None = None) -> None:
        self._bench = bench
        self.force = force
        self.pec = False
        if bus is not None:
            self.open(bus)

    def __enter__(self) -> SMBus:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def open(self, bus: int | str) -> None:
        if not isinstance(bus, (int, str)):
            raise TypeError("a bus is a number or a path")
        self._bench = clock.current_bench()

    def close(self) -> None:
        self._bench, self.pec = None, False

    def enable_pec(self, enable: bool = True) -> None:
        self.pec = bool(enable)

    def _reach(self, address: int) -> Bench:
        if self._bench is None:
            raise _os_error(errno.EBADF)
        if not 0 <= address <= 0x7F:
            raise _os_error(errno.EINVAL)
        return self._bench

    def _check_pec(self, address: int, out: bytes, got: bytes) -> bytes:
        if not self.pec:
            return got
        sent = bytes([address << 1]) + out if out else b""
        if _pec(sent + bytes([address << 1 | 1]) + got):
            raise _os_error(errno.EBADMSG)
        return got[:-1]

    def _write(self, address: int, out: bytes) -> None:
        bench = self._reach(address)
        bench.i2c(address, out + bytes([_pec(bytes([address << 1]) + out)]) if self.pec else out)

    def _read(self, address: int, out: bytes, length: int) -> int:
        got = self._reach(address).i2c(address, out, length + bool(self.pec))
        return int.from_bytes(self._check_pec(address, out, got), "little")

    def _read_block(self, address: int, out: bytes) -> list[int]:
        got = self._reach(address).i2c_read_block(address, out, int(bool(self.pec)))
        if not 0 < got[0] <= I2C_SMBUS_BLOCK_MAX:
            raise _os_error(errno.EPROTO)
        return list(self._check_pec(address, out, got)[1:])

    def write_quick(self, i2c_addr: int, force: bool | None = None) -> None:
        self._reach(i2c_addr).i2c(i2c_addr)

    def read_byte(self, i2c_addr: int, force: bool | None = None) -> int:
        return self._read(i2c_addr, b"", 1)

    def write_byte(self, i2c_addr: int, value: int, force: bool | None = None) -> None:
        self._write(i2c_addr, _low_bytes(value))

    def read_byte_data(self, i2c_addr: int, register: int, force: bool | None = None) -> int:
        return self._read(i2c_addr, _low_bytes(register), 1)

    def write_byte_data(self, i2c_addr: int, register: int, value: int,
                        force: bool | None = None) -> None:
        self._write(i2c_addr, _low_bytes(register, value))

    def read_word_data(self, i2c_addr: int, register: int, force: bool | None = None) -> int:
        return self._read(i2c_addr, _low_bytes(register), 2)

    def write_word_data(self, i2c_addr: int, register: int, value: int,
                        force: bool | None = None) -> None:
        self._write(i2c_addr, _low_bytes(register, value, value >> 8))

    def process_call(self, i2c_addr: int, register: int, value: int,
                     force: bool | None = None) -> int:
        return self._read(i2c_addr, _low_bytes(register, value, value >> 8), 2)

    def read_block_data(self, i2c_addr: int, register: int,
                        force: bool | None = None) -> list[int]:
        return self._read_block(i2c_addr, _low_bytes(register))

    def write_block_data(self, i2c_addr: int, register: int, data: Sequence[int],
                         force: bool | None = None) -> None:
        self._write(i2c_addr, _low_bytes(register, _check_block(len(data)), *data))

    def block_process_call(self, i2c_addr: int, register: int, data: Sequence[int],
                           force: bool | None = None) -> list[int]:
        return self._read_block(i2c_addr, _low_bytes(register, _check_block(len(data)), *data))

    def read_i2c_block_data(self, i2c_addr: int, register: int, length: int = I2C_SMBUS_BLOCK_MAX,
                            force: bool | None = None) -> list[int]:
        return list(self._reach(i2c_addr).i2c(i2c_addr, _low_bytes(register), _check_block(length)))

    def write_i2c_block_data(self, i2c_addr: int, register: int, data: Sequence[int],
                             force: bool | None = None) -> None:
        _check_block(len(data))
        self._reach(i2c_addr).i2c(i2c_addr, _low_bytes(register, *data))

    def i2c_rdwr(self, *i2c_msgs: Any) -> None:
        """Takes smbus2's own messages too."""
        if not 0 < len(i2c_msgs) <= I2C_RDWR_IOCTL_MAX_MSGS:
            raise _os_error(errno.EINVAL)
        reads = [message for message in i2c_msgs if message.flags & I2C_M_RD]
        results = self._reach(max(message.addr for message in i2c_msgs)).i2c_transfer(
            [(message.addr, message.len if message.flags & I2C_M_RD else bytes(message))
             for message in i2c_msgs])
        for message, data in zip(reads, results):
            ctypes.memmove(message.buf, data, len(data))
