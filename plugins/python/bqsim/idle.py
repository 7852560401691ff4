"""Lets simulated time pass in a loop that only an interrupt can end, such as `while True: pass`."""

from __future__ import annotations

import contextlib
import dis
import signal
import threading
import types
from typing import Iterator

from . import clock

_LOOK_EVERY_S = 0.02  # of CPU time
_ONLY_LOOKS = ("NOP", "LOAD_", "JUMP_", "POP_JUMP_", "TO_BOOL", "COMPARE_OP", "IS_OP", "UNARY_NOT",
               "NOT_TAKEN", "EXTENDED_ARG")


def _only_waits(frame: types.FrameType) -> bool:
    code = list(dis.get_instructions(frame.f_code))
    for jump in code:
        if "JUMP" in jump.opname and jump.argval <= frame.f_lasti <= jump.offset:
            return all(each.opname.startswith(_ONLY_LOOKS) for each in code
                       if jump.argval <= each.offset <= jump.offset)
    return False


@contextlib.contextmanager
def watched() -> Iterator[None]:
    """Only for the main thread. A loop that computes or calls anything is left alone."""
    bench = clock.current_bench()
    seen_ns = -1

    def look(number: int, frame: types.FrameType | None) -> None:
        nonlocal seen_ns
        if not frame or not bench.takes_time or not _only_waits(frame):
            return
        # A property in the loop may read a pin, and so take time.
        if seen_ns == bench.now_ns and threading.active_count() == 1:
            while not clock.sleep_until_interrupt(1):
                pass
        seen_ns = bench.now_ns

    def look_and_rearm(number: int, frame: types.FrameType | None) -> None:
        try:
            look(number, frame)
        finally:
            signal.setitimer(signal.ITIMER_VIRTUAL, _LOOK_EVERY_S)

    earlier = signal.signal(signal.SIGVTALRM, look_and_rearm)
    signal.setitimer(signal.ITIMER_VIRTUAL, _LOOK_EVERY_S)
    try:
        yield
    finally:
        signal.signal(signal.SIGVTALRM, signal.SIG_IGN)
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, earlier)
