"""asyncio in simulated time, with the names that MicroPython adds to it."""

from __future__ import annotations

import asyncio
import selectors
import threading
from typing import Any, Awaitable

from . import clock

_IDLE_S = 1.0


class Selector(selectors.DefaultSelector):
    """Where the loop would wait, simulated time passes, until a handler of a pin or timer runs."""

    def select(self, timeout: float | None = None) -> Any:
        # One file is the loop's own.
        others_may_wake = len(self.get_map()) > 1 or threading.active_count() > 1
        if not clock.is_simulated() or (timeout is None and others_may_wake
                                        and not clock.has_handlers()):
            return super().select(timeout)
        ready = super().select(0)
        if not ready:
            clock.sleep_until_interrupt(_IDLE_S if timeout is None else timeout)
        return ready


class ThreadSafeFlag(asyncio.Event):
    """An event that a wait clears."""

    async def wait(self) -> Any:
        await super().wait()
        self.clear()


async def sleep_ms(ms: int) -> None:
    await asyncio.sleep(ms / 1e3)


async def wait_for_ms(awaitable: Awaitable[Any], timeout: int) -> Any:
    return await asyncio.wait_for(awaitable, timeout / 1e3)


ADDED: dict[str, object] = {"ThreadSafeFlag": ThreadSafeFlag, "sleep_ms": sleep_ms,
                            "wait_for_ms": wait_for_ms}
