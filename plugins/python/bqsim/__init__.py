"""Virtual TI fuel gauges on virtual cells, for Python drivers and their tests."""

from ._native import library as _library
from .bench import Bench, Message
from .device import Device, RegisterDevice
from .errors import (AddressNack, BusError, BusTimeout, DataNack, Error, InputError, LineError,
                     RuleWarning, RunFailed, RunOver)
from .findings import Advice, Decision, Problem, Truth
from .stand_ins import install_modules

__version__: str = _library.bqsim_version().decode()
__all__ = ["AddressNack", "Advice", "Bench", "BusError", "BusTimeout", "DataNack", "Decision",
           "Device", "Error", "InputError", "LineError", "Message", "Problem", "RegisterDevice",
           "RuleWarning", "RunFailed", "RunOver", "Truth", "install_modules"]
