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
# While nothing else happens, it grows to a hundredth of the wait so far, up to this.
LONGEST_POLL_NS = 1_000_000
EPOCH_NS = 1_577_836_800 * 10**9  # 2020-01-01, so that runs repeat
TICKS_PERIOD = 1 << 30


@dataclasses.dataclass
class _Patch:
    bench: Bench
    wires: dict[str, str]
    simulates_time: bool
    watchers: dict[str, tuple[bool, Callable[[bool], None]]]
    alarms: dict[object, tuple[int, Callable[[], None]]] = dataclasses.field(default_factory=dict)
    in_handler: bool = False
    polled_from_ns: int = 0
    polled_until_ns: int = 0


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


def set_alarm(owner: object, at_ns: int, handler: Callable[[], None]) -> None:
    _current().alarms[owner] = (at_ns, handler)


def cancel_alarm(owner: object) -> None:
    _current().alarms.pop(owner, None)


def has_handlers() -> bool:
    return bool(_current().watchers or _current().alarms)


def _run_handlers(patch: _Patch) -> bool:
    """As on a board, one does not interrupt another. True if any ran."""
    ran = False
    patch.in_handler = True
    try:
        for wire, (was_high, on_edge) in list(patch.watchers.items()):
            if patch.bench.pin_read(wire) != was_high:
                patch.watchers[wire] = (not was_high, on_edge)
                on_edge(not was_high)
                ran = True
        for owner, alarm in list(patch.alarms.items()):
            if alarm[0] <= patch.bench.now_ns and patch.alarms.get(owner) is alarm:
                patch.alarms.pop(owner)[1]()
                ran = True
    finally:
        patch.in_handler = False
    return ran


def _pass_ns(patch: _Patch, length_ns: int, until_interrupt: bool = False) -> bool:
    """True if an interrupt cut it short."""
    bench = patch.bench
    end_ns = bench.now_ns + length_ns
    while (patch.watchers or patch.alarms) and not patch.in_handler and bench.now_ns < end_ns:
        next_ns = min([bench.next_event_ns if patch.watchers else end_ns, end_ns,
                       *(at_ns for at_ns, _ in patch.alarms.values())])
        bench.delay_ns(max(next_ns - bench.now_ns, 1))
        if _run_handlers(patch) and until_interrupt:
            return True
    bench.delay_ns(max(end_ns - bench.now_ns, 0))
    return False


def _timed() -> _Patch | None:
    patch = _thread.patch
    return patch if patch and patch.simulates_time else None


def is_simulated() -> bool:
    return _timed() is not None


def sleep_until_interrupt(at_most_s: float) -> bool:
    return _pass_ns(_current(), max(round(at_most_s * 1e9), POLL_NS), until_interrupt=True)


def tick() -> None:
    patch = _thread.patch
    if not patch or not patch.bench.takes_time:
        return
    now_ns = patch.bench.now_ns
    if now_ns != patch.polled_until_ns:
        patch.polled_from_ns = now_ns
    length_ns = min((now_ns - patch.polled_from_ns) // 100, LONGEST_POLL_NS)
    quiet_ns = patch.bench.next_event_ns - now_ns
    if _pass_ns(patch, max(min(length_ns, quiet_ns), POLL_NS), length_ns > POLL_NS) \
            or quiet_ns <= length_ns:
        patch.polled_from_ns = patch.bench.now_ns
    patch.polled_until_ns = patch.bench.now_ns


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


def peek() -> float:
    """time.monotonic, at no cost in time."""
    patch = _timed()
    return patch.bench.now if patch else float(REAL["monotonic"]())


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
