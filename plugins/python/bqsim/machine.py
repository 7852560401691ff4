"""Stands in for MicroPython's `machine`: I2C, as its software master, pins and timers."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Callable, Iterable, Sequence

from . import clock, ignored
from .errors import AddressNack, BusError, DataNack

if TYPE_CHECKING:
    from .bench import Bench, Message

# MicroPython has its own numbers on every board.
EIO, ENODEV, ETIMEDOUT = 5, 19, 116
UNRESERVED_ADDRESSES = range(0x08, 0x78)


def raw_bytes(buffer: Any) -> memoryview:
    """As on a board, a list or a number is a TypeError, and a str is its UTF-8."""
    return memoryview(buffer.encode() if isinstance(buffer, str) else buffer).cast("B")


def board_error(error: BusError) -> OSError:
    code = (ENODEV if isinstance(error, AddressNack) else
            EIO if isinstance(error, DataNack) else ETIMEDOUT)
    return OSError(code, error.strerror)


def acknowledges(bench: Bench, address: int) -> bool:
    try:
        bench.i2c(address)
    except BusError:
        return False
    return True


class I2C:
    """Whatever its id and pins, it is the bench's bus."""

    def __init__(self, id: Any = -1, *, scl: Any = None, sda: Any = None,
                 freq: int | None = 400_000, timeout: int = 50_000,
                 bench: Bench | None = None) -> None:
        self._bench = bench or clock.current_bench()
        self.init(freq=freq)

    def init(self, scl: Any = None, sda: Any = None, *, freq: int | None = 400_000,
             timeout: int = 50_000) -> None:
        if freq is not None:
            self._bench.set_i2c_speed(freq)

    def deinit(self) -> None:
        pass

    def scan(self) -> list[int]:
        return [each for each in UNRESERVED_ADDRESSES if acknowledges(self._bench, each)]

    def _transfer(self, messages: Sequence[Message], stop: bool) -> list[bytes] | int:
        """A byte that is refused raises nothing: the result is then the count of those before."""
        try:
            return self._bench.i2c_transfer(messages, stop=stop)
        except DataNack as error:
            return error.bytes_done
        except BusError as error:
            raise board_error(error) from error

    def _read_into(self, first: list[Message], addr: int, buf: Any, stop: bool) -> None:
        view = raw_bytes(buf)
        result = self._transfer([*first, (addr & 0x7F, len(view))], stop)
        if isinstance(result, list):
            view[:] = result[0]

    def readfrom_into(self, addr: int, buf: Any, stop: bool = True) -> None:
        self._read_into([], addr, buf, stop)

    def readfrom(self, addr: int, nbytes: int, stop: bool = True) -> bytes:
        buf = bytearray(nbytes)
        self.readfrom_into(addr, buf, stop)
        return bytes(buf)

    def writevto(self, addr: int, vector: Iterable[Any], stop: bool = True) -> int:
        """Returns the number of bytes that were acknowledged."""
        data = b"".join(map(raw_bytes, vector))
        result = self._transfer([(addr & 0x7F, data)], stop)
        return len(data) if isinstance(result, list) else result

    def writeto(self, addr: int, buf: Any, stop: bool = True) -> int:
        return self.writevto(addr, [buf], stop)

    def readfrom_mem_into(self, addr: int, memaddr: int, buf: Any, *, addrsize: int = 8) -> None:
        self._read_into([(addr & 0x7F, _memory_address(memaddr, addrsize))], addr, buf, True)

    def readfrom_mem(self, addr: int, memaddr: int, nbytes: int, *, addrsize: int = 8) -> bytes:
        buf = bytearray(nbytes)
        self.readfrom_mem_into(addr, memaddr, buf, addrsize=addrsize)
        return bytes(buf)

    def writeto_mem(self, addr: int, memaddr: int, buf: Any, *, addrsize: int = 8) -> None:
        self.writevto(addr, [_memory_address(memaddr, addrsize), buf])


def _memory_address(memaddr: int, addrsize: int) -> bytes:
    if addrsize not in (0, 8, 16, 24, 32):
        raise ValueError("invalid addrsize")
    return (memaddr % (1 << addrsize)).to_bytes(addrsize // 8, "big")


class SoftI2C(I2C):
    def __init__(self, scl: Any, sda: Any, *, freq: int = 400_000, timeout: int = 50_000) -> None:
        super().__init__(freq=freq)


class Pin:
    """One that `Bench.patch` does not wire to the gauge only remembers its value."""

    IN, OUT, OPEN_DRAIN = range(3)
    OUT_PP, OUT_OD = OUT, OPEN_DRAIN  # the STM32 port's names
    PULL_UP, PULL_DOWN = 1, 2
    IRQ_RISING, IRQ_FALLING = 1, 2

    def __init__(self, id: Any, mode: int = -1, pull: int | None = -1, *,
                 value: object = None) -> None:
        self._bench = clock.current_bench()
        self._wire = clock.wire_of(id)
        self._mode, self._level = self.IN, False
        self.init(mode, pull, value=value)

    def init(self, mode: int = -1, pull: int | None = -1, *, value: object = None) -> None:
        self._mode = self._mode if mode == -1 else mode
        if self._mode == self.IN and pull != -1:
            self._level = pull == self.PULL_UP
        self.value(self._level if value is None else value)

    def value(self, x: object = None) -> int | None:
        if x is None:
            clock.tick()
            return int(self._bench.pin_read(self._wire) if self._wire else self._level)
        self._level = bool(x)
        floats = self._mode == self.IN or (self._mode == self.OPEN_DRAIN and self._level)
        if self._wire:
            self._bench.pin_drive(self._wire, None if floats else self._level)
        return None

    __call__ = value

    def on(self) -> None:
        self.value(1)

    def off(self) -> None:
        self.value(0)

    def toggle(self) -> None:
        self.value(not self._level)

    high, low = on, off

    def irq(self, handler: Callable[[Pin], object] | None = None,
            trigger: int = IRQ_RISING | IRQ_FALLING, *, hard: bool = False) -> None:
        """The handler runs while the program sleeps or reads the clock."""
        def on_edge(high: bool) -> None:
            if handler and trigger & (self.IRQ_RISING if high else self.IRQ_FALLING):
                handler(self)

        if self._wire:
            clock.watch(self._wire, on_edge)


class Timer:
    """Its callback runs while the program sleeps or reads the clock."""

    ONE_SHOT, PERIODIC = range(2)

    def __init__(self, id: int = -1, **settings: Any) -> None:
        self._owner = self if id == -1 else ("timer", id)
        if settings:
            self.init(**settings)

    def init(self, *, mode: int = PERIODIC, freq: float = -1, period: int = -1,
             callback: Callable[[Timer], object] | None = None, hard: bool = False) -> None:
        bench = clock.current_bench()
        period_ns = round(1e9 / freq) if freq > 0 else max(period, 1) * 10**6
        due_ns = bench.now_ns + period_ns

        def expire() -> None:
            nonlocal due_ns
            if mode == self.PERIODIC:
                due_ns += period_ns
                clock.set_alarm(self._owner, due_ns, expire)
            if callback:
                callback(self)

        clock.set_alarm(self._owner, due_ns, expire)

    def deinit(self) -> None:
        clock.cancel_alarm(self._owner)


def __getattr__(name: str) -> ignored.Ignored:
    return ignored.member("machine", name, "ADC DAC I2S PWM RTC SDCard SPI SoftSPI TouchPad UART "
                          "WDT disable_irq enable_irq freq reset_cause")


def idle() -> None:
    clock.sleep(0.001)


def lightsleep(time_ms: int) -> None:
    clock.sleep(time_ms / 1000)
