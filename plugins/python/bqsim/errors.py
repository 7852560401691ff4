"""An exception for each failing status of the C library."""

import errno


class Error(Exception):
    """The base of them all."""


class InputError(Error, ValueError):
    """A scenario, step, expression or argument is wrong, or a file cannot be written."""


class RunOver(Error):
    """The run has ended: by `duration`, a step's time-out, or `finish`."""


class RunFailed(Error, AssertionError):
    """The run, or the steps just played, did not pass."""


class BusError(Error, OSError):
    """A transfer failed. `errno` is what a Linux adapter would give."""

    code = errno.EIO
    bytes_done = 0


class AddressNack(BusError):
    code = errno.ENXIO


class DataNack(BusError):
    """`bytes_done` counts the bytes before the one that was refused."""


class BusTimeout(BusError):
    code = errno.ETIMEDOUT


class LineError(BusError):
    """A line was low when the master needed it high."""

    code = errno.EBUSY


class RuleWarning(UserWarning):
    """The host broke a rule, on a bench that is not strict."""


def error_for(status: int, message: str) -> Error:
    kinds: list[type[Error]] = [InputError, RunOver, RunFailed, AddressNack, DataNack, BusTimeout,
                                LineError]
    kind = kinds[-status - 1]
    return kind(kind.code, message) if issubclass(kind, BusError) else kind(message)
