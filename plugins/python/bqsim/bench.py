"""A bench of the C library."""

from __future__ import annotations

import contextlib
import csv
import ctypes
import itertools
import math
import os
import warnings
import weakref
from typing import Any, Callable, Iterable, Iterator, Mapping, Sequence, Union

from . import _native, busio, clock, machine, smbus, stand_ins
from ._native import library
from .device import Device
from .errors import BusError, BusTimeout, InputError, RuleWarning, RunFailed, error_for
from .findings import PROBLEM_KINDS, Advice, Decision, Problem, Truth

Path = Union[str, "os.PathLike[str]"]
Overrides = Union[Mapping[str, object], Iterable[str]]
# An address, and the bytes to write or the number to read.
Message = tuple[int, Union[bytes, int]]

_LONGEST_MESSAGE = 65535


def _text(text: Path) -> bytes:
    encoded = os.fsencode(text)
    if b"\0" in encoded:
        raise InputError("the text holds a NUL")
    return encoded


def _bounded(value: int, highest: int, what: str) -> int:
    """ctypes would drop the higher bits in silence."""
    if not 0 <= value <= highest:
        raise InputError(f"{what} must be from 0 to {highest}, not {value}")
    return value


def _address(address: int) -> int:
    return _bounded(address, 0xFF, "an address")


def _ns(seconds: float) -> int:
    if not seconds >= 0:
        raise InputError(f"a time cannot be {seconds}")
    return round(min(seconds, 1e10) * 1e9)


def _last_error() -> str:
    return str(library.bqsim_last_error(), errors="replace")


def _members(pointer: Any) -> list[Any]:
    values = (getattr(pointer.contents, name) for name, _ in pointer.contents._fields_)
    return [str(value, errors="replace") if isinstance(value, bytes) else value for value in values]


class Bench:
    """A virtual gauge on a virtual cell. The caller is the host.

    `overrides` are as for --set. Leaving a `with` block judges the run.
    """

    def __init__(self, path: Path, overrides: Overrides = (), *, strict: bool = False,
                 record: Path | None = None, samples: bool = False, _open: str = "open") -> None:
        if isinstance(overrides, Mapping):
            overrides = [f"{key}={value}" for key, value in overrides.items()]
        texts = [_text(each) for each in ([overrides] if isinstance(overrides, str) else overrides)]
        self._handle = getattr(library, "bqsim_" + _open)(
            _text(path), (ctypes.c_char_p * (len(texts) + 1))(*texts))
        if not self._handle:
            raise InputError(_last_error())
        self._close = weakref.finalize(self, library.bqsim_close, self._handle)
        self.strict = strict
        self._seen: set[Problem] = set()
        self._devices: list[_native.Device] = []
        self._device_error: BaseException | None = None
        self._in_callback = False
        self._pending: tuple[Any, list[Any]] | None = None
        if record is not None:
            self._call("record", _text(record))
        if samples:
            self._call("keep_samples")

    @classmethod
    def from_text(cls, yaml: str, overrides: Overrides = (), **options: Any) -> Bench:
        return cls(yaml, overrides, **options, _open="open_text")

    @classmethod
    def from_saved(cls, path: Path, overrides: Overrides = (), **options: Any) -> Bench:
        return cls(path, overrides, **options, _open="open_saved")

    def __enter__(self) -> Bench:
        return self

    def __exit__(self, kind: object, *exception: object) -> None:
        try:
            if kind is None and self._handle:
                self.judge()
        finally:
            self.close()

    def _raw(self, name: str, *arguments: object) -> Any:
        if not self._handle:
            raise InputError("the bench is closed")
        result = getattr(library, "bqsim_" + name)(self._handle, *arguments)
        if self._device_error and not self._in_callback:
            error, self._device_error = self._device_error, None
            raise error
        return result

    def _call(self, name: str, *arguments: object) -> int:
        status: int = self._raw(name, *arguments)
        if status >= 0:
            return status
        error = error_for(status, _last_error())
        if isinstance(error, RunFailed):  # its message lists them
            self._seen.update(self._problems())
        raise error

    # The run

    def finish(self) -> None:
        """Ends the run. Like bqsim_finish, it raises RunFailed for any problem or broken rule."""
        self._call("finish")

    def judge(self) -> None:
        """Ends the run, and raises RunFailed for the problems that the caller has not seen.

        Unless the bench is strict, a broken rule is only a warning.
        """
        seen = set(self._seen)
        with contextlib.suppress(RunFailed):
            self.finish()
        failures = []
        for problem in self.problems:
            if problem in seen or problem.kind == "not-modelled":
                continue
            if problem.kind == "rule-broken" and not self.strict:
                warnings.warn(problem.message, RuleWarning, stacklevel=3)
            else:
                failures.append(problem.message)
        if failures:
            raise RunFailed("\n".join(failures))

    def close(self) -> None:
        """Frees the bench, with no verdict."""
        if self._in_callback:
            raise InputError("a device cannot close its bench")
        self._handle = None
        self._close()

    def save(self, path: Path) -> None:
        self._call("save", _text(path))

    # Time

    @property
    def now_ns(self) -> int:
        return int(self._raw("now_ns"))

    @property
    def now(self) -> float:
        """In seconds."""
        return self.now_ns / 1e9

    @property
    def next_event_ns(self) -> int:
        """No line or pin changes by itself before this time."""
        return int(self._raw("next_event_ns"))

    @property
    def takes_time(self) -> bool:
        """False inside a device's callback, and once the bench is closed."""
        return bool(self._handle) and not self._in_callback

    def delay_ns(self, ns: int) -> None:
        self._call("delay_ns", _bounded(ns, _native.NEVER, "a delay"))

    def sleep(self, seconds: float) -> None:
        self.delay_ns(_ns(seconds))

    # Steps

    def play(self, steps: str) -> None:
        """Plays a step or a list of them, in YAML, and returns when they are done."""
        self._call("play", _text(steps))

    def queue(self, steps: str) -> None:
        """Adds them to the scenario's steps, which run while time passes."""
        self._call("queue", _text(steps))

    def run_steps(self, at_most_s: float | None = None) -> None:
        if at_most_s is None:
            self._call("run_steps")
        else:
            self._call("run_steps_for", _ns(at_most_s))

    @property
    def steps_running(self) -> bool:
        return bool(self._call("steps_running"))

    # The surroundings. Current and power are positive when charging.

    def set_current(self, current_a: float) -> None:
        self._call("set_current", current_a)

    def set_power(self, power_w: float) -> None:
        self._call("set_power", power_w)

    def set_charger(self, current_a: float, voltage_v: float) -> None:
        self._call("set_charger", current_a, voltage_v)

    def set_ambient(self, ambient_c: float) -> None:
        self._call("set_ambient", ambient_c)

    def set_voltage(self, voltage_v: float) -> None:
        self._call("set_voltage", voltage_v)

    def set_battery(self, present: bool) -> None:
        self._call("set_battery", present)

    def inject(self, fault: str) -> None:
        self._call("inject", _text(fault))

    # I2C and HDQ

    def i2c(self, address: int, write: Iterable[int] = b"", read: int = 0) -> bytes:
        """A write, and then a read after a repeated start. Either may be left out."""
        out = bytes(iter(write))
        room = ctypes.create_string_buffer(_bounded(read, _LONGEST_MESSAGE, "a length"))
        self._call("i2c", _address(address), out, len(out), room, read)
        return room.raw

    def i2c_read_block(self, address: int, write: bytes, extra: int = 0) -> bytes:
        """An SMBus block read. The result has the count, its bytes, and `extra` more."""
        room = ctypes.create_string_buffer(1 + smbus.I2C_SMBUS_BLOCK_MAX
                                           + _bounded(extra, 0xFF, "extra"))
        self._call("i2c_read_block", _address(address), write, len(write), room, extra)
        return room.raw[:1 + room.raw[0] + extra]

    @staticmethod
    def _lay_out(messages: Sequence[Message]) -> tuple[Any, list[Any]]:
        rooms = [ctypes.create_string_buffer(_bounded(data, _LONGEST_MESSAGE, "a length"))
                 if isinstance(data, int) else ctypes.create_string_buffer(bytes(data), len(data))
                 for _, data in messages]
        array = (_native.Message * len(rooms))()
        for index, ((address, data), room) in enumerate(zip(messages, rooms)):
            array[index] = _native.Message(_address(address), isinstance(data, int), len(room),
                                           ctypes.addressof(room))
        return array, rooms

    @staticmethod
    def _reads(array: Any, rooms: list[Any]) -> list[bytes]:
        return [room.raw for message, room in zip(array, rooms) if message.read]

    def i2c_transfer(self, messages: Sequence[Message], *, stop: bool = True) -> list[bytes]:
        """One transaction. Returns what each of its reads got."""
        array, rooms = self._lay_out(messages)
        done = ctypes.c_size_t()
        try:
            self._call("i2c_transfer_part", array, len(array), not stop, ctypes.byref(done))
        except BusError as error:
            error.bytes_done = done.value
            raise
        return self._reads(array, rooms)

    def i2c_begin(self, messages: Sequence[Message]) -> None:
        """For another simulator, which keeps the time: poll at each `next_event_ns`."""
        array, rooms = self._lay_out(messages)
        self._call("i2c_begin", array, len(array))
        self._pending = array, rooms

    def i2c_poll(self) -> list[bytes] | None:
        """None while the transaction is under way."""
        done = self._call("i2c_poll") != _native.BUSY
        return self._reads(*self._pending) if done and self._pending else None

    def set_i2c_speed(self, hz: int) -> None:
        self._call("i2c_set_speed", _bounded(int(hz), 2**32 - 1, "a speed"))

    def hdq_read(self, address: int) -> int:
        byte = ctypes.c_uint8()
        self._call("hdq_read", _address(address), ctypes.byref(byte))
        return byte.value

    def hdq_write(self, address: int, byte: int) -> None:
        self._call("hdq_write", _address(address), _bounded(byte, 0xFF, "a byte"))

    # Stand-ins for other libraries. Without a frequency, the bus keeps the scenario's.

    def smbus(self) -> smbus.SMBus:
        return smbus.SMBus(bench=self)

    def busio_i2c(self, frequency: int | None = None) -> busio.I2C:
        return busio.I2C(frequency=frequency, bench=self)

    def machine_i2c(self, freq: int | None = None) -> machine.I2C:
        return machine.I2C(freq=freq, bench=self)

    @contextlib.contextmanager
    def patch(self, *, pins: Mapping[object, str] | None = None,
              time: bool = True) -> Iterator[Bench]:
        """Makes smbus2, busio, machine and, on this thread, `time` lead to this bench.

        `pins` wires the host's pins to the gauge's: {4: "GPOUT"}.
        """
        with clock.using(self, pins or {}, time), stand_ins.installed():
            yield self

    # Other devices

    def _guarded(self, method: Callable[..., Any], failed: object) -> Callable[..., Any]:
        """An exception cannot cross the C library, so the call that is under way raises it."""
        def callback(_context: object, *arguments: object) -> Any:
            self._in_callback = True
            try:
                result = method(*arguments)
                if failed is not None and not isinstance(result, int):
                    raise TypeError(f"{method.__qualname__} returned {result!r}")
                return result
            except BaseException as error:
                self._device_error = self._device_error or error
                return failed
            finally:
                self._in_callback = False

        return callback

    def add_device(self, name: str, address: int, device: Device) -> None:
        callbacks = _native.Device(None, _native.Start(self._guarded(device.start, False)),
                                   _native.Write(self._guarded(device.write, False)),
                                   _native.Read(self._guarded(device.read, 0xFF)),
                                   _native.Event(self._guarded(device.stop, None)),
                                   _native.Event(self._guarded(device.wake, None)))
        self._call("add_device", _text(name), _address(address), callbacks)
        self._devices.append(callbacks)
        device.bench, device.name = self, name

    def wake_device(self, name: str, after_s: float | None) -> None:
        self._call("wake_device", _text(name), _native.NEVER if after_s is None else _ns(after_s))

    # Pins

    @property
    def pin_names(self) -> list[str]:
        names = (self._raw("pin_name", index) for index in itertools.count())
        return [name.decode() for name in itertools.takewhile(bool, names)]

    @property
    def pins_pulled(self) -> set[str]:
        """The lines that more than `pin_drive` holds low, and the pins that are low."""
        mask = self._raw("pins_pulled")
        return {name for index, name in enumerate(self.pin_names) if mask >> index & 1}

    def pin_drive(self, pin: str, high: bool | None) -> None:
        """None lets it float."""
        level = _native.FLOAT if high is None else _native.HIGH if high else _native.LOW
        self._call("pin_drive", _text(pin), level)

    def pin_read(self, pin: str) -> bool:
        return bool(self._call("pin_read", _text(pin)))

    def pin_wait(self, pin: str, high: bool, at_most_s: float) -> bool:
        """False if the time ran out first."""
        with contextlib.suppress(BusTimeout):
            self._call("pin_wait", _text(pin), high, _ns(at_most_s))
            return True
        return False

    # Looking, which causes no bus traffic

    @property
    def truth(self) -> Truth:
        return Truth(*_members(self._raw("get_truth")))

    def peek(self, name: str) -> int:
        value = ctypes.c_int32()
        self._call("peek", _text(name), ctypes.byref(value))
        return value.value

    def evaluate(self, expression: str) -> float:
        value = ctypes.c_double()
        self._call("evaluate", _text(expression), ctypes.byref(value))
        return value.value

    @property
    def samples(self) -> dict[str, list[float]]:
        """The columns of samples.csv so far, by name; pandas.DataFrame takes them as they are."""
        text = self._raw("get_samples")
        if text is None:
            raise InputError("open the bench with samples=True")
        columns = zip(*csv.reader(text.decode().splitlines()))
        return {name: [float(value or math.nan) for value in values] for name, *values in columns}

    def _list(self, what: str) -> list[list[Any]]:
        return [_members(self._raw("get_" + what, index))
                for index in range(self._call(what + "_count"))]

    def _problems(self) -> list[Problem]:
        return [Problem(PROBLEM_KINDS[kind], *rest) for kind, *rest in self._list("problem")]

    @property
    def problems(self) -> list[Problem]:
        """Those so far. Having seen them, the caller judges them, and `judge` does not."""
        problems = self._problems()
        self._seen.update(problems)
        return problems

    def times_broken(self, rule: str) -> int:
        count = self._call("times_broken", _text(rule))
        self._seen.update(problem for problem in self._problems() if problem.rule == rule)
        return count

    @property
    def decisions(self) -> list[Decision]:
        return [Decision(*members) for members in self._list("decision")]

    @property
    def advice(self) -> list[Advice]:
        return [Advice(*members) for members in self._list("advice")]
