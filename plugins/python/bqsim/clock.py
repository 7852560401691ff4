"""The bench that a thread has patched in, and `time` on its clock."""

from __future__ import annotations

import contextlib
import dataclasses
import threading
import time
from typing import TYPE_CHECKING, Callable, Iterator, Mapping

from .errors import InputError

if TYPE_CHECKING:
    from .bench import Bench

# What a look at the clock or a pin costs, so that a loop which polls one comes to an end.
POLL_NS = 1000
EPOCH_NS = 1_577_836_800 * 10**9  # 2020-01-01, so that runs repeat
TICKS_PERIOD = 1 << 30


@dataclasses.dataclass
class _Patch:
    bench: Bench
    wires: dict[str, str]
    simulates_time: bool
    watchers: dict[str, tuple[bool, Callable[[bool], None]]]


class _Thread(threading.local):
    patch: _Patch | None = None


_thread = _Thread()


@contextlib.contextmanager
def using(bench: Bench, pins: Mapping[object, str], simulates_time: bool) -> Iterator[None]:
    for name in pins.values():
        bench.pin_read(name)  # refuses a name that the gauge lacks
    earlier = _thread.patch
    _thread.patch = _Patch(bench, {str(pin): name for pin, name in pins.items()},
                           simulates_time, {})
    try:
        yield
    finally:
        _thread.patch = earlier


def _current() -> _Patch:
    if _thread.patch is None:
        raise InputError("this thread has no bench; run the driver inside `with bench.patch():`")
    return _thread.patch


def current_bench() -> Bench:
    return _current().bench


def wire_of(pin: object) -> str | None:
    return _current().wires.get(str(pin))


def watch(wire: str, on_edge: Callable[[bool], None]) -> None:
    _current().watchers[wire] = (current_bench().pin_read(wire), on_edge)


def _pass_ns(patch: _Patch, length_ns: int) -> None:
    bench = patch.bench
    end_ns = bench.now_ns + length_ns
    while patch.watchers and bench.now_ns < end_ns:
        bench.delay_ns(max(min(bench.next_event_ns, end_ns) - bench.now_ns, 1))
        for wire, (was_high, on_edge) in list(patch.watchers.items()):
            if bench.pin_read(wire) != was_high:
                patch.watchers[wire] = (not was_high, on_edge)
                on_edge(not was_high)
    bench.delay_ns(max(end_ns - bench.now_ns, 0))


def _timed() -> _Patch | None:
    patch = _thread.patch
    return patch if patch and patch.simulates_time else None


def tick() -> None:
    if _thread.patch and _thread.patch.bench.takes_time:
        _pass_ns(_thread.patch, POLL_NS)


REAL = {name: getattr(time, name) for name in (
    "sleep", "time", "time_ns", "monotonic", "monotonic_ns", "perf_counter", "perf_counter_ns")}


def sleep(seconds: float) -> None:
    patch = _timed()
    if patch is None:
        REAL["sleep"](seconds)
    elif seconds < 0:
        raise ValueError("sleep length must be non-negative")
    else:
        _pass_ns(patch, max(round(seconds * 1e9), POLL_NS))


def _clock(name: str) -> Callable[[], float]:
    origin_ns = EPOCH_NS if name.startswith("time") else 0

    def read() -> float:
        patch = _timed()
        if patch is None:
            real: float = REAL[name]()
            return real
        tick()
        now_ns = origin_ns + patch.bench.now_ns
        return now_ns if name.endswith("_ns") else now_ns / 1e9

    return read


def _ticks(unit_ns: int) -> Callable[[], int]:
    read_ns = _clock("monotonic_ns")
    return lambda: int(read_ns()) // unit_ns % TICKS_PERIOD


# For the module `time`. Each is the real one on a thread that has no bench.
SIMULATED: dict[str, object] = {
    **{name: _clock(name) for name in REAL},
    "sleep": sleep,
    # MicroPython's own.
    "sleep_ms": lambda ms: sleep(max(ms, 0) / 1e3),
    "sleep_us": lambda us: sleep(max(us, 0) / 1e6),
    "ticks_ms": _ticks(1_000_000),
    "ticks_us": _ticks(1000),
    "ticks_add": lambda ticks, delta: (ticks + delta) % TICKS_PERIOD,
    "ticks_diff": lambda a, b: (a - b + TICKS_PERIOD // 2) % TICKS_PERIOD - TICKS_PERIOD // 2,
}
